"""The Kerr black hole."""

from __future__ import annotations

from ._native import Handle, Reals, call, call_for_limbs, call_for_real, call_for_reals, choose
from ._places import Radius, radius

COEFFICIENTS = ("a_RR", "a_TR", "a_Tphi", "a_Rphi", "a_T", "a_R", "a_phi", "a_0", "a_Delta",
                "a_TT0", "a_TT2")


class Background(Handle):
    """A black hole of `mass` M and `spin` a, with -M <= a <= M."""

    _free = "kt_background_free"
    _shown = ("mass", "spin")

    def __init__(self, mass: float, spin: float) -> None:
        self._create("kt_background_create", mass, spin)

    @property
    def mass(self) -> float:
        return float(call("kt_background_mass", self))

    @property
    def spin(self) -> float:
        return float(call("kt_background_spin", self))

    @property
    def horizon(self) -> float:
        """R of the event horizon."""
        return float(call("kt_background_horizon", self))

    @property
    def inner_horizon(self) -> float:
        return float(call("kt_background_inner_horizon", self))

    @property
    def angular_velocity(self) -> float:
        return float(call("kt_background_angular_velocity", self))

    @property
    def surface_gravity(self) -> float:
        return float(call("kt_background_surface_gravity", self))

    def _radius(self, place: Radius) -> float:
        return float(radius(place, lambda: self.horizon))

    def to_ingoing(self, T: float, R: Radius) -> tuple[float, ...]:
        """Ingoing Kerr (tau, r)."""
        return call_for_reals("kt_background_to_ingoing", self, T, self._radius(R), count=2)

    def from_ingoing(self, tau: float, r: float) -> tuple[float, ...]:
        """(T, R)."""
        return call_for_reals("kt_background_from_ingoing", self, tau, r, count=2)

    def to_boyer_lindquist(self, T: float, R: Radius, varphi: float = 0) -> tuple[float, ...]:
        """Boyer-Lindquist (t, r, phi)."""
        return call_for_reals("kt_background_to_boyer_lindquist", self, T, self._radius(R),
                              varphi, count=3)

    def from_boyer_lindquist(self, t: float, r: float, phi: float = 0) -> tuple[float, ...]:
        """(T, R, varphi)."""
        return call_for_reals("kt_background_from_boyer_lindquist", self, t, r, phi, count=3)

    def coefficient(self, name: str, R: Radius) -> float:
        """A coefficient of the paper's Appendix A, such as "a_RR"."""
        which = choose("coefficient", name, COEFFICIENTS)
        return call_for_real("kt_background_coefficient", self, which, self._radius(R))

    def coefficient_limbs(self, name: str, R: Radius) -> Reals:
        which = choose("coefficient", name, COEFFICIENTS)
        return call_for_limbs("kt_background_coefficient_limbs", self, which, self._radius(R))

    def speeds(self, R: Radius) -> tuple[float, ...]:
        """The ingoing and outgoing characteristic speeds dR/dT."""
        return call_for_reals("kt_background_speeds", self, self._radius(R), count=2)

    def series_bound(self, inner_edge: Radius | None = None) -> float:
        """The largest |x| that a Series must cover."""
        return call_for_real("kt_background_series_bound", self, self._radius(inner_edge or 0))
