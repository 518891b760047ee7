"""Carries the exceptions of callbacks and signal handlers across the C library."""

from __future__ import annotations

import contextlib
import ctypes
import signal
import threading
from types import FrameType
from typing import Any, Callable, Iterator, Optional

import numpy as np
from numpy.typing import ArrayLike

from .errors import KerrtailError

_DOUBLES = ctypes.POINTER(ctypes.c_double)
_INT, _REAL, _POINTER = ctypes.c_int, ctypes.c_double, ctypes.c_void_p

DATA = ctypes.CFUNCTYPE(_INT, _REAL, _DOUBLES, _DOUBLES, _POINTER)
SOURCE = ctypes.CFUNCTYPE(_INT, _REAL, _INT, _DOUBLES, _DOUBLES, _DOUBLES, ctypes.c_size_t,
                          _POINTER)
CHARGE = SOURCE
OBSERVER = ctypes.CFUNCTYPE(_INT, _POINTER, _POINTER)
MONITOR = ctypes.CFUNCTYPE(_INT, _REAL, _POINTER)
PROGRESS = ctypes.CFUNCTYPE(_INT, _INT, _REAL, _POINTER)


_Handler = Callable[[int, Optional[FrameType]], object]
_SIGNALS = tuple(map(int, signal.valid_signals()))


class _Pending(threading.local):
    error: BaseException | None = None


_pending = _Pending()


def wrap(kind: Any, function: Callable[..., object]) -> Any:
    """A C callback, without its user pointer, that stops the library if anything is raised."""

    def callback(*arguments: Any) -> int:
        try:
            return int(_pending.error is not None or bool(function(*arguments[:-1])))
        except BaseException as error:
            _pending.error = _pending.error or error
            return 1

    return kind(callback)


def filling(function: Callable[[float, int, Any], ArrayLike]) -> Callable[..., None]:
    """Turns a source that returns its values into one that writes them, as C has it."""

    def fill(T: float, l: int, *arrays: Any) -> None:
        radii, re, im = (np.ctypeslib.as_array(array, arrays[3:]) for array in arrays[:3])
        values = np.asarray(function(T, l, radii.copy()), dtype=np.complex128)
        re[:], im[:] = values.real, values.imag

    return fill


def _deferring(handler: _Handler) -> _Handler:
    def deferred(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            _pending.error = _pending.error or error

    return deferred


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Surrounds a call that makes callbacks, and raises afterwards what they could not.

    ctypes discards an exception that arrives as a callback is entered, so every signal handler is
    made to leave its exception here instead.
    """
    replaced: list[tuple[int, _Handler, _Handler]] = []
    try:
        for number in _SIGNALS if threading.current_thread() is threading.main_thread() else ():
            if callable(handler := signal.getsignal(number)):
                replaced.append((number, handler, _deferring(handler)))
                signal.signal(number, replaced[-1][2])
        yield
    except KerrtailError:
        if _pending.error is None:
            raise
    finally:
        for number, own, deferred in replaced:
            # A handler or a callback may have installed another.
            if signal.getsignal(number) is deferred:
                signal.signal(number, own)
        error, _pending.error = _pending.error, None
    if error is not None:
        raise error
