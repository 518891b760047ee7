"""Grids, and the field on them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._callbacks import guarded
from ._native import (LIMBS, Complexes, Handle, Reals, call, call_for_array, call_for_complex,
                      call_for_real, choose, expect, parts, reals)
from ._places import Radii, Radius, radii, radius
from .background import Background
from .data import Data
from .precision import PRECISIONS
from .spectral import Modes

METHODS = ("auto", "fd", "elements")
FIELDS = ("psi", "psi_T", "psi_R")


class Grid(Handle):
    """Points from an inner edge to scri. Make one with a class method; it selects the engine."""

    _free = "kt_grid_free"
    _shown = ("method", "cells", "nodes", "inner_edge", "until", "tolerance")
    data: Data | None = None
    until: float | None = None
    tolerance: float | None = None

    @classmethod
    def uniform(cls, background: Background, cells: int, inner_edge: Radius | None = None) -> Grid:
        return cls._made_by("kt_grid_create_uniform", expect(background, Background), cells,
                            radius(inner_edge or 0, lambda: background.horizon))

    @classmethod
    def elements(cls, background: Background, edges: Radii, nodes: int) -> Grid:
        array = radii(edges, lambda: background.horizon)
        return cls._made_by("kt_grid_create_elements", expect(background, Background), array,
                            len(array), nodes)

    @classmethod
    def for_waveform(cls, background: Background, data: Data, until: float,
                     tolerance: float = 1e-8) -> Grid:
        with guarded():
            self = cls._made_by("kt_grid_create_for_waveform", expect(background, Background),
                                expect(data, Data), until, tolerance)
        self.data, self.until, self.tolerance = data, until, tolerance
        return self

    @classmethod
    def for_tail(cls, background: Background, data: Data, until: float) -> Grid:
        """Only the late field is meaningful on this grid."""
        with guarded():
            self = cls._made_by("kt_grid_create_for_tail", expect(background, Background),
                                expect(data, Data), until)
        self.data, self.until = data, until
        return self

    @property
    def background(self) -> Background:
        return Background._made_by("kt_grid_background", self)

    @property
    def method(self) -> str:
        return METHODS[call("kt_grid_method", self)]

    @property
    def cells(self) -> int:
        return int(call("kt_grid_cells", self))

    @property
    def points(self) -> int:
        return int(call("kt_grid_points", self))

    @property
    def inner_edge(self) -> float:
        return float(self.radii[0])

    @property
    def nodes(self) -> int | None:
        return (self.points - 1) // self.cells + 1 if self.method == "elements" else None

    @property
    def edges(self) -> Reals:
        return self.radii[::(self.points - 1) // self.cells]

    @property
    def radii(self) -> Reals:
        return call_for_array("kt_grid_radii", self, count=self.points)


class State(Handle):
    """Psi, Psi_T and Psi_R of every mode at one time. `field` is "psi", "psi_T" or "psi_R"."""

    _free = "kt_state_free"
    _shown = ("grid", "modes", "precision", "time")

    def __init__(self, grid: Grid, modes: Modes, precision: str = "double") -> None:
        self._create("kt_state_create", expect(grid, Grid), expect(modes, Modes),
                     choose("precision", precision, PRECISIONS))

    def copy(self) -> State:
        return State._made_by("kt_state_create_copy", self)

    @property
    def grid(self) -> Grid:
        return Grid._made_by("kt_state_grid", self)

    @property
    def modes(self) -> Modes:
        return Modes._made_by("kt_state_modes", self)

    @property
    def precision(self) -> str:
        return PRECISIONS[int(call("kt_state_precision", self))]

    @property
    def time(self) -> float:
        return float(call("kt_state_time", self))

    def set_time(self, T: float) -> None:
        call("kt_state_set_time", self, T)

    def set_data(self, data: Data) -> None:
        with guarded():
            call("kt_state_set_data", self, expect(data, Data))

    def constrain(self) -> None:
        """Sets Psi_R to the grid's derivative of Psi."""
        call("kt_state_constrain", self)

    def _radius(self, place: Radius) -> float:
        return float(radius(place, lambda: self.grid.background.horizon))

    def _read(self, name: str, l: int, field: str, *limbs: int) -> Complexes:
        re, im = np.zeros((2, self.grid.points, *limbs))
        call(name, self, choose("field", field, FIELDS), l, re, im, len(re))
        return np.asarray(re + 1j * im)

    def _write(self, name: str, l: int, values: ArrayLike, field: str, *limbs: int) -> None:
        re, im = parts(values, (self.grid.points, *limbs))
        call(name, self, choose("field", field, FIELDS), l, re, im, len(re))

    def read(self, l: int, field: str = "psi") -> Complexes:
        """One mode at every point."""
        return self._read("kt_state_read", l, field)

    def read_limbs(self, l: int, field: str = "psi") -> Complexes:
        """As read, with a row of four limbs for each point."""
        return self._read("kt_state_read_limbs", l, field, LIMBS)

    def write(self, l: int, values: ArrayLike, field: str = "psi") -> None:
        self._write("kt_state_write", l, values, field)

    def write_limbs(self, l: int, values: ArrayLike, field: str = "psi") -> None:
        self._write("kt_state_write_limbs", l, values, field, LIMBS)

    def value(self, l: int, R: Radius, field: str = "psi") -> complex:
        """One mode, interpolated to R."""
        return call_for_complex("kt_state_value", self, choose("field", field, FIELDS), l,
                                self._radius(R))

    def value_limbs(self, l: int, R: Radius, field: str = "psi") -> Complexes:
        re, im = np.zeros((2, LIMBS))
        call("kt_state_value_limbs", self, choose("field", field, FIELDS), l, self._radius(R), re,
             im)
        return np.asarray(re + 1j * im)

    def power_index(self, l: int, R: Radius) -> float:
        """d ln|psi| / d ln T."""
        return call_for_real("kt_state_power_index", self, l, self._radius(R))

    def psi(self, R: Radius, theta: float, varphi: float) -> complex:
        """The sum over modes."""
        return call_for_complex("kt_state_psi", self, self._radius(R), theta, varphi)

    def phi(self, R: Radius, theta: float, varphi: float) -> complex:
        """Psi / r."""
        return call_for_complex("kt_state_phi", self, self._radius(R), theta, varphi)

    def pack(self) -> Reals:
        """The state as one vector, for an ODE integrator."""
        return call_for_array("kt_state_pack", self, count=call("kt_state_size", self))

    def unpack(self, vector: ArrayLike) -> None:
        array = reals(vector)
        call("kt_state_unpack", self, array, len(array))
