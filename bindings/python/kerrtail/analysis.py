"""Fits to any time series."""

from __future__ import annotations

import ctypes
import math
import os
from typing import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _files, _reading
from ._native import (Handle, Reals, call, call_for_array, call_for_reals, expect, labels, parts,
                      reals)
from .background import Background
from .result import Result, _Owner


def _window(start: float | None, end: float | None) -> list[float]:
    return [math.nan if edge is None else edge for edge in (start, end)]


class Signal(Handle):
    """Real or complex `values` at increasing `T`. `noise` is the size of their rounding errors."""

    _free = "kt_signal_free"
    _shown = ("T", "noise")

    def __init__(self, T: ArrayLike, values: ArrayLike, derivative: ArrayLike | None = None,
                 noise: float = 0) -> None:
        times = reals(T)
        self._create("kt_signal_create", times, *parts(values, times.shape), len(times))
        if derivative is not None:
            call("kt_signal_set_derivative", self, *parts(derivative, times.shape), len(times))
        call("kt_signal_set_noise", self, noise)
        self.T, self.values, self.noise = times.copy(), np.array(values), noise
        self.derivative = None if derivative is None else np.array(derivative)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], columns: _reading.Columns | None = None, *,
                  origin: float = 0, until: float | None = None) -> Signal:
        """Reads a table. `columns` are the time, the real part and optionally the imaginary part,
        by number from 1 or by name. By default the header tells, or else their order.

        `origin` is subtracted from the times, and samples after `until` on that clock are dropped.
        Rows that are left out otherwise give a warning.
        """
        with _files.at_hand(path) as own:
            self = (cls._made_by("kt_signal_create_from_file", own) if columns is None else
                    cls._made_by("kt_signal_create_from_columns", own, _reading.listed(columns)))
        _reading.warn("kt_signal_notice", self, path)
        call("kt_signal_shift", self, origin)
        if until is not None:
            call("kt_signal_truncate", self, until)
        self.T, re, im = np.zeros((3, len(self)))
        call("kt_signal_read", self, self.T, re, im, len(self))
        self.values, self.noise, self.derivative = re + 1j * im if im.any() else re, 0, None
        return self

    def __len__(self) -> int:
        return int(call("kt_signal_count", self))

    def power_index(self) -> Reals:
        """d ln|signal| / d ln T at every sample."""
        return call_for_array("kt_signal_power_index", self, count=len(self))

    def tail(self, *, check: Signal | None = None) -> Result:
        """Fits a power law, as Tail does. The row is that of Run.tail, without l and R. Here and
        in the other fits, the part "history" holds the signal."""
        return _Owner._made_by("kt_signal_tail", self, expect(check, Signal)).result()

    def ringdown(self, *, mass: float | None = None, spin: float | None = None,
                 spin_weight: int | None = None, m: int | None = None, start: float | None = None,
                 end: float | None = None, check: Signal | None = None) -> Result:
        """Fits damped oscillations, as Ringdown does. The rows are those of Run.ringdown, without
        l and R. Given the hole and the field, a term that has exactly one mode within its
        uncertainty gets mode_l, mode_n, mirror, exact_re and exact_im."""
        if (mass, spin, spin_weight, m) == (None,) * 4:
            return _Owner._made_by("kt_signal_ringdown", self, expect(check, Signal),
                                   *_window(start, end)).result()
        if mass is None or spin is None or spin_weight is None or m is None:
            raise TypeError("naming the terms needs all of mass, spin, spin_weight and m")
        return _Owner._made_by("kt_signal_named_ringdown", self, expect(check, Signal),
                               Background(mass, spin), spin_weight, m,
                               *_window(start, end)).result()

    def amplitudes(self, qnm: Iterable[Sequence[int | str]], *, mass: float, spin: float,
                   spin_weight: int, m: int, start: float | None = None, end: float | None = None,
                   check: Signal | None = None) -> Result:
        """Fits A exp(-i omega (T - start)) for the modes `qnm`, each (l, n) or (l, n, "mirror").

        Columns: mode_l, mode_n, mirror, omega_re, omega_im, amplitude_re, amplitude_im,
        amplitude_uncertainty, start, mismatch, status and message. An amplitude is "settled" if it
        holds still when the start moves. The part "scan" has the fit from every start.
        """
        return _Owner._made_by("kt_signal_amplitudes", self, expect(check, Signal),
                               Background(mass, spin), spin_weight, m, *labels(qnm),
                               *_window(start, end)).result()

    def remnant(self, *, spin_weight: int, m: int, l: int | None = None, start: float | None = None,
                end: float | None = None, check: Signal | None = None) -> Result:
        """Fits the hole whose modes `l`, by default the lowest, ring in the signal.

        Columns, in one row: mass, chi (a/M) and spin (a), each with its _uncertainty; start,
        overtones, mismatch, status and message. The part "scan" has the fit for each start and
        number of overtones.
        """
        l = max(abs(m), abs(spin_weight)) if l is None else l
        return _Owner._made_by("kt_signal_remnant", self, expect(check, Signal), spin_weight, l, m,
                               *_window(start, end)).result()


