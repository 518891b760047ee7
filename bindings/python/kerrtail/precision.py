"""Versions, precisions, instruction sets and wide numbers."""

from __future__ import annotations

import ctypes

from numpy.typing import ArrayLike

from ._native import LIMBS, Reals, call, call_for_limbs, choose, reals

PRECISIONS: tuple[str, ...] = tuple(call("kt_precision_name", i) for i in range(6))
ISAS: tuple[str, ...] = tuple(call("kt_isa_name", i) for i in range(5))


def version() -> str:
    """The version of the C library."""
    return str(call("kt_version"))


def version_number() -> int:
    """10000 major + 100 minor + patch."""
    return int(call("kt_version_number"))


def precision_available(precision: str) -> bool:
    """Whether this build has "double", "dd", "td", "qd" or "quad"."""
    return bool(call("kt_precision_available", choose("precision", precision, PRECISIONS)))


def precision_epsilon(precision: str) -> float:
    """The relative rounding error of one operation."""
    return float(call("kt_precision_epsilon", choose("precision", precision, PRECISIONS)))


def best_isa(cap: str = "auto") -> str:
    """The widest kernels that this processor runs, up to `cap`."""
    return ISAS[int(call("kt_isa_best", choose("isa", cap, ISAS)))]


def allowed_cores() -> int:
    """How many threads this process should use, by its affinity, cgroup and OMP_NUM_THREADS."""
    return int(call("kt_allowed_cores"))


def limbs_to_decimal(limbs: ArrayLike, digits: int = 64) -> str:
    """A wide number, four doubles to be summed, as decimal text."""
    text = ctypes.create_string_buffer(128)
    call("kt_limbs_to_decimal", reals(limbs, (LIMBS,)), digits, text, len(text))
    return text.value.decode()


def limbs_from_decimal(text: str) -> Reals:
    """The four doubles whose sum is nearest to a decimal number."""
    return call_for_limbs("kt_limbs_from_decimal", text)
