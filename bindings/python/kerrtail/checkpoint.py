"""Reading a saved evolution."""

from __future__ import annotations

import os

from ._native import Handle
from .field import State
from .flux import Balance, Flux
from .spectral import Operator
from .stepper import Stepper


class Checkpoint(Handle):
    """What Stepper.save wrote to `path`. Its `stepper` goes on from there, with its `operator`.

    Indices count in the order in which the handles were made.
    """

    _free = "kt_checkpoint_free"
    _shown = ("path", "stepper")

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._create("kt_checkpoint_load", path)
        self.path = path
        self.operator = Operator._made_by("kt_checkpoint_operator", self)
        self.stepper = Stepper._made_by("kt_checkpoint_stepper", self)
        self.stepper._start(self.operator, self.state())

    def state(self, index: int = 0) -> State:
        """A state of the stepper, which it goes on evolving."""
        return State._made_by("kt_checkpoint_state", self, index)

    def flux(self, index: int = 0) -> Flux:
        """A flux that was being integrated, and goes on being so."""
        return Flux._made_by("kt_checkpoint_flux", self, index)

    def balance(self, index: int = 0) -> Balance:
        """A balance that was being kept, and goes on being so."""
        return Balance._made_by("kt_checkpoint_balance", self, index)
