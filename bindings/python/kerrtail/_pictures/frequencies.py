"""Pictures of frequencies in the complex plane."""

from __future__ import annotations

import contextlib
import ctypes
from typing import Any

import numpy as np

from .. import _table
from .._native import call, modes, reals
from ..errors import AccuracyError
from .canvas import (Rows, annotate, colours, curves, finish, in_units, mode_name, panels, require,
                     values_of)

_MOST_SPIN, _MOST_L, _MOST_N = 0.99999, 40, 12  # Those of qnm.h.
_MARKERS = "osD^v<>ph"


def _table_of_modes(mass: float, spin: float, s: int, l: range, m: int, n: range) -> Any:
    pointer = ctypes.c_void_p()
    try:
        # A mode that has no single meaning is NaN, and so is not drawn.
        with contextlib.suppress(AccuracyError):
            call("kt_qnm_table", mass, reals([spin]), 1, s, *modes(l), *modes({m, -m}), *modes(n),
                 ctypes.byref(pointer))
        return _table.read(pointer).columns
    finally:
        call("kt_result_free", pointer)


def _exact(result: Rows, is_real: bool) -> Any:
    """The hole's modes and their mirrors, up to somewhat beyond those that the fit has named."""
    if "spin" not in result.settings:
        return np.zeros(0, complex)
    mass, spin = float(result.settings["mass"]), float(result.settings["spin"])
    s, m = int(result.settings.get("spin_weight", 0)), int(result.settings["m"])
    lowest = max(abs(s), abs(m))
    if abs(spin) > _MOST_SPIN * mass or lowest > _MOST_L:
        return np.zeros(0, complex)
    l, n = (np.nanmax([least, *(x for name in names if name in result for x in result[name])])
            for least, names in ((lowest + 1, ("l", "mode_l")), (2, ("mode_n",))))
    table = _table_of_modes(mass, spin, s, range(lowest, min(int(l) + 1, _MOST_L) + 1), m,
                            range(min(int(n) + 2, _MOST_N) + 1))
    omega = values_of(table, "omega_")
    mirrors = omega[table["m"] == -m]
    return np.concatenate([omega[table["m"] == m], mirrors if is_real else -mirrors.conj()])


def _terms(result: Rows, axes: Any) -> list[tuple[complex, str]]:
    for marker, (style, rows) in zip(_MARKERS * result.rows, curves(result)):
        error = rows.get("uncertainty")
        axes.errorbar(rows["omega_re"], rows["omega_im"], error, error, fmt=marker, elinewidth=0.7,
                      color=style["color"], markerfacecolor="none", label=style["label"])
    omega, history = values_of(result, "omega_"), result.part("history")
    exact = _exact(result, history is not None and not history["im"].any())
    if len(omega):
        # The view is that of the terms, and not of their uncertainties.
        margin = 0.12 * max(np.ptp(omega.real), abs(omega).max())
        lowest = min(omega.imag.min(), -1e-6 * margin)
        axes.set(xlim=(omega.real.min() - margin, omega.real.max() + margin),
                 ylim=(1.25 * lowest, 1.25 * max(omega.imag.max(), 0)))
    if len(exact):
        axes.plot(exact.real, exact.imag, "k+", markersize=5, markeredgewidth=0.7,
                  label="exact modes,\nnamed $l$:$n$; m for a mirror")
    if "mode_l" not in result:
        return []
    names = map(mode_name, result["mode_l"], result["mode_n"], np.nan_to_num(result["mirror"]))
    return [(point, name) for point, name, l in zip(omega, names, result["mode_l"]) if l >= 0]


def _modes(result: Rows, axes: Any) -> list[tuple[complex, str]]:
    names, each_l = [], np.unique(result["l"])
    for l, colour in zip(each_l, colours(len(each_l))):
        rows = result.select(l=l)
        for index, (n, m) in enumerate(sorted(set(zip(rows["n"], rows["m"])))):
            own = (rows["n"] == n) & (rows["m"] == m)
            omega = values_of(rows, "omega_")[own][np.argsort(rows["spin"][own])]
            axes.plot(omega.real, omega.imag, "o-", color=colour, linewidth=1, markersize=4,
                      markevery=[-1], label=None if index else f"$l={l}$")
            names += [(omega[-1], f"{m}, {n}")] * bool(np.isfinite(omega[-1]))
    axes.plot([], [], "ko", markersize=4, label=f"$a={result['spin'].max():g}$,\nnamed $m$, $n$")
    axes.margins(0.08)
    return names


def frequencies(result: Rows, axes: Any) -> Any:
    require(result, "omega_re", "a ringdown fit or qnm")
    axes = panels(axes)
    names = (_modes if "separation_re" in result else _terms)(result, axes)
    real, imaginary = (in_units(result, rf"\mathrm{{{part}}}\,\omega", -1) for part in ("Re", "Im"))
    finish(result, axes, real, imaginary)
    annotate(axes, names)
    return axes