class Tail(Handle):
    """The fit |signal| ~ `amplitude` T^-`exponent`, with the `uncertainty` of the exponent. With
    its phase the amplitude is `amplitude_re` + i `amplitude_im`, to `amplitude_uncertainty`.

    `status` is "settled" only if `check`, a second resolution, confirms it; otherwise `message`
    says what is missing. From `settling_time` on, the power index is within 0.02 of its limit.
    """

    _free = "kt_tail_free"
    _shown = ("exponent", "uncertainty", "status")

    def __init__(self, signal: Signal, check: Signal | None = None) -> None:
        self._create("kt_tail_create", expect(signal, Signal), expect(check, Signal))
        self.signal, self.check = signal, check
        self.exponent: float = call("kt_tail_exponent", self)
        self.uncertainty: float = call("kt_tail_uncertainty", self)
        self.amplitude: float = call("kt_tail_amplitude", self)
        self.amplitude_re: float = call("kt_tail_amplitude_re", self)
        self.amplitude_im: float = call("kt_tail_amplitude_im", self)
        self.amplitude_uncertainty: float = call("kt_tail_amplitude_uncertainty", self)
        self.settling_time: float = call("kt_tail_settling_time", self)
        self.status: str = call("kt_verdict_name", call("kt_tail_verdict", self))
        self.message: str = call("kt_tail_message", self)

    def result(self) -> Result:
        """The fit as a table of one row, as Run.tail gives, without l and R."""
        return _Owner._made_by("kt_result_create_from_tail", self).result()


class Ringdown(Handle):
    """The terms amplitude exp(-i omega (T - start)) in a signal, strongest first.

    By default the window starts where the dominant frequency stops drifting, from the peak on, and
    ends where the ringing sinks into the floor.
    A real signal also has the conjugate of each, so A cos(omega T) has the amplitude A/2.
    `unexplained` is the share of the signal that they leave, and `noise` the size of the noise,
    both as root mean squares. Unless `status` is "settled", `message` says what is in doubt.
    """

    _free = "kt_ringdown_free"
    _shown = ("start", "end", "frequencies", "unexplained", "status")

    def __init__(self, signal: Signal, start: float | None = None, end: float | None = None,
                 check: Signal | None = None) -> None:
        if start is None or end is None:
            window = [ctypes.c_double(edge) for edge in _window(start, end)]
            call("kt_ringdown_choose_window", expect(signal, Signal), *map(ctypes.byref, window))
            start, end = window[0].value, window[1].value
        self._create("kt_ringdown_create", expect(signal, Signal), expect(check, Signal),
                     start, end)
        self.signal, self.check, self.start, self.end = signal, check, start, end
        self.unexplained: float = call("kt_ringdown_unexplained", self)
        self.noise: float = call("kt_ringdown_noise", self)
        self.status: str = call("kt_verdict_name", call("kt_ringdown_verdict", self))
        self.message: str = call("kt_ringdown_message", self)

    def __len__(self) -> int:
        return int(call("kt_ringdown_count", self))

    def result(self) -> Result:
        """The terms as a table, as Run.ringdown gives, without l and R."""
        return _Owner._made_by("kt_result_create_from_ringdown", self).result()

    def named(self, *, mass: float, spin: float, spin_weight: int, m: int) -> Result:
        """That table with the names of its terms, as Signal.ringdown gives it."""
        return self.signal.ringdown(mass=mass, spin=spin, spin_weight=spin_weight, m=m,
                                    start=self.start, end=self.end, check=self.check)

    @property
    def frequencies(self) -> list[complex]:
        """omega of each term."""
        return [self.frequency(index)[0] for index in range(len(self))]

    def _term(self, name: str, index: int) -> tuple[complex, float]:
        re, im, uncertainty = call_for_reals(name, self, index, count=3)
        return complex(re, im), uncertainty

    def frequency(self, index: int = 0) -> tuple[complex, float]:
        """omega of a term, and its uncertainty."""
        return self._term("kt_ringdown_frequency", index)

    def amplitude(self, index: int = 0) -> tuple[complex, float]:
        """The amplitude of a term at T = start, and its uncertainty."""
        return self._term("kt_ringdown_amplitude", index)

    def resolution(self, index: int = 0) -> float:
        """How far apart two equal terms could be, and still be listed as this one."""
        self.frequency(index)  # Refuses a term that is not there.
        return float(call("kt_ringdown_resolution", self, index))
