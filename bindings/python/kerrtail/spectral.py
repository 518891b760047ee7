"""Mode sets, Gaunt coefficients, the series for 1/(1+x), and the operator made of them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._native import (Handle, Reals, call, call_for_array, call_for_complex, call_for_limbs,
                      call_for_real, choose, expect)
from ._places import Radius
from .background import Background
from .errors import ArgumentError

if TYPE_CHECKING:
    from .field import State

PARITIES = ("even", "odd", "both")
QUANTITIES = ("energy", "angmom")


class Modes(Handle):
    """All l of `parity` ("even", "odd" or "both") with |m| <= l <= `l_max`.

    With a `spin_weight` s, from -2 to 2, l starts at max(|m|, |s|) and the parity is "both". The
    operator is then Teukolsky's, and states hold Psi = r Delta^s psi.
    """

    _free = "kt_modes_free"
    _shown = ("m", "parity", "l_max", "spin_weight")
    _asked: tuple[str, int] | None = None

    def __init__(self, m: int, parity: str, l_max: int, *, spin_weight: int = 0) -> None:
        if spin_weight == 0:
            self._create("kt_modes_create", m, choose("parity", parity, PARITIES), l_max)
        elif parity == "both":
            self._create("kt_modes_create_spin_weighted", spin_weight, m, l_max)
        else:
            raise ArgumentError(f"parity = {parity!r} must be 'both' for spin weight "
                                f"{spin_weight}, which mixes even and odd l")
        self._asked = parity, l_max

    def __len__(self) -> int:
        return int(call("kt_modes_count", self))

    @property
    def m(self) -> int:
        """The azimuthal number."""
        return int(call("kt_modes_m", self))

    @property
    def spin_weight(self) -> int:
        """0 for the scalar field."""
        return int(call("kt_modes_spin_weight", self))

    @property
    def l(self) -> list[int]:
        """The l of each mode, increasing."""
        return [call("kt_modes_l", self, index) for index in range(len(self))]

    @property
    def parity(self) -> str:
        """That of l: "even", "odd" or "both"."""
        present = {l % 2 for l in self.l}
        single = len(present) == 1 and self.spin_weight == 0
        return self._asked[0] if self._asked else PARITIES[min(present) if single else 2]

    @property
    def l_max(self) -> int:
        """The bound on l."""
        return self._asked[1] if self._asked else self.l[-1]

    def index(self, l: int) -> int:
        """The place of the mode `l` in the set."""
        index = int(call("kt_modes_index", self, l))
        if index < 0:
            raise ArgumentError(f"l = {l} is outside the mode set {self.l}")
        return index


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
        from .field import State
        which = choose("quantity", quantity, QUANTITIES)
        return call_for_real(name, self, expect(state, State), which, self.background._radius(R))

    def density(self, state: State, quantity: str, R: Radius) -> float:
        """The "energy" or "angmom" for each unit of R."""
        return self._local("kt_operator_density", state, quantity, R)

    def newman_penrose(self, state: State, l: int) -> complex:
        """The constant of the mode l at scri: the factor of r^-(l+1) in psi, and the lower orders
        that keep it constant."""
        from .field import State
        return call_for_complex("kt_operator_newman_penrose", self, expect(state, State), l)

    def aretakis(self, state: State, l: int) -> float:
        """The constant of the mode l on the horizon, for |a| = M and m = 0: the derivative of psi
        of order l + 1 in r, and the lower orders that keep it constant."""
        from .field import State
        return call_for_real("kt_operator_aretakis", self, expect(state, State), l)

    def flux(self, state: State, quantity: str, R: Radius) -> float:
        """The "energy" or "angmom" that crosses R outward in each unit of T."""
        return self._local("kt_operator_flux", state, quantity, R)
