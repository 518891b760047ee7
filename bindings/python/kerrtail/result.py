"""What a Run returns."""

from __future__ import annotations

import ctypes
import itertools
from typing import Any, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._native import Handle, call, call_for_array


def _names(function: str, pointer: ctypes.c_void_p) -> list[str]:
    names = (call(function, pointer, index) for index in itertools.count())
    return list(itertools.takewhile(lambda name: name is not None, names))


class _Owner(Handle):
    _free = "kt_result_free"


class Result(Mapping[str, NDArray[Any]]):
    """A table, as a mapping from column names to arrays, with the `settings` behind it.

    The plot methods draw on `axes`, or on a new figure, and return the matplotlib Axes.
    """

    def __init__(self, owner: _Owner, pointer: ctypes.c_void_p | None = None) -> None:
        self._owner = owner
        self._pointer = table = pointer or owner.pointer
        self.rows: int = call("kt_result_rows", table)
        self._columns = {name: self._read(name) for name in _names("kt_result_column_name", table)}
        self.settings: dict[str, str] = {
            name: call("kt_result_setting", owner, name)
            for name in _names("kt_result_setting_name", owner.pointer)}

    def _read(self, column: str) -> NDArray[Any]:
        if call("kt_result_text", self._pointer, 0, column) is not None:
            return np.array([call("kt_result_text", self._pointer, row, column)
                             for row in range(self.rows)])
        values = call_for_array("kt_result_column", self._pointer, column, count=self.rows)
        return values.astype(int) if column in ("l", "lprime", "type", "terms") else values

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        shown = [[self.format(row, name) for name in self] for row in range(min(self.rows, 20))]
        lines = [list(self), *shown]
        widths = [max(map(len, column)) for column in zip(*lines)]
        text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        text += [f"... {self.rows} rows"] * (self.rows > len(shown))
        return "\n".join(text + self._empty_fits())

    def _empty_fits(self) -> list[str]:
        fits = self.part("fits")
        if fits is None:
            return []
        return [f"l = {fits['l'][row]}, R = {fits['R'][row]:g}: {fits['message'][row]}"
                for row in np.flatnonzero(fits["terms"] == 0)]

    def value(self, row: int, column: str) -> float:
        """The number in a cell; NaN if there is none."""
        return float(call("kt_result_value", self._pointer, row, column))

    def format(self, row: int, column: str) -> str:
        """A cell as text, with all the digits that it has."""
        text = ctypes.create_string_buffer(256)
        call("kt_result_format", self._pointer, row, column, text, len(text))
        return text.value.decode()

    def part(self, name: str) -> Result | None:
        """The further table "history", "slices" or "fits", if there is one."""
        pointer = call("kt_result_part", self._pointer, name)
        return Result(self._owner, ctypes.c_void_p(pointer)) if pointer else None

    def select(self, **values: float | str) -> dict[str, NDArray[Any]]:
        """The rows with these values, as in select(l=0, R="scri")."""
        places = {"horizon": float(self.settings["horizon"]), "scri": 1.0}
        keep = np.ones(self.rows, dtype=bool)
        for name, value in values.items():
            keep &= self[name] == (places[value] if name == "R" and isinstance(value, str)
                                   else value)
        return {name: column[keep] for name, column in self.items()}

    def plot_waveform(self, axes: Any = None) -> Any:
        """|psi| against T, for evolve, tail and ringdown."""
        return _plots.waveform(self.part("history") or self, axes)

    def plot_power_index(self, axes: Any = None) -> Any:
        """d ln|psi| / d ln T against T, for evolve and tail."""
        return _plots.power_index(self.part("history") or self, axes)

    def plot_balance(self, axes: Any = None, quantity: str = "energy") -> Any:
        """What is left of the "energy" or "angmom", and where the rest has gone."""
        return _plots.balance(self, axes, quantity)

    def plot_density(self, axes: Any = None, quantity: str = "energy") -> Any:
        """The density against R, at each time."""
        return _plots.density(self, axes, quantity)
