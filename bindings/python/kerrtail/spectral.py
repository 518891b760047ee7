"""Gaunt coefficients, the series for 1/(1+x), and the operator made of them."""

from __future__ import annotations

from ._native import (Handle, Reals, call, call_for_array, call_for_complex, call_for_limbs,
                      call_for_real, choose, expect)
from ._places import Radius
from .background import Background
from .field import State
from .modes import PARITIES, Modes  # noqa: F401 (releases have PARITIES here)

QUANTITIES = ("energy", "angmom")


class Gaunt(Handle):
    """Gaunt coefficients for l up to `l_max`."""

    _free = "kt_gaunt_free"
    _shown = ("l_max",)

    def __init__(self, l_max: int) -> None:
        self._create("kt_gaunt_create", l_max)
        self.l_max = l_max

    def value(self, l1: int, m1: int, l2: int, m2: int, l3: int) -> float:
        """The coefficient of Y_l3^(m1+m2) in Y_l1^m1 Y_l2^m2."""
        return call_for_real("kt_gaunt_value", self, l1, m1, l2, m2, l3)

    def value_limbs(self, l1: int, m1: int, l2: int, m2: int, l3: int) -> Reals:
        """As `value`, as four doubles to be summed."""
        return call_for_limbs("kt_gaunt_value_limbs", self, l1, m1, l2, m2, l3)

    def value_spin_weighted(self, s1: int, l1: int, m1: int, s2: int, l2: int, m2: int,
                            l3: int) -> float:
        """The coefficient of the harmonic of spin weight s1 + s2, l3 and m1 + m2 in the product of
        those of (s1, l1, m1) and (s2, l2, m2)."""
        return call_for_real("kt_gaunt_value_spin_weighted", self, s1, l1, m1, s2, l2, m2, l3)

    def value_spin_weighted_limbs(self, s1: int, l1: int, m1: int, s2: int, l2: int, m2: int,
                                  l3: int) -> Reals:
        """As `value_spin_weighted`, as four doubles to be summed."""
        return call_for_limbs("kt_gaunt_value_spin_weighted_limbs", self, s1, l1, m1, s2, l2, m2,
                              l3)


class Series(Handle):
    """The shortest series for 1/(1+x) that errs by at most `tolerance` for |x| <= `bound`."""

    _free = "kt_series_free"
    _shown = ("bound", "tolerance", "terms")

    def __init__(self, bound: float, tolerance: float) -> None:
        self._create("kt_series_create", bound, tolerance)
        self.bound, self.tolerance = bound, tolerance

    @property
    def terms(self) -> int:
        """How many terms it has."""
        return int(call("kt_series_terms", self))

    @property
    def error_bound(self) -> float:
        """The largest error that it can make."""
        return float(call("kt_series_error_bound", self))


class Operator(Handle):
    """The wave equation, or for a spin weight Teukolsky's, of a background on a mode set.

    Without `gaunt` it makes its own coefficients. With `series`, finite differences invert the
    factor of psi_TT as Racz and Toth do.
    """

    _free = "kt_operator_free"
    _shown = ("background", "modes", "gaunt", "series")
    gaunt: Gaunt | None = None
    series: Series | None = None

    def __init__(self, background: Background, modes: Modes, gaunt: Gaunt | None = None,
                 series: Series | None = None) -> None:
        self._create("kt_operator_create", expect(background, Background), expect(modes, Modes),
                     expect(gaunt, Gaunt), expect(series, Series))
        self.gaunt, self.series = gaunt, series

    @property
    def background(self) -> Background:
        """The black hole."""
        return Background._made_by("kt_operator_background", self)

    @property
    def modes(self) -> Modes:
        """The modes that it acts on."""
        return Modes._made_by("kt_operator_modes", self)

    def _square(self, name: str, R: Radius) -> Reals:
        size = len(self.modes)
        values = call_for_array(name, self, self.background._radius(R), count=size * size)
        return values.reshape(size, size)

    def matrix(self, R: Radius) -> Reals:
        """The factor of psi_TT at R, A = a_TT0 + a_TT2 Y_2^0, as a matrix in the modes."""
        return self._square("kt_operator_matrix", R)

    def inverse(self, R: Radius) -> Reals:
        """The inverse of A, as the series gives it."""
        return self._square("kt_operator_inverse", R)

    def _local(self, name: str, state: State, quantity: str, R: Radius) -> float:
        which = choose("quantity", quantity, QUANTITIES)
        return call_for_real(name, self, expect(state, State), which, self.background._radius(R))

    def density(self, state: State, quantity: str, R: Radius) -> float:
        """The "energy" or "angmom" for each unit of R."""
        return self._local("kt_operator_density", state, quantity, R)

    def newman_penrose(self, state: State, l: int) -> complex:
        """The constant of the mode l at scri: the factor of r^-(l+1) in psi, and the lower orders
        that keep it constant."""
        return call_for_complex("kt_operator_newman_penrose", self, expect(state, State), l)

    def aretakis(self, state: State, l: int) -> float:
        """The constant of the mode l on the horizon, for |a| = M and m = 0: the derivative of psi
        of order l + 1 in r, and the lower orders that keep it constant."""
        return call_for_real("kt_operator_aretakis", self, expect(state, State), l)

    def flux(self, state: State, quantity: str, R: Radius) -> float:
        """The "energy" or "angmom" that crosses R outward in each unit of T."""
        return self._local("kt_operator_flux", state, quantity, R)
