"""Energy and angular momentum. `quantity` is "energy" or "angmom"."""

from __future__ import annotations

from ._callbacks import guarded
from ._native import Handle, Reals, call, call_for_limbs, call_for_real, choose, expect
from ._places import Radius
from .field import State
from .spectral import QUANTITIES, Operator
from .stepper import Stepper

TERMS = ("initial", "current", "inner", "outer", "delta", "work")


def _which(quantity: str) -> int:
    return choose("quantity", quantity, QUANTITIES)


class Slice(Handle):
    """Integrals, from R1 to R2, of what `state` holds."""

    _free = "kt_slice_free"
    _shown = ("R1", "R2")

    def __init__(self, operator: Operator, state: State, R1: Radius, R2: Radius) -> None:
        self.operator, self.state = expect(operator, Operator), expect(state, State)
        self.R1, self.R2 = state._radius(R1), state._radius(R2)
        self._create("kt_slice_create", operator, state, self.R1, self.R2)

    def integral(self, quantity: str) -> float:
        """The `quantity`, "energy" or "angmom", that the state now holds between the radii."""
        return call_for_real("kt_slice_integral", self, _which(quantity))

    def integral_limbs(self, quantity: str) -> Reals:
        """As `integral`, as four doubles to be summed."""
        return call_for_limbs("kt_slice_integral_limbs", self, _which(quantity))


class Flux(Handle):
    """The outward flux through R, integrated from now on while `stepper` runs.

    Spin weights -1 and -2 have it at scri only, and a source must vanish around there.
    """

    _free = "kt_flux_free"
    _shown = ("R",)
    R: float | None = None

    def __init__(self, stepper: Stepper, state: State, R: Radius) -> None:
        self.stepper, self.state = expect(stepper, Stepper), expect(state, State)
        self.R = state._radius(R)
        with guarded():
            self._create("kt_flux_create", stepper, state, self.R)

    def rate(self, quantity: str) -> float:
        """The `quantity`, "energy" or "angmom", that now crosses outward in each unit of T."""
        return call_for_real("kt_flux_rate", self, _which(quantity))

    def integral(self, quantity: str) -> float:
        """The `quantity`, "energy" or "angmom", that has crossed outward since the flux was
        made."""
        return call_for_real("kt_flux_integral", self, _which(quantity))

    def integral_limbs(self, quantity: str) -> Reals:
        """As `integral`, as four doubles to be summed."""
        return call_for_limbs("kt_flux_integral_limbs", self, _which(quantity))


class Balance(Handle):
    """The budget of the cylinder from R1 to R2, from now on while `stepper` runs."""

    _free = "kt_balance_free"
    _shown = ("R1", "R2")
    R1: float | None = None
    R2: float | None = None

    def __init__(self, stepper: Stepper, state: State, R1: Radius, R2: Radius) -> None:
        self.stepper, self.state = expect(stepper, Stepper), expect(state, State)
        self.R1, self.R2 = state._radius(R1), state._radius(R2)
        with guarded():
            self._create("kt_balance_create", stepper, state, self.R1, self.R2)

    def count_work(self) -> None:
        """Counts from now on the work of the stepper's source, which is asked for more values."""
        with guarded():
            call("kt_balance_count_work", self)

    def value(self, quantity: str, term: str) -> float:
        """One entry in the budget of the "energy" or "angmom".

        `term` is what the cylinder held at first ("initial") or holds now ("current"), what has
        left through R1 ("inner") or R2 ("outer"), or the relative mismatch of these ("delta").
        After `count_work`, "work" is what the source has put in, and "delta" allows for it.
        """
        which = choose("term", term, TERMS)
        return call_for_real("kt_balance_value", self, _which(quantity), which)
