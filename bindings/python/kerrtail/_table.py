"""The contents of a result, and their form in a file."""

from __future__ import annotations

import ctypes
import dataclasses
import io
import itertools
import json
import os
import sys
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _callbacks, _files
from ._native import call, call_for_array
from .errors import ArgumentError, FormatError

FORMAT_VERSION = 1
PARTS = ("history", "slices", "fits", "scan", "harmonics")
_WHOLE = ("l", "lprime", "type", "terms", "n", "spherical_l")
_FACTORS = ("amplification", "greybody")  # These may be too small for a double.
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
        return str(cell) if isinstance(cell, str) else _shortest(float(cell))

    def _is_wide(self, name: str) -> bool:
        values = self.columns.get(name, np.zeros(0))
        tiny = np.flatnonzero((abs(values) < sys.float_info.min) & (name in _FACTORS))
        return any(self.text(row, name) != _shortest(values[row])
                   for row in (*np.flatnonzero(values)[:_WITNESSES], *tiny))

    def detached(self) -> Table:
        """The same without a pointer."""
        digits = {name: np.array([self.text(row, name) for row in range(len(self.columns[name]))])
                  for name in ("re", "im", *_FACTORS) if self._is_wide(name)}
        return Table(self.columns, {name: part.detached() for name, part in self.parts.items()},
                     digits)


def names(function: str, pointer: ctypes.c_void_p) -> list[str]:
    found = (call(function, pointer, index) for index in itertools.count())
    return list(itertools.takewhile(lambda name: name is not None, found))


def _shortest(value: float) -> str:
    """As the library writes a double."""
    texts = (f"{value + 0.0:.{digits}g}" for digits in (15, 16, 17))
    return next((text for text in texts if float(text) == value), "nan")


def _column(pointer: ctypes.c_void_p, name: str, rows: int, whole_m: bool) -> NDArray[Any]:
    if name in ("status", "message") or call("kt_result_text", pointer, 0, name) is not None:
        return np.array([call("kt_result_text", pointer, row, name) for row in range(rows)], str)
    values = call_for_array("kt_result_column", pointer, name, count=rows)
    return values.astype(int) if name in _WHOLE or (name == "m" and whole_m) else values


def read(pointer: ctypes.c_void_p) -> Table:
    """The table of a kt_result, which must outlive it."""
    rows = call("kt_result_rows", pointer)
    parts = {name: call("kt_result_part", pointer, name) for name in PARTS}
    columns = names("kt_result_column_name", pointer)
    return Table(
        {name: _column(pointer, name, rows, "n" in columns) for name in columns},
        {name: read(ctypes.c_void_p(part)) for name, part in parts.items() if part},
        pointer=pointer)


def save(table: Table, settings: dict[str, str], path: str | os.PathLike[str]) -> None:
    arrays: dict[str, Any] = {"format_version": FORMAT_VERSION, "settings": json.dumps(settings)}
    for group, own in {"series": table, **table.parts}.items():
        arrays.update({f"{group}/{name}": column for name, column in own.columns.items()})
        arrays.update({f"{group}/digits/{name}": text for name, text in own.digits.items()})
    # An archive is written with seeks, which a device or a file for appending does not heed.
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    _files.write(path, archive.getbuffer())


def write(table: Table, settings: dict[str, str], path: str | os.PathLike[str]) -> None:
    if not table.pointer:
        raise ArgumentError("a result that was loaded or pickled cannot be written as CSV or "
                            "HDF5; write it where it is measured, or use save")
    call("kt_output_check", path)
    contents = bytearray()
    callback = _callbacks.wrap(_callbacks.WRITE,
                               lambda start, count: contents.extend(ctypes.string_at(start, count)))
    notes = f"at = {settings['at']}" if "at" in settings else None
    with _callbacks.guarded():
        call("kt_result_stream", table.pointer, call("kt_output_format_of", path), notes, callback,
             None)
    _files.write(path, memoryview(contents))


def _unpack(archive: Any) -> tuple[Table, dict[str, str]]:
    if (version := int(archive["format_version"])) > FORMAT_VERSION:
        raise ValueError(f"it has format version {version}, newer than the {FORMAT_VERSION} that "
                         "this release reads")
    tables: dict[str, Table] = {}
    for key in archive:
        group, *rest = key.split("/")
        if rest:
            own = tables.setdefault(group, Table({}, {}))
            (own.digits if len(rest) > 1 else own.columns)[rest[-1]] = archive[key]
    if any(len({column.shape for column in own.columns.values()}) != 1 for own in tables.values()):
        raise ValueError("its columns differ in length")
    series = tables.pop("series")
    series.parts = tables
    return series, dict(json.loads(str(archive["settings"])))


def load(path: str | os.PathLike[str]) -> tuple[Table, dict[str, str]]:
    stream = io.BytesIO(_files.read(path))
    try:
        if not zipfile.is_zipfile(stream):
            raise ValueError("it is truncated, or was not written by Result.save")
        stream.seek(0)
        return _unpack(np.load(stream, allow_pickle=False))
    except (ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile,
            zlib.error) as error:
        raise FormatError(f"cannot load {os.fspath(path)}: {error}") from error
