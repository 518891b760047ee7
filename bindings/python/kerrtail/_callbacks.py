"""Carries the exceptions of callbacks and signal handlers across the C library."""

from __future__ import annotations

import contextlib
import ctypes
import math
import sys
import threading
from typing import Any, Callable, Iterator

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
FORECAST = ctypes.CFUNCTYPE(_INT, _REAL, _REAL, ctypes.c_char_p, ctypes.c_char_p, _POINTER)
WRITE = ctypes.CFUNCTYPE(_INT, _POINTER, ctypes.c_size_t, _POINTER)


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


_CALLBACK_CODE = next(part for part in wrap.__code__.co_consts if hasattr(part, "co_code"))


def _rescuing(previous: Callable[[Any], object]) -> Callable[[Any], None]:
    def hook(unraisable: Any) -> None:
        trace = unraisable.exc_traceback
        if trace is None or trace.tb_frame.f_code is not _CALLBACK_CODE:
            previous(unraisable)
            return
        _pending.error = _pending.error or unraisable.exc_value
        # The library may take the callback for done, but refuses values that are not finite.
        arrays = [each for each in trace.tb_frame.f_locals["arguments"]
                  if isinstance(each, _DOUBLES)]
        if arrays:
            arrays[-1][0] = math.nan

    return hook


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """Surrounds a call that makes callbacks, and raises afterwards what they could not.

    A signal's handler may raise just as a callback is entered. ctypes then hands the exception to
    sys.unraisablehook, from which it is taken here. Handlers run only on the main thread.
    """
    previous = sys.unraisablehook
    hook = _rescuing(previous)
    try:
        if threading.current_thread() is threading.main_thread():
            sys.unraisablehook = hook
        yield
    except KerrtailError:
        if _pending.error is None:
            raise
    finally:
        if sys.unraisablehook is hook:
            sys.unraisablehook = previous
        error, _pending.error = _pending.error, None
    if error is not None:
        raise error
