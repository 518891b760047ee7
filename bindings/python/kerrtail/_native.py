"""Loads the library and calls it."""

from __future__ import annotations

import ctypes
import operator
import os
import weakref
from pathlib import Path
from typing import Any, Iterable, NoReturn, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._signatures import SIGNATURES
from .errors import BY_STATUS, ArgumentError, KerrtailError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
LIMBS = 4

_TYPES: dict[str, Any] = {
    "S": ctypes.c_int,
    "i": ctypes.c_int,
    "d": ctypes.c_double,
    "z": ctypes.c_size_t,
    "s": ctypes.c_char_p,
    "p": ctypes.c_void_p,
    "v": None,
}


def _load() -> ctypes.CDLL:
    bundled = Path(__file__).with_name("libkerrtail.so")
    fallback = str(bundled) if bundled.exists() else "libkerrtail.so.1"
    loaded = ctypes.CDLL(os.environ.get("KERRTAIL_LIBRARY", fallback))
    for name, signature in SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype = _TYPES[signature[0]]
        function.argtypes = [_TYPES[code] for code in signature[2:]]
    return loaded


_library = _load()


def _convert(code: str, value: Any) -> Any:
    if code in "iz":
        whole = operator.index(value)
        # ctypes would wrap around in silence.
        if not (-2**31 <= whole < 2**31 if code == "i" else 0 <= whole < 2**63):
            raise ArgumentError(f"{whole} is outside the range of a C integer")
        return whole
    if code == "d":
        return float(value)
    if code == "s":
        text = None if value is None else os.fsencode(value)
        if text and b"\0" in text:
            raise ArgumentError(f"{value!r} must not hold a NUL character")
        return text
    if isinstance(value, Handle):
        return value.pointer
    if isinstance(value, (int, float, str)):
        raise TypeError(f"expected a kerrtail object, not {value!r}")
    return value.ctypes.data if isinstance(value, np.ndarray) else value


def call(name: str, *arguments: Any) -> Any:
    """Calls a function. A status other than KT_OK is raised, and a string is decoded."""
    signature = SIGNATURES[name]
    converted = [_convert(code, value) for code, value in zip(signature[2:], arguments)]
    result = getattr(_library, name)(*converted)
    if signature[0] == "S" and result != 0:
        error = BY_STATUS.get(result, KerrtailError)(call("kt_error_message"))
        error.parameter = call("kt_error_parameter")
        error.status = call("kt_status_name", result)
        raise error
    return os.fsdecode(result) if isinstance(result, bytes) else result


def call_for_reals(name: str, *arguments: Any, count: int) -> tuple[float, ...]:
    """Calls a function whose last `count` arguments each receive a double."""
    outputs = [ctypes.c_double() for _ in range(count)]
    call(name, *arguments, *map(ctypes.byref, outputs))
    return tuple(output.value for output in outputs)


def call_for_real(name: str, *arguments: Any) -> float:
    return call_for_reals(name, *arguments, count=1)[0]


def call_for_complex(name: str, *arguments: Any) -> complex:
    return complex(*call_for_reals(name, *arguments, count=2))


def call_for_limbs(name: str, *arguments: Any) -> Reals:
    limbs = np.zeros(LIMBS)
    call(name, *arguments, limbs)
    return limbs


def call_for_array(name: str, *arguments: Any, count: int) -> Reals:
    """Calls a function whose last two arguments are an array to fill and its length."""
    values = np.zeros(count)
    call(name, *arguments, values, count)
    return values


def reals(values: ArrayLike, shape: tuple[int, ...] | None = None) -> Reals:
    """A contiguous array for the library to read: of `shape`, or else of one dimension."""
    if np.iscomplexobj(values):
        raise ArgumentError("these values must be real")
    array = np.ascontiguousarray(values, dtype=np.float64)
    if array.shape != (array.shape[:1] if shape is None else shape):
        raise ArgumentError(f"an array has the shape {array.shape}, and needs {shape or '(n,)'}")
    return array


def parts(values: ArrayLike, shape: tuple[int, ...]) -> tuple[Reals, Reals]:
    array = np.asarray(values, dtype=np.complex128)
    return reals(array.real, shape), reals(array.imag, shape)


def modes(l: int | Iterable[int] | None, name: str = "l") -> tuple[Any, int]:
    array = np.atleast_1d([] if l is None else list(l) if isinstance(l, Iterable) else l)
    whole = array.astype(np.intc)
    if not np.array_equal(array, whole):
        raise TypeError(f"{name} = {l!r} must be whole numbers")
    return whole, len(whole)


def labels(each: Iterable[Sequence[int | str]]) -> tuple[Any, int]:
    """Quasinormal modes, each (l, n) or (l, n, "mirror"), as the library takes them."""
    numbers: list[Any] = []
    for label in each:
        if not isinstance(label, (tuple, list)) or len(label) < 2 or (
                list(label[2:]) not in ([], ["mirror"])):
            raise ArgumentError(f"a mode must be (l, n) or (l, n, 'mirror'), not {label!r}")
        numbers += [*label[:2], len(label) - 2]
    return modes(numbers, "modes")[0], len(numbers) // 3


def choose(what: str, name: str, names: Sequence[str]) -> int:
    """The number that the C enumeration has for a name."""
    if name not in names:
        raise ArgumentError(f"{what} = {name!r} must be one of {', '.join(names)}")
    return names.index(name)


def expect(value: object, kind: type[Handle]) -> Any:
    """Lets only the right kind of handle, or None, reach C."""
    if value is not None and not isinstance(value, kind):
        raise TypeError(f"expected a {kind.__name__}, not {type(value).__name__}")
    return value


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray) and len(value) > 2:
        return f"<{len(value)} from {value[0]:.6g} to {value[-1]:.6g}>"
    return repr(value)


H = TypeVar("H", bound="Handle")


class Handle:
    """Owns one reference to an object of the library."""

    _free: str
    _shown: tuple[str, ...] = ()  # The attributes in its repr, unless they are None.
    pointer: ctypes.c_void_p

    def _own(self, pointer: ctypes.c_void_p) -> None:
        self.pointer = pointer
        # At exit other hooks and daemon threads may still use the handle.
        weakref.finalize(self, getattr(_library, self._free), pointer).atexit = False

    def _create(self, name: str, *arguments: Any) -> None:
        pointer = ctypes.c_void_p()
        try:
            call(name, *arguments, ctypes.byref(pointer))
        finally:
            self._own(pointer)

    @classmethod
    def _made_by(cls: type[H], name: str, *arguments: Any) -> H:
        self = cls.__new__(cls)
        self._create(name, *arguments)
        return self

    def _details(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self._shown}

    def __repr__(self) -> str:
        details = [f"{name}={_brief(value)}" for name, value in self._details().items()
                   if value is not None and (name != "spin_weight" or value)]
        return f"{type(self).__name__}({', '.join(details)})"

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied this way")
