"""Initial data."""

from __future__ import annotations

import contextlib
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _callbacks
from ._native import Handle, Reals, call, call_for_reals, expect, parts
from ._places import Radii, Radius, radii, radius
from .errors import ArgumentError, KerrtailError


def _no_horizon() -> float:
    raise ArgumentError('data serve any black hole, so only R_min can be "horizon"; give a number, '
                        "such as Background.horizon")


class Data(Handle):
    """The paper's data of `type` 1 to 8 in the mode `lprime`."""

    _free = "kt_data_free"
    _shown = ("type", "lprime", "centre", "width", "amplitude", "R_min", "R_max", "added")
    # The C callbacks, which must live as long as any copy of the data.
    _callbacks: tuple[object, ...] = ()

    # What the data were made with, as far as it applies.
    lprime: int
    type: int | None = None
    centre: float | None = None
    width: float | None = None
    amplitude: complex = 1
    R_min: Radius | None = None
    R_max: Radius | None = None
    function: Callable[[float], tuple[complex, complex]] | None = None
    R: Reals | None = None
    psi: NDArray[Any] | None = None
    psi_T: NDArray[Any] | None = None
    added: list[Data] | None = None

    def __init__(self, type: int, lprime: int, *, centre: Radius | None = None,
                 width: float | None = None, amplitude: complex = 1) -> None:
        self._create("kt_data_create", type, lprime)
        self.type, self.lprime = type, lprime
        with contextlib.suppress(KerrtailError):  # Types 3 and 4 have no bump.
            self.centre, self.width = self.bump
        if centre is not None or width is not None:
            usual = self.bump
            self.set_bump(usual[0] if centre is None else centre,
                          usual[1] if width is None else width)
        self.set_amplitude(amplitude)

    @classmethod
    def from_callback(cls, lprime: int, R_min: Radius, R_max: Radius,
                      function: Callable[[float], tuple[complex, complex]]) -> Data:
        """`function(R)` returns psi and its derivative in T/M, from `R_min` to `R_max`."""

        def fill(R: float, *targets: Any) -> None:
            psi, psi_T = function(R)
            for target, value in zip(targets, (complex(psi), complex(psi_T))):
                target[0], target[1] = value.real, value.imag

        callback = _callbacks.wrap(_callbacks.DATA, fill)
        # From R = 0 on, the data reach the inner edge of any grid.
        ends = radius(R_min, lambda: 0), radius(R_max, _no_horizon)
        self = cls._made_by("kt_data_create_from_callback", lprime, *ends, callback, None)
        self._callbacks = (callback,)
        self.lprime, self.R_min, self.R_max, self.function = lprime, R_min, R_max, function
        return self

    @classmethod
    def from_arrays(cls, lprime: int, R: Radii, psi: ArrayLike | None = None,
                    psi_T: ArrayLike | None = None) -> Data:
        """Samples at increasing R of psi and of its derivative in T/M."""
        points = radii(R, _no_horizon)
        columns = [column for values in (psi, psi_T)
                   for column in ((None, None) if values is None else parts(values, points.shape))]
        self = cls._made_by("kt_data_create_from_arrays", lprime, points, *columns, len(points))
        self.lprime, self.R_min, self.R_max = lprime, float(points[0]), float(points[-1])
        self.R = points.copy()
        self.psi, self.psi_T = (None if each is None else np.array(each) for each in (psi, psi_T))
        return self

    @property
    def bump(self) -> tuple[float, ...]:
        """Its centre and width."""
        return call_for_reals("kt_data_bump", self, count=2)

    def set_bump(self, centre: Radius, width: float) -> None:
        call("kt_data_set_bump", self, radius(centre, _no_horizon), width)
        self.centre, self.width = self.bump

    def set_amplitude(self, amplitude: complex) -> None:
        call("kt_data_set_amplitude", self, amplitude.real, amplitude.imag)
        self.amplitude = amplitude

    def add(self, term: Data) -> None:
        """Adds a copy of `term`."""
        call("kt_data_add", self, expect(term, Data))
        self._callbacks += term._callbacks
        self.added = [*(self.added or []), term]
