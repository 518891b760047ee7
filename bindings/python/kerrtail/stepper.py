"""Time evolution."""

from __future__ import annotations

import os
from typing import Callable

from numpy.typing import ArrayLike

from . import _callbacks, _progress
from ._native import Handle, Reals, call, choose, expect
from .errors import ArgumentError, Stopped
from .field import State
from .precision import ISAS
from .spectral import Operator

Observer = Callable[[State], object]


class Stepper(Handle):
    """Evolves `state` in place, with the engine of its grid."""

    _free = "kt_stepper_free"
    _shown = ("state", "step_size", "isa")

    def __init__(self, operator: Operator, state: State) -> None:
        self._create("kt_stepper_create", expect(operator, Operator), expect(state, State))
        self._start(operator, state)

    def _start(self, operator: Operator, state: State) -> None:
        self.operator, self.state = operator, state
        self._observers: list[tuple[Observer, object]] = []
        self._source: object = None
        self.set_monitor(None)

    def add_state(self, state: State) -> None:
        """Evolves a further state on the same steps and factorisations."""
        call("kt_stepper_add_state", self, expect(state, State))

    @property
    def step_size(self) -> float:
        """The length in T of the next full step."""
        return float(call("kt_stepper_step_size", self))

    @property
    def isa(self) -> str:
        """The instruction set of the kernels in use."""
        return ISAS[int(call("kt_stepper_isa", self))]

    def set_step(self, step: float) -> None:
        """Sets the step in T: the only one for finite differences, and the first for elements."""
        call("kt_stepper_set_step", self, step)

    def set_dissipation(self, sigma: float) -> None:
        """Finite differences: sets the Kreiss-Oliger strength, from 0 to 1 (default 0.02)."""
        call("kt_stepper_set_dissipation", self, sigma)

    def set_stages(self, stages: int) -> None:
        """Elements: sets the number of Radau stages, an even number from 2 to 24."""
        call("kt_stepper_set_stages", self, stages)

    def set_steps_per_octave(self, steps: int) -> None:
        """Elements: doubles the step whenever that leaves so many for each doubling of the time.
        With 0 it never grows."""
        call("kt_stepper_set_steps_per_octave", self, steps)

    def set_threads(self, threads: int) -> None:
        """Sets the number of threads (default 1). Results do not depend on it."""
        call("kt_stepper_set_threads", self, threads)

    def set_isa(self, cap: str) -> None:
        """Uses no kernels wider than "baseline", "neon", "avx2" or "avx512"."""
        call("kt_stepper_set_isa", self, choose("isa", cap, ISAS))

    def set_source(self, source: Callable[[float, int, Reals], ArrayLike] | None) -> None:
        """Sets S in A psi_TT = B psi + C psi_T + S, the equation in T/M, or none with None.
        `source(T, l, R)` returns its mode l at the radii R."""
        callback = source and _callbacks.wrap(_callbacks.SOURCE, _callbacks.filling(source))
        call("kt_stepper_set_source", self, callback, None)
        self._source = callback

    def add_observer(self, observer: Observer) -> None:
        """`observer(state)` runs after each step, and stops the advance by returning True."""
        state = self.state
        callback = _callbacks.wrap(_callbacks.OBSERVER, lambda _: observer(state))
        call("kt_stepper_add_observer", self, callback, None)
        self._observers.append((observer, callback))

    def remove_observer(self, observer: Observer) -> None:
        """Stops calling an observer that was added."""
        entry = next((entry for entry in self._observers if entry[0] == observer), None)
        if entry is None:
            raise ArgumentError("the stepper has no such observer")
        call("kt_stepper_remove_observer", self, entry[1], None)
        self._observers.remove(entry)

    def set_monitor(self, monitor: Callable[[float], object] | None) -> None:
        """As an observer, but `monitor(T)` hears only the time, and costs no copy of the state."""
        # There is always one, so that Python gets to see signals.
        callback = _callbacks.wrap(_callbacks.MONITOR, monitor or (lambda T: False))
        call("kt_stepper_set_monitor", self, callback, None)
        self._monitor, self._listener = callback, monitor

    def _run(self, name: str, *arguments: float) -> bool:
        try:
            with _callbacks.guarded():
                call(name, self, *arguments)
        except Stopped:
            return False
        return True

    def step(self) -> bool:
        """Advances to the end of the next step. False if a callback asked to stop."""
        return self._run("kt_stepper_step")

    def advance(self, T: float, *, progress: bool = False) -> bool:
        """Advances to exactly T, with a bar if `progress`. False if a callback asked to stop."""
        start, monitor = self.state.time, self._listener
        if not (progress and T > start):
            return self._run("kt_stepper_advance", T)
        with _progress.bar("advance") as show:
            def hear(now: float) -> object:
                show((now - start) / (T - start))
                return monitor and monitor(now)

            self.set_monitor(hear)
            try:
                return self._run("kt_stepper_advance", T)
            finally:
                self.set_monitor(monitor)

    def rhs(self, state: State, rate: State) -> None:
        """Finite differences: writes the derivative in T of `state` into `rate`."""
        with _callbacks.guarded():
            call("kt_stepper_rhs", self, expect(state, State), expect(rate, State))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint, for Checkpoint to read."""
        call("kt_checkpoint_save", self, path)
