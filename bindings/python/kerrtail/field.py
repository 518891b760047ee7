"""Grids, and the field on them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._callbacks import guarded
from ._native import (LIMBS, Complexes, Handle, Reals, call, call_for_array, call_for_complex,
                      call_for_real, choose, expect, parts, reals)
from ._places import Radii, Radius, radii, radius
from .background import Background
from .data import Data, suited
from .modes import Modes
from .precision import PRECISIONS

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
        """Equal cells, for finite differences. The inner edge lies between the horizons, by
        default just inside the event horizon."""
        return cls._made_by("kt_grid_create_uniform", expect(background, Background), cells,
                            radius(inner_edge or 0, lambda: background))

    @classmethod
    def elements(cls, background: Background, edges: Radii, nodes: int) -> Grid:
        """Spectral elements of `nodes` nodes between increasing `edges`. The first element holds
        the horizon, and the last ends at scri."""
        array = radii(edges, lambda: background)
        return cls._made_by("kt_grid_create_elements", expect(background, Background), array,
                            len(array), nodes)

    @classmethod
    def for_waveform(cls, background: Background, data: Data, until: float,
                     tolerance: float = 1e-8) -> Grid:
        """Elements and steps that resolve `data` up to T = `until`. They suit `tolerance`, but
        only Run.evolve verifies it."""
        with guarded():
            self = cls._made_by("kt_grid_create_for_waveform", expect(background, Background),
                                suited(data, background), until, tolerance)
        self.data, self.until, self.tolerance = data, until, tolerance
        return self

    @classmethod
    def for_tail(cls, background: Background, data: Data, until: float) -> Grid:
        """Elements and steps for the tail of `data` up to T = `until`. The burst and the ringing
        are damped, so only the late field is meaningful."""
        with guarded():
            self = cls._made_by("kt_grid_create_for_tail", expect(background, Background),
                                suited(data, background), until)
        self.data, self.until = data, until
        return self

    @property
    def background(self) -> Background:
        """The black hole."""
        return Background._made_by("kt_grid_background", self)

    @property
    def method(self) -> str:
        """The engine, "fd" or "elements"."""
        return METHODS[call("kt_grid_method", self)]

    @property
    def cells(self) -> int:
        """The number of cells or elements."""
        return int(call("kt_grid_cells", self))

    @property
    def points(self) -> int:
        """The number of points."""
        return int(call("kt_grid_points", self))

    @property
    def inner_edge(self) -> float:
        """R of the first point."""
        return float(self.radii[0])

    @property
    def nodes(self) -> int | None:
        """The nodes of each element; None on a uniform grid."""
        return (self.points - 1) // self.cells + 1 if self.method == "elements" else None

    @property
    def edges(self) -> Reals:
        """R at the ends of the cells or elements."""
        return self.radii[::(self.points - 1) // self.cells]

    @property
    def radii(self) -> Reals:
        """R of every point, increasing."""
        return call_for_array("kt_grid_radii", self, count=self.points)


class State(Handle):
    """Psi = r Phi and its derivatives, for every mode at one time. It starts as zero, at T = 0.
    With a spin weight s, Psi is r Delta^s times Teukolsky's psi.

    `precision` is "double", "dd", "td", "qd" or "quad". In the methods, `field` is "psi",
    "psi_T" or "psi_R", and R may be "horizon" or "scri".
    """

    _free = "kt_state_free"
    _shown = ("grid", "modes", "precision", "time")

    def __init__(self, grid: Grid, modes: Modes, precision: str = "double") -> None:
        self._create("kt_state_create", expect(grid, Grid), expect(modes, Modes),
                     choose("precision", precision, PRECISIONS))

    def copy(self) -> State:
        """An independent copy."""
        return State._made_by("kt_state_create_copy", self)

    @property
    def grid(self) -> Grid:
        """The grid that it lives on."""
        return Grid._made_by("kt_state_grid", self)

    @property
    def modes(self) -> Modes:
        """The modes that it holds."""
        return Modes._made_by("kt_state_modes", self)

    @property
    def precision(self) -> str:
        """The name of its arithmetic, such as "dd"."""
        return PRECISIONS[int(call("kt_state_precision", self))]

    @property
    def time(self) -> float:
        """T of its slice."""
        return float(call("kt_state_time", self))

    def set_time(self, T: float) -> None:
        """Sets T, and leaves the field as it is."""
        call("kt_state_set_time", self, T)

    def set_data(self, data: Data) -> None:
        """Replaces the field by `data`, and leaves T as it is."""
        with guarded():
            call("kt_state_set_data", self, suited(data, self.grid.background))

    def constrain(self) -> None:
        """Sets Psi_R to the grid's derivative of Psi."""
        call("kt_state_constrain", self)

    def _radius(self, place: Radius) -> float:
        return float(radius(place, lambda: self.grid.background))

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
        """As `read`, with a row of four numbers to be summed for each point."""
        return self._read("kt_state_read_limbs", l, field, LIMBS)

    def write(self, l: int, values: ArrayLike, field: str = "psi") -> None:
        """Replaces one mode by `values` at every point. A scalar field with m = 0 is real."""
        self._write("kt_state_write", l, values, field)

    def write_limbs(self, l: int, values: ArrayLike, field: str = "psi") -> None:
        """As `write`, with a row of four numbers to be summed for each point."""
        self._write("kt_state_write_limbs", l, values, field, LIMBS)

    def value(self, l: int, R: Radius, field: str = "psi") -> complex:
        """One mode, interpolated to R."""
        return call_for_complex("kt_state_value", self, choose("field", field, FIELDS), l,
                                self._radius(R))

    def value_limbs(self, l: int, R: Radius, field: str = "psi") -> Complexes:
        """As `value`, as four numbers to be summed."""
        re, im = np.zeros((2, LIMBS))
        call("kt_state_value_limbs", self, choose("field", field, FIELDS), l, self._radius(R), re,
             im)
        return np.asarray(re + 1j * im)

    def power_index(self, l: int, R: Radius) -> float:
        """d ln|psi| / d ln T of one mode at R; NaN where it is zero."""
        return call_for_real("kt_state_power_index", self, l, self._radius(R))

    def psi(self, R: Radius, theta: float, varphi: float) -> complex:
        """Psi at a point: the sum of the modes times their spherical harmonics."""
        return call_for_complex("kt_state_psi", self, self._radius(R), theta, varphi)

    def phi(self, R: Radius, theta: float, varphi: float) -> complex:
        """The scalar field Phi = Psi / r at a point."""
        return call_for_complex("kt_state_phi", self, self._radius(R), theta, varphi)

    def teukolsky(self, R: Radius, theta: float, varphi: float) -> complex:
        """Teukolsky's psi = Psi / (r Delta^s) at a point, in the Kinnersley tetrad. It is infinite,
        and refused, at scri for s < 0 and on the horizon for s > 0."""
        return call_for_complex("kt_state_teukolsky", self, self._radius(R), theta, varphi)

    def pack(self) -> Reals:
        """The state as one vector, for an ODE integrator."""
        return call_for_array("kt_state_pack", self, count=call("kt_state_size", self))

    def unpack(self, vector: ArrayLike) -> None:
        """Replaces the field by a vector such as `pack` gives."""
        array = reals(vector)
        call("kt_state_unpack", self, array, len(array))
