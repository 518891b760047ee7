"""Results in files."""

from __future__ import annotations

import ctypes
import io
import json
import os
import zipfile
import zlib
from typing import Any

import numpy as np

from . import _callbacks, _command_files, _files
from ._native import call
from ._table import Table, check_version, whole_of
from .errors import ArgumentError, FormatError

FORMAT_VERSION = 1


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
    check_version(int(archive["format_version"]), FORMAT_VERSION)
    tables: dict[str, Table] = {}
    for key in archive:
        group, *rest = key.split("/")
        if rest:
            own = tables.setdefault(group, Table({}, {}))
            (own.digits if len(rest) > 1 else own.columns)[rest[-1]] = archive[key]
    return whole_of(tables), dict(json.loads(str(archive["settings"])))


def load(path: str | os.PathLike[str]) -> tuple[Table, dict[str, str]]:
    """The contents tell the format, not the name."""
    contents = _files.read(path)
    try:
        if contents.startswith(_command_files.HDF5_START):
            return _command_files.read_hdf5(contents)
        if _command_files.is_csv(contents):
            return _command_files.read_csv(contents)
        if not zipfile.is_zipfile(io.BytesIO(contents)):
            raise ValueError("it is truncated, or was written neither by the command nor by "
                             "Result.save; Signal.from_file reads the tables of other codes")
        return _unpack(np.load(io.BytesIO(contents), allow_pickle=False))
    except KeyError as error:
        raise FormatError(f"cannot load {os.fspath(path)}: it lacks {error}") from error
    except (ValueError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile,
            zlib.error) as error:
        raise FormatError(f"cannot load {os.fspath(path)}: {error}") from error
