"""Initial data."""

from __future__ import annotations

import contextlib
import os
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _callbacks, _files, _reading
from ._any_hole import AnyHole, Assumed, check_suits
from ._native import Handle, Reals, call, call_for_reals, choose, expect, parts
from ._places import Radii, Radius, named, r_of, radii, radius
from .background import Background
from .errors import KerrtailError

DIRECTIONS = ("static", "ingoing", "outgoing")


def suited(data: Data, background: Background) -> Data:
    """Refuses data whose places were meant for another black hole."""
    check_suits("Data", getattr(expect(data, Data), "_assumed", frozenset()), background)
    return data


class Data(Handle):
    """The initial data of Racz and Toth, of `type` 1 to 8, in the mode `lprime`.

    Odd types set the derivative of psi in T, and even types psi. Types 1 and 2 are a bump at R =
    0.7 of width 0.1. Types 3 and 4 are constant up to scri. Types 5 and 6 vanish there as 1 - R,
    and 7 and 8 as its square, under a bump at 0.9 of width 0.4. For other data, see
    gaussian, from_file, from_callback and from_arrays.

    A radius is R, or a Boyer-Lindquist radius such as "r=3" around a hole of the given `mass`.
    A tortoise coordinate such as "rstar=3" needs its `spin` too.
    """

    _free = "kt_data_free"
    _shown = ("type", "lprime", "centre", "width", "direction", "frequency", "amplitude", "R_min",
              "R_max", "path", "added")
    # The C callbacks, which must live as long as any copy of the data.
    _callbacks: tuple[object, ...] = ()
    _assumed: Assumed = frozenset()

    # What the data were made with, as far as it applies.
    lprime: int
    type: int | str | None = None
    centre: Radius | None = None
    width: float | None = None
    direction: str | None = None
    frequency: float | None = None
    amplitude: complex = 1
    R_min: Radius | None = None
    R_max: Radius | None = None
    function: Callable[[float], tuple[complex, complex]] | None = None
    R: Reals | None = None
    psi: NDArray[Any] | None = None
    psi_T: NDArray[Any] | None = None
    path: str | None = None
    added: list[Data] | None = None

    def __init__(self, type: int, lprime: int, *, centre: Radius | None = None,
                 width: float | None = None, amplitude: complex = 1, mass: float = 1,
                 spin: float | None = None) -> None:
        self._create("kt_data_create", type, lprime)
        self.type, self.lprime = type, lprime
        with contextlib.suppress(KerrtailError):  # Types 3 and 4 have no bump.
            self.centre, self.width = self.bump
        if centre is not None or width is not None:
            usual = self.bump
            self.set_bump(usual[0] if centre is None else centre,
                          usual[1] if width is None else width, mass=mass, spin=spin)
        self.set_amplitude(amplitude)

    @classmethod
    def gaussian(cls, lprime: int, centre: str, width: float, *, direction: str = "static",
                 frequency: float = 0, amplitude: complex = 1) -> Data:
        """psi = exp(-(r - r0)^2 / (2 width^2)) in the mode `lprime`, with a `centre` such as
        "r=10". With "rstar=10" it is a Gaussian in r*, and has its width in that. Lengths are in
        the units of the mass.

        It is "static", "ingoing" or "outgoing". A `frequency` makes it a packet that goes as
        exp(-i frequency T), or for m = 0 as the real part of that.
        """
        if (rstar := named(centre, "rstar")) is not None:
            self = cls._made_by("kt_data_create_tortoise_gaussian", lprime, rstar, width)
        else:
            self = cls._made_by("kt_data_create_gaussian", lprime,
                                r_of("centre", centre, AnyHole(1, None)), width)
        call("kt_data_set_packet", self, choose("direction", direction, DIRECTIONS), frequency)
        self.type, self.lprime, self.centre, self.width = "gaussian", lprime, centre, width
        self.direction, self.frequency = direction, frequency
        self.set_amplitude(amplitude)
        return self

    @classmethod
    def from_callback(cls, lprime: int, R_min: Radius, R_max: Radius,
                      function: Callable[[float], tuple[complex, complex]], *,
                      mass: float = 1, spin: float | None = None) -> Data:
        """Data in the mode `lprime`, which vanish outside `R_min` to `R_max`.

        `function(R)` returns psi and its derivative in T/M. "horizon" as `R_min` means from the
        inner edge of the grid on.
        """

        def fill(R: float, *targets: Any) -> None:
            psi, psi_T = function(R)
            for target, value in zip(targets, (complex(psi), complex(psi_T))):
                target[0], target[1] = value.real, value.imag

        callback = _callbacks.wrap(_callbacks.DATA, fill)
        # From R = 0 on, the data reach the inner edge of any grid.
        hole = AnyHole(mass, spin)
        ends = 0 if R_min == "horizon" else radius(R_min, hole), radius(R_max, hole)
        self = cls._made_by("kt_data_create_from_callback", lprime, *ends, callback, None)
        self._callbacks, self._assumed = (callback,), hole.assumed
        self.lprime, self.R_min, self.R_max, self.function = lprime, R_min, R_max, function
        return self

    @classmethod
    def from_arrays(cls, lprime: int, R: Radii, psi: ArrayLike | None = None,
                    psi_T: ArrayLike | None = None, *, mass: float = 1,
                    spin: float | None = None) -> Data:
        """Data in the mode `lprime`, from samples at increasing R of psi and of its derivative
        in T/M. They follow a smoothing spline between the samples, and vanish outside them."""
        hole = AnyHole(mass, spin)
        points = radii(R, hole)
        columns = [column for values in (psi, psi_T)
                   for column in ((None, None) if values is None else parts(values, points.shape))]
        self = cls._made_by("kt_data_create_from_arrays", lprime, points, *columns, len(points))
        self.lprime, self.R_min, self.R_max = lprime, float(points[0]), float(points[-1])
        self.R, self._assumed = points.copy(), hole.assumed
        self.psi, self.psi_T = (None if each is None else np.array(each) for each in (psi, psi_T))
        return self

    @classmethod
    def from_file(cls, lprime: int, path: str | os.PathLike[str],
                  columns: _reading.Columns | None = None) -> Data:
        """As `from_arrays`, from a table. Its header names the columns: r or R, psi, and
        optionally psi_im, psi_T and psi_T_im. Or `columns` gives them in that order, by number
        from 1 or by name, or as in "R=1,psi=4,psi_T=rate"."""
        with _files.at_hand(path) as own:
            self = (cls._made_by("kt_data_create_from_file", lprime, own) if columns is None else
                    cls._made_by("kt_data_create_from_columns", lprime, own,
                                 _reading.listed(columns)))
        _reading.warn("kt_data_notice", self, path)
        self.lprime, self.path = lprime, os.fspath(path)
        return self

    @property
    def bump(self) -> tuple[float, ...]:
        """The centre and width of the bump, in R."""
        return call_for_reals("kt_data_bump", self, count=2)

    def set_bump(self, centre: Radius, width: float, *, mass: float = 1,
                 spin: float | None = None) -> None:
        """Moves the bump, whose width is in R. Not for types 3 and 4, nor for sums."""
        hole = AnyHole(mass, spin)
        call("kt_data_set_bump", self, radius(centre, hole), width)
        self._assumed = hole.assumed
        self.centre, self.width = self.bump

    def set_amplitude(self, amplitude: complex) -> None:
        """Sets the complex factor of the data. Not for sums."""
        call("kt_data_set_amplitude", self, amplitude.real, amplitude.imag)
        self.amplitude = amplitude

    def add(self, term: Data) -> None:
        """Adds a copy of `term`, which may be in another mode."""
        call("kt_data_add", self, expect(term, Data))
        self._callbacks += term._callbacks
        self._assumed |= term._assumed
        self.added = [*(self.added or []), term]
