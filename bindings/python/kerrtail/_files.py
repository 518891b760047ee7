"""Writing a file the way the library does."""

from __future__ import annotations

import contextlib
import ctypes
import os
from typing import BinaryIO, Iterator

from ._native import call


@contextlib.contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream that replaces the file only if the block ends without an exception."""
    file = ctypes.c_void_p()
    call("kt_file_check", path)
    try:
        call("kt_file_create", path, ctypes.byref(file))
        with open(call("kt_file_descriptor", file), "wb", closefd=False) as stream:
            yield stream
        call("kt_file_commit", file)
    finally:
        call("kt_file_free", file)
