"""Drawing results with matplotlib, which is imported only here."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any, Iterator

import numpy as np

from ._native import choose
from .errors import ArgumentError
from .spectral import QUANTITIES

if TYPE_CHECKING:
    from .result import Result

_SYMBOLS = ("E", "J")


def _prepare(result: Result, axes: Any, column: str, source: str) -> Any:
    if column not in result:
        raise ArgumentError(f"this plot needs the column {column!r}, which {source} gives")
    pyplot = importlib.import_module("matplotlib.pyplot")
    return axes if axes is not None else pyplot.subplots(layout="constrained")[1]


def _finish(axes: Any, x: str, y: str) -> Any:
    axes.set(xlabel=x, ylabel=y)
    if axes.lines:
        axes.legend(fontsize="small")
    return axes


def _curves(result: Result) -> Iterator[tuple[str, dict[str, Any]]]:
    places = {float(result.settings["horizon"]): "horizon", 1.0: "scri"}
    for l, R in dict.fromkeys(zip(result["l"], result["R"])):
        yield f"$l={l}$, " + places.get(R, f"$R={R:g}$"), result.select(l=l, R=R)


def waveform(result: Result, axes: Any) -> Any:
    axes = _prepare(result, axes, "re", "Run.evolve")
    for label, rows in _curves(result):
        size = np.hypot(rows["re"], rows["im"])
        axes.semilogy(rows["T"], np.where(size > 0, size, np.nan), label=label, linewidth=1)
    T = result["T"]
    if len(T) > 2 and T.min() > 0 and np.median(T) < 0.2 * T.max():
        axes.set_xscale("log")
    elif len(T) > 0:
        # Before the pulse arrives, a mode is far below anything of interest.
        late = np.hypot(result["re"], result["im"])[T >= 0.8 * T.max()]
        if np.any(late > 0):
            top = np.hypot(result["re"], result["im"]).max()
            axes.set_ylim(np.quantile(late[late > 0], 0.02) / 10, 3 * top)
    return _finish(axes, "$T$", r"$|\psi_l^m|$")


def power_index(result: Result, axes: Any) -> Any:
    axes = _prepare(result, axes, "lpi", "Run.tail")
    ends = []
    for label, rows in _curves(result):
        late = rows["T"] > 0
        axes.semilogx(rows["T"][late], rows["lpi"][late], label=label)
        ends += [end for end in rows["lpi"][-1:] if np.isfinite(end)]
    if ends:
        # The index swings without bound wherever a mode passes through zero.
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, min(ends) - 3), min(high, max(ends) + 1.5))
    return _finish(axes, "$T$", r"$d\ln|\psi|\,/\,d\ln T$")


def balance(result: Result, axes: Any, quantity: str) -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    axes = _prepare(result, axes, f"{quantity}_scri", "Run.balance")
    for suffix, label, style in (("", "outside the hole", "-"),
                                 ("_horizon", "through the horizon", "--"),
                                 ("_scri", "through scri", "-.")):
        axes.plot(result["T"], result[quantity + suffix], style, label=label)
    return _finish(axes, "$T$", f"${symbol}$")


def density(result: Result, axes: Any, quantity: str) -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    axes = _prepare(result, axes, f"{quantity}_density", "Run.density")
    for T in dict.fromkeys(result["T"]):
        rows = result.select(T=T)
        axes.plot(rows["R"], rows[f"{quantity}_density"], label=f"$T={T:g}$")
    return _finish(axes, "$R$", f"$d{symbol}/dR$")
