"""The Kerr black hole."""

from __future__ import annotations

from ._native import Handle, Reals, call, call_for_limbs, call_for_real, call_for_reals, choose
from ._places import Radius, radius

COEFFICIENTS = ("a_RR", "a_TR", "a_Tphi", "a_Rphi", "a_T", "a_R", "a_phi", "a_0", "a_Delta",
                "a_TT0", "a_TT2")


class Background(Handle):
    """A black hole of `mass` M and `spin` a, with -M <= a <= M.

    R is the compactified radius, with r/M = 2R / (1 - R^2). It may be "horizon", "scri", which
    is R = 1, a Boyer-Lindquist radius such as "r=20", or a tortoise coordinate such as "rstar=20".
    """

    _free = "kt_background_free"
    _shown = ("mass", "spin")

    def __init__(self, mass: float, spin: float) -> None:
        self._create("kt_background_create", mass, spin)

    @property
    def mass(self) -> float:
        """M, the unit of the spin and of all times."""
        return float(call("kt_background_mass", self))

    @property
    def spin(self) -> float:
        """a, the angular momentum over the mass."""
        return float(call("kt_background_spin", self))

    @property
    def horizon(self) -> float:
        """R of the event horizon."""
        return float(call("kt_background_horizon", self))

    @property
    def inner_horizon(self) -> float:
        """R of the inner horizon."""
        return float(call("kt_background_inner_horizon", self))

    @property
    def angular_velocity(self) -> float:
        """That of the event horizon, a / (2 M r_+)."""
        return float(call("kt_background_angular_velocity", self))

    @property
    def surface_gravity(self) -> float:
        """That of the event horizon, (r_+ - r_-) / (4 M r_+)."""
        return float(call("kt_background_surface_gravity", self))

    def _radius(self, place: Radius) -> float:
        return float(radius(place, lambda: self))

    def place(self, place: str) -> float:
        """R of "horizon", "scri", "r=20" or "rstar=20"."""
        return call_for_real("kt_background_place", self, place)

    def compactify(self, r: float) -> float:
        """R of the Boyer-Lindquist radius r, which is in the units of the mass."""
        return call_for_real("kt_background_compactify", self, r)

    def to_tortoise(self, r: float) -> float:
        """r* = r + 2 M (r_+ ln((r - r_+) / 2M) - r_- ln((r - r_-) / 2M)) / (r_+ - r_-)."""
        return call_for_real("kt_background_to_tortoise", self, r)

    def from_tortoise(self, rstar: float) -> float:
        """The Boyer-Lindquist radius of a tortoise coordinate."""
        return call_for_real("kt_background_from_tortoise", self, rstar)

    def to_ingoing(self, T: float, R: Radius) -> tuple[float, ...]:
        """Maps (T, R), short of scri, to ingoing Kerr (tau, r)."""
        return call_for_reals("kt_background_to_ingoing", self, T, self._radius(R), count=2)

    def from_ingoing(self, tau: float, r: float) -> tuple[float, ...]:
        """Maps ingoing Kerr (tau, r) to (T, R)."""
        return call_for_reals("kt_background_from_ingoing", self, tau, r, count=2)

    def to_boyer_lindquist(self, T: float, R: Radius, varphi: float = 0) -> tuple[float, ...]:
        """Maps (T, R, varphi), off the horizons, to Boyer-Lindquist (t, r, phi)."""
        return call_for_reals("kt_background_to_boyer_lindquist", self, T, self._radius(R),
                              varphi, count=3)

    def from_boyer_lindquist(self, t: float, r: float, phi: float = 0) -> tuple[float, ...]:
        """Maps Boyer-Lindquist (t, r, phi), off the horizons, to (T, R, varphi)."""
        return call_for_reals("kt_background_from_boyer_lindquist", self, t, r, phi, count=3)

    def coefficient(self, name: str, R: Radius) -> float:
        """A coefficient of the wave equation for M = 1, from Appendix A of Racz and Toth.

        `name` is a_RR, a_TR, a_Tphi, a_Rphi, a_T, a_R, a_phi, a_0, a_Delta, a_TT0 or a_TT2.
        """
        which = choose("coefficient", name, COEFFICIENTS)
        return call_for_real("kt_background_coefficient", self, which, self._radius(R))

    def coefficient_limbs(self, name: str, R: Radius) -> Reals:
        """As `coefficient`, as four doubles to be summed."""
        which = choose("coefficient", name, COEFFICIENTS)
        return call_for_limbs("kt_background_coefficient_limbs", self, which, self._radius(R))

    def speeds(self, R: Radius) -> tuple[float, ...]:
        """The ingoing and outgoing characteristic speeds dR/dT."""
        return call_for_reals("kt_background_speeds", self, self._radius(R), count=2)

    def separatrix(self, e: float = 0, x: float = 1) -> float:
        """The p below which no orbit of this shape is stable; see Worldline.orbit."""
        return call_for_real("kt_background_separatrix", self, e, x)

    def series_bound(self, inner_edge: Radius | None = None) -> float:
        """The largest |x| from `inner_edge` to scri, which a Series must cover. The default edge
        is that of a uniform grid."""
        return call_for_real("kt_background_series_bound", self, self._radius(inner_edge or 0))
