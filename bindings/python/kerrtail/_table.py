"""The contents of a result."""

from __future__ import annotations

import ctypes
import dataclasses
import functools
import itertools
import sys
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._native import call, call_for_array

PARTS = ("history", "slices", "fits", "scan", "harmonics")
_WHOLE = ("l", "lprime", "type", "terms", "n", "spherical_l")
_FACTORS = ("amplification", "greybody")  # These may be too small for a double.
WIDE = ("re", "im", *_FACTORS)
_CELL_SIZE = 256
_WITNESSES = 8  # A column is wide as a whole, which shows in nearly any cell but a zero.

Columns = dict[str, NDArray[Any]]


@dataclasses.dataclass
class Table:
    columns: Columns
    parts: dict[str, Table]
    # The cells of a column as text, where they have more digits than a double. That is slow to
    # make, so it is left to the kt_result for as long as there is a `pointer` to one.
    digits: Columns = dataclasses.field(default_factory=dict)
    pointer: ctypes.c_void_p | None = None

    def text(self, row: int, name: str) -> str:
        if self.pointer:
            text = ctypes.create_string_buffer(_CELL_SIZE)
            call("kt_result_format", self.pointer, row, name, text, len(text))
            return text.value.decode()
        cell = self.digits.get(name, self.columns[name])[row]
        return str(cell) if isinstance(cell, str) else shortest(float(cell))

    def detached(self) -> Table:
        """The same without a pointer."""
        digits = {name: np.array([self.text(row, name) for row in range(len(self.columns[name]))])
                  for name in WIDE if name in self.columns and has_more_digits(
                      name, self.columns[name], functools.partial(self.text, name=name))}
        return Table(self.columns, {name: part.detached() for name, part in self.parts.items()},
                     digits)


def names(function: str, pointer: ctypes.c_void_p) -> list[str]:
    found = (call(function, pointer, index) for index in itertools.count())
    return list(itertools.takewhile(lambda name: name is not None, found))


def shortest(value: float) -> str:
    """As the library writes a double."""
    texts = (f"{value + 0.0:.{digits}g}" for digits in (15, 16, 17))
    return next((text for text in texts if float(text) == value), "nan")


def has_more_digits(name: str, values: NDArray[Any], text: Callable[[int], str]) -> bool:
    """Whether the texts of a column say more than its doubles."""
    tiny = np.flatnonzero((abs(values) < sys.float_info.min) & (name in _FACTORS))
    return any(text(row) != shortest(values[row])
               for row in (*np.flatnonzero(values)[:_WITNESSES], *tiny))


def typed(columns: Columns) -> Columns:
    """Makes integers of the labels. Beside an overtone, m is never that of a total."""
    whole = (*_WHOLE, "m") if "n" in columns else _WHOLE
    return {name: column.astype(int) if name in whole else column
            for name, column in columns.items()}


def _column(pointer: ctypes.c_void_p, name: str, rows: int) -> NDArray[Any]:
    if name in ("status", "message") or call("kt_result_text", pointer, 0, name) is not None:
        return np.array([call("kt_result_text", pointer, row, name) for row in range(rows)], str)
    return call_for_array("kt_result_column", pointer, name, count=rows)


def read(pointer: ctypes.c_void_p) -> Table:
    """The table of a kt_result, which must outlive it."""
    rows = call("kt_result_rows", pointer)
    parts = {name: call("kt_result_part", pointer, name) for name in PARTS}
    columns = names("kt_result_column_name", pointer)
    return Table(
        typed({name: _column(pointer, name, rows) for name in columns}),
        {name: read(ctypes.c_void_p(part)) for name, part in parts.items() if part},
        pointer=pointer)


def check_version(version: int, known: int) -> None:
    if version > known:
        raise ValueError(f"it has format version {version}, newer than the {known} that this "
                         "release reads")


def whole_of(groups: dict[str, Table]) -> Table:
    """The table "series" of a file, with the others as its parts."""
    if any(len({column.shape for column in own.columns.values()}) != 1 for own in groups.values()):
        raise ValueError("its columns differ in length")
    series = groups.pop("series")
    series.parts = groups
    return series
