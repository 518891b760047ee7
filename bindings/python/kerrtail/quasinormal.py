"""Quasinormal modes, computed directly."""

from __future__ import annotations

from typing import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ._native import call_for_reals, modes, reals
from .background import Background
from .errors import AccuracyError, ArgumentError
from .result import Result, _Owner


def qnm(spin: ArrayLike, l: int | Iterable[int], m: int | Iterable[int] | str = 0,
        n: int | Iterable[int] = 0, *, spin_weight: int = 0, mass: float = 1) -> Result:
    """The modes exp(-i omega T) with Re omega > 0, for each combination of `l`, `m`, the overtone
    `n` and `spin` that has |m| <= l. `m` may be "all". The label n is that at spin 0.

    Columns: l, m, n, omega_re, omega_im, error, separation_re, separation_im, spin, status and
    message. The part "harmonics" has each spheroidal harmonic as a sum of spherical ones. If a row
    is not "settled", AccuracyError is raised with the table as its `result`.
    """
    if isinstance(m, str) and m != "all":
        raise ArgumentError(f"m = {m!r} must be whole numbers, or 'all'")
    spins, owner = reals(np.atleast_1d(spin)), _Owner()
    each_m, m_count = modes(None if isinstance(m, str) else m, "m")
    if m_count == 0 and not isinstance(m, str):
        raise ArgumentError("m is empty; give whole numbers, or 'all'")
    try:
        owner._create("kt_qnm_table", mass, spins, len(spins), spin_weight, *modes(l), each_m,
                      m_count, *modes(n, "n"))
    except AccuracyError as error:
        error.result = owner.result()
        raise
    return owner.result()


def qnm_frequency(spin: float, l: int, m: int = 0, n: int = 0, *, spin_weight: int = 0,
                  mass: float = 1) -> complex:
    """omega of one mode of `qnm`, to 1e-11 / mass."""
    re, im, _ = call_for_reals("kt_qnm_frequency", Background(mass, spin), spin_weight, l, m, n,
                               count=3)
    return complex(re, im)
