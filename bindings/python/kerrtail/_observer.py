"""The strain that an observer sees, from its modes."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from ._native import Reals
from .errors import ArgumentError
from .modes import Modes


def polarizations(rows: Mapping[str, Any], settings: Mapping[str, str], theta: float,
                  phi: float) -> tuple[Reals, Reals, Reals]:
    if "strain" not in settings:
        raise ArgumentError("polarizations need the rows of evolve with strain=True")
    ms = rows["m"].astype(int) if "m" in rows else np.full(len(rows["T"]), int(settings["m"]))
    if missing := set(-ms) - set(ms):
        raise ArgumentError(f"an observer sees both signs of m, and m = {min(missing)} is "
                            'missing; run with m="all"')
    T, place = np.unique(rows["T"], return_inverse=True)
    strain = np.zeros(len(T), complex)
    for l, m in sorted(set(zip(rows["l"], ms))):
        own = (rows["l"] == l) & (ms == m)
        harmonic = Modes(m, "both", l, spin_weight=-2).harmonics(theta)[-1] * np.exp(1j * m * phi)
        # A mode or a radius that was asked for twice counts once.
        strain[place[own]] += harmonic * (rows["re"][own] + 1j * rows["im"][own])
    return T, strain.real, -strain.imag
