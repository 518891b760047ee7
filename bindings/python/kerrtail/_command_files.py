"""Reading the CSV and the HDF5 that the command writes. A file's faults are ValueErrors."""

from __future__ import annotations

import importlib
import io
import math
import re
from typing import Any

import numpy as np

from . import _table
from ._places import is_named, radius
from .background import Background
from .errors import UnavailableError

HDF5_VERSION = 1
HDF5_START = b"\x89HDF"

_WORDS = ("status", "message", "quantity", "constant", "region", "parameter", "advice")
_FIRST_LINE = re.compile(rb"(\xef\xbb\xbf)?# kerrtail \S+ (\w+)[\r\n]")


def is_csv(contents: bytes) -> bool:
    return _FIRST_LINE.match(contents) is not None


def _settings(comments: list[str]) -> dict[str, str]:
    settings = {"subcommand": comments[0].split()[-1]}
    for line in comments[1:]:
        name, sign, value = line[1:].lstrip().partition(" = ")
        if sign:
            earlier = settings.get(name) if name == "warning" else None
            settings[name] = f"{earlier}\n{value}" if earlier else value
    return settings


def _radii(cells: list[str], settings: dict[str, str]) -> list[float]:
    hole = Background(float(settings["mass"]), float(settings["spin"]))
    places = {cell: float(radius(cell, lambda: hole)) for cell in dict.fromkeys(cells)}
    if any(map(is_named, places)):
        settings.setdefault("at", ",".join(places))
    return [places[cell] for cell in cells]


def _add_column(table: _table.Table, name: str, cells: list[str], settings: dict[str, str]) -> None:
    if name in _WORDS:
        table.columns[name] = np.array(cells, str)
        return
    values = np.array(_radii(cells, settings) if name == "R" else
                      [math.nan if cell == "all" else float(cell) for cell in cells], float)
    table.columns[name] = values
    if name in _table.WIDE and _table.has_more_digits(name, values, cells.__getitem__):
        table.digits[name] = np.array(cells)


def read_csv(contents: bytes) -> tuple[_table.Table, dict[str, str]]:
    *lines, rest = re.split("\r\n?|\n", contents.decode("utf-8-sig", "surrogateescape"))
    if rest:
        raise ValueError(f"line {len(lines) + 1} has no end, so the file may be truncated")
    settings = _settings([line for line in lines if line.startswith("#")])
    numbered = [(number, [cell.strip() for cell in line.split(",")])
                for number, line in enumerate(lines, 1) if line.strip() and line[0] != "#"]
    if not numbered:
        raise ValueError("it ends before the names of its columns")
    (_, names), *rows = numbered
    for number, cells in rows:
        if len(cells) != len(names):
            raise ValueError(f"line {number} has {len(cells)} cells, and needs {len(names)}")
    table = _table.Table({}, {})
    for index, name in enumerate(names):
        try:
            _add_column(table, name, [cells[index] for _, cells in rows], settings)
        except ValueError as error:
            raise ValueError(f"its column {name!r} is not as the command writes it ({error}); "
                             "Signal.from_file reads tables that were edited") from error
    table.columns = _table.typed(table.columns)
    return table, settings


def _group(h5py: Any, group: Any) -> _table.Table:
    # HDF5 lists names by the alphabet. They lie in the file in the order of the columns.
    names = sorted(group, key=lambda name: int(h5py.h5o.get_info(group[name].id).addr))
    columns = {name: np.array(group[name].asstr()[:], str)
               if h5py.check_string_dtype(group[name].dtype) else group[name][:] for name in names}
    return _table.Table(_table.typed(columns), {})


def read_hdf5(contents: bytes) -> tuple[_table.Table, dict[str, str]]:
    try:
        h5py = importlib.import_module("h5py")
    except ImportError:
        raise UnavailableError("reading HDF5 needs the package h5py; install it") from None
    try:
        with h5py.File(io.BytesIO(contents)) as file:
            settings = {name: value if isinstance(value, str) else _table.shortest(float(value))
                        for name, value in file.attrs.items()}
            if "subcommand" not in settings:
                raise ValueError("it is HDF5, but not the command's")
            _table.check_version(int(settings.pop("format_version")), HDF5_VERSION)
            return _table.whole_of({name: _group(h5py, file[name]) for name in file}), settings
    except (OSError, RuntimeError) as error:
        raise ValueError(f"it is damaged: {error}") from error
