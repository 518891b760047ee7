"""Drawing results with matplotlib, which is imported only here."""

from __future__ import annotations

import importlib
import math
from typing import Any, Iterator, Protocol

import numpy as np

from ._native import choose
from .errors import ArgumentError
from .spectral import QUANTITIES

_SYMBOLS = ("E", "J")
_CYCLE = 10  # The colours of matplotlib's own cycle.
_LEGEND_ROWS = 20
_FEW_POINTS = 20  # Fewer are marked.
_VISIBLE_GAIN = 0.1  # Of the largest factor. A smaller one is drawn magnified too.
_SIZE = (7.6, 4.4)  # In inches, with space for the legend.


class Rows(Protocol):
    """What a plot asks of a result."""

    settings: dict[str, str]

    def __contains__(self, column: object) -> bool: ...

    def __getitem__(self, column: str) -> Any: ...

    def select(self, **keys: Any) -> dict[str, Any]: ...

    def _named_by_r(self) -> dict[float, str]: ...


def _prepare(result: Rows, axes: Any, column: str, source: str) -> Any:
    if column not in result:
        raise ArgumentError(f"this plot needs the column {column!r}, which {source} gives")
    pyplot = importlib.import_module("matplotlib.pyplot")
    return axes if axes is not None else pyplot.subplots(figsize=_SIZE, layout="constrained")[1]


def _finish(axes: Any, x: str, y: str) -> Any:
    axes.set(xlabel=x, ylabel=y)
    if axes.lines:
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0, frameon=False,
                    fontsize="small", handlelength=3.5,
                    ncol=math.ceil(len(axes.lines) / _LEGEND_ROWS))
    return axes


def _line_style(index: int) -> Any:
    """Solid, dashed, dotted, and then a dash with ever more dots."""
    return ("-", (0, (5, 2)), (0, (1, 1.5)))[index] if index < 3 else (
        0, (6, 1.5) + (1, 1.5) * (index - 2))


def _colours(count: int) -> list[Any]:
    if count <= _CYCLE:
        return [f"C{index}" for index in range(count)]
    pyplot = importlib.import_module("matplotlib.pyplot")
    return list(pyplot.get_cmap("turbo")(np.linspace(0.05, 0.95, count)))


def _field(result: Rows) -> str:
    if "strain" in result.settings:
        return "r h"
    order = int(result.settings.get("derivative", 0))
    return ("", r"\partial_r ", rf"\partial_r^{order} ")[min(order, 2)] + r"\psi"


def _curves(result: Rows) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The style and the rows of each: a colour for each l, and a line style for each place."""
    names = {R: f"${name}$" for R, name in result._named_by_r().items()}
    names.update({float(result.settings["horizon"]): "horizon", 1.0: "scri"})
    # From scri inward, so that what an observer sees is solid.
    keys, places = ["l"] + ["m"] * ("m" in result), np.unique(result["R"])[::-1]
    modes = sorted(set(zip(*(result[key] for key in keys))))
    styles = {R: _line_style(index) for index, R in enumerate(places)}
    for mode, colour in zip(modes, _colours(len(modes))):
        own = dict(zip(keys, mode))
        for R in dict.fromkeys(result.select(**own)["R"]):
            label = "".join(f"${key}={value:g}$, " for key, value in own.items())
            style = dict(label=label + names.get(R, f"$R={R:g}$"), color=colour)
            yield dict(style, linestyle=styles[R]), result.select(**own, R=R)


def waveform(result: Rows, axes: Any) -> Any:
    axes = _prepare(result, axes, "re", "Run.evolve")
    for style, rows in _curves(result):
        size = np.hypot(rows["re"], rows["im"])
        axes.semilogy(rows["T"], np.where(size > 0, size, np.nan), linewidth=1.2, **style)
    T = result["T"]
    if len(T) > 2 and T.min() > 0 and np.median(T) < 0.2 * T.max():
        axes.set_xscale("log")
    elif len(T) > 0:
        # Before the pulse arrives, a mode is far below anything of interest.
        late = np.hypot(result["re"], result["im"])[T >= 0.8 * T.max()]
        if np.any(late > 0):
            top = np.hypot(result["re"], result["im"]).max()
            axes.set_ylim(np.quantile(late[late > 0], 0.02) / 10, 3 * top)
    return _finish(axes, "$T$", rf"$|{_field(result)}_l^m|$")


def power_index(result: Rows, axes: Any) -> Any:
    axes = _prepare(result, axes, "lpi", "Run.tail")
    ends = []
    for style, rows in _curves(result):
        late = rows["T"] > 0
        axes.semilogx(rows["T"][late], rows["lpi"][late], linewidth=1.2, **style)
        ends += [end for end in rows["lpi"][-1:] if np.isfinite(end)]
    if ends:
        # The index swings without bound wherever a mode passes through zero.
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, min(ends) - 3), min(high, max(ends) + 1.5))
    return _finish(axes, "$T$", rf"$d\ln|{_field(result)}|\,/\,d\ln T$")


def balance(result: Rows, axes: Any, quantity: str) -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    axes = _prepare(result, axes, f"{quantity}_scri", "Run.balance")
    for suffix, label, style in (("", "outside the hole", "-"),
                                 ("_horizon", "through the horizon", "--"),
                                 ("_scri", "through scri", "-."),
                                 ("_work", "from the source", ":")):
        if quantity + suffix in result:
            axes.plot(result["T"], result[quantity + suffix], style, label=label)
    return _finish(axes, "$T$", f"${symbol}$")


def density(result: Rows, axes: Any, quantity: str) -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    axes = _prepare(result, axes, f"{quantity}_density", "Run.density")
    times = dict.fromkeys(result["T"])
    for T, colour in zip(times, _colours(len(times))):
        rows = result.select(T=T)
        axes.plot(rows["R"], rows[f"{quantity}_density"], color=colour, label=f"$T={T:g}$")
    return _finish(axes, "$R$", f"$d{symbol}/dR$")


def spectrum(result: Rows, axes: Any) -> Any:
    axes = _prepare(result, axes, "amplification", "Run.scatter")
    modes = np.unique(result["l"])
    for l, colour in zip(modes, _colours(len(modes))):
        rows = result.select(l=l)
        order = np.argsort(rows["omega"])
        omega, Z = rows["omega"][order], rows["amplification"][order]
        style = dict(color=colour, marker="o" if len(Z) < _FEW_POINTS else None)
        axes.plot(omega, Z, label=f"$l={l}$", **style)
        gain, largest = np.nanmax(Z), np.nanmax(abs(result["amplification"]))
        if 0 < gain < _VISIBLE_GAIN * largest:
            power = math.floor(math.log10(largest) - math.log10(gain))
            shown = np.where(Z >= 0, Z / gain * 10**(math.log10(gain) + power), np.nan)
            axes.plot(omega, shown, "--", label=rf"$l={l}$, gain $\times 10^{{{power}}}$", **style)
    return _finish(axes, r"$\omega$", r"$E_\mathrm{out}/E_\mathrm{in}-1$")
