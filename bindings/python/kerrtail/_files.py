"""Files as the library treats them.

It waits for a pipe until that is ready, whatever signal comes. So pipes are waited for here, where
a handler can end that.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import select
import tempfile
from pathlib import Path
from typing import Iterator

from ._native import call
from .errors import FileError, KerrtailError

_MOST_TEXT_BYTES = 2**28  # KT_MAX_TEXT_BYTES


@contextlib.contextmanager
def _failing_to(action: str, path: str | os.PathLike[str]) -> Iterator[None]:
    """An OSError without a number is not the system's, but a handler's or the library's."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise FileError(f"cannot {action} {os.fspath(path)}: {error.strerror}") from error


def _write_all(descriptor: int, contents: memoryview) -> None:
    ready = select.poll()
    ready.register(descriptor, select.POLLOUT)
    while contents:
        try:
            contents = contents[os.write(descriptor, contents):]
        except BlockingIOError:
            ready.poll()


def _is_pipe(path: str | os.PathLike[str]) -> bool:
    with contextlib.suppress(OSError, TypeError, ValueError):
        return Path(os.fsdecode(path)).is_fifo()
    return False


def write(path: str | os.PathLike[str], contents: memoryview) -> None:
    """Replaces a regular file only by the whole of the contents."""
    file = ctypes.c_void_p()
    call("kt_file_check", path)
    with contextlib.ExitStack() as stack, _failing_to("write", path):
        stack.callback(call, "kt_file_free", file)
        if _is_pipe(path) and os.path.exists(os.path.realpath(path)):
            stack.callback(os.close, os.open(path, os.O_WRONLY))
        call("kt_file_create", path, ctypes.byref(file))
        _write_all(call("kt_file_descriptor", file), contents)
        call("kt_file_commit", file)


def read(path: str | os.PathLike[str], most: int = -1) -> bytes:
    with _failing_to("read", path), open(path, "rb") as stream:
        return stream.read(most)


@contextlib.contextmanager
def at_hand(path: str | os.PathLike[str]) -> Iterator[str | os.PathLike[str]]:
    """The path of a text, or of a copy if it is a pipe's."""
    if not _is_pipe(path):
        yield path
        return
    with tempfile.NamedTemporaryFile() as copy:
        copy.write(read(path, _MOST_TEXT_BYTES + 1))
        copy.flush()
        try:
            yield copy.name
        except KerrtailError as error:
            error.args = (str(error).replace(copy.name, os.fsdecode(path)),)
            raise
