"""What all pictures share: figures, units, colours and legends."""

from __future__ import annotations

import importlib
import math
import textwrap
from typing import Any, Iterator, Protocol, Sequence

import numpy as np

from ..errors import ArgumentError, UnavailableError

SIZE = (7.6, 4.4)  # In inches, with space for one column of a legend.
TALL = (7.6, 5.6)
_CYCLE = 10  # The colours of matplotlib's own cycle.
_LEGEND_ROWS_PER_INCH = 4.6
_LEGEND_INCHES = 1.9  # Of each further column.
_MOST_ENTRIES = 80  # A longer legend names only some, evenly spread.
_LABEL_POINTS = (26, 11)  # The space that a short label takes.

Columns = dict[str, Any]


class Rows(Protocol):
    """What a picture asks of a result."""

    settings: dict[str, str]
    rows: int

    def __contains__(self, column: object) -> bool: ...

    def __getitem__(self, column: str) -> Any: ...

    def select(self, **keys: Any) -> Columns: ...

    def part(self, name: str) -> Rows | None: ...

    def _place_names(self) -> dict[float, str]: ...


def matplotlib(module: str = "pyplot") -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError:
        raise UnavailableError("pictures need the package matplotlib; install it") from None


def require(result: Rows, column: str, source: str) -> None:
    if column not in result:
        raise ArgumentError(f"this plot needs the column {column!r}, which {source} gives")


def panels(given: Any, size: tuple[float, float] = SIZE, **layout: Any) -> Any:
    """The caller's axes, or those of a new figure, which a legend may widen."""
    if given is not None:
        return given
    figure, axes = matplotlib().subplots(figsize=size, layout="constrained", **layout)
    figure.set_gid("kerrtail")
    return axes


def in_units(result: Rows, symbol: str, power: int = 1) -> str:
    """The label of a time or length (power 1), or of a frequency (-1)."""
    mass = result.settings.get("mass")
    if mass is None:
        return f"${symbol}$, in the units of the series"
    if float(mass) != 1:
        return f"${symbol}$, for $M={float(mass):g}$"
    return f"${symbol}/M$" if power > 0 else rf"$M\,{symbol}$"


def field_symbol(result: Rows) -> str:
    if "strain" in result.settings:
        return "r h"
    order = int(result.settings.get("derivative", 0))
    return ("", r"\partial_r ", rf"\partial_r^{order} ")[min(order, 2)] + r"\psi"


def finish(result: Rows, axes: Any, x: str | None, y: str, legend: bool = True) -> Any:
    """Labels the axes, puts the legend beside them, and shows the result's warning."""
    axes.set(xlabel=x, ylabel=y)
    figure, (lines, names) = axes.figure, axes.get_legend_handles_labels()
    if legend and lines:
        stride = math.ceil(len(lines) / _MOST_ENTRIES)
        entries = len(lines[::stride])
        inches = figure.get_figheight() * axes.get_position().height / 0.77
        columns = math.ceil(entries / max(int(inches * _LEGEND_ROWS_PER_INCH), 1))
        axes.legend(lines[::stride], names[::stride], loc="upper left", bbox_to_anchor=(1.01, 1),
                    borderaxespad=0, frameon=False, fontsize="small", handlelength=3.5,
                    ncol=columns, title=f"one curve in {stride}" if stride > 1 else None)
        if figure.get_gid() == "kerrtail":
            figure.set_figwidth(figure.get_figwidth() + _LEGEND_INCHES * (columns - 1))
    if legend and (warning := result.settings.get("warning")):
        axes.set_title(textwrap.fill(warning.replace("$", ""), 75, max_lines=2), loc="left",
                       color="C3", fontsize="small")
    return axes


def line_style(index: int) -> Any:
    """Solid, dashed, dotted, and then a dash with ever more dots."""
    return ("-", (0, (5, 2)), (0, (1, 1.5)))[index] if index < 3 else (
        0, (6, 1.5) + (1, 1.5) * (index - 2))


def colours(count: int) -> list[Any]:
    if count <= _CYCLE:
        return [f"C{index}" for index in range(count)]
    return list(matplotlib().get_cmap("turbo")(np.linspace(0.05, 0.95, count)))


def mode_name(l: float, n: float, mirror: float) -> str:
    return f"{l:g}:{n:g}{'m' * int(mirror)}"


def _label(keys: Columns) -> list[str]:
    words = [f"${name}={keys[name]:g}$" for name in ("l", "m") if name in keys]
    words += [keys[name] for name in ("quantity", "constant") if name in keys]
    if "mode_l" in keys:
        words.append("mode " + mode_name(keys["mode_l"], keys["mode_n"], keys["mirror"]))
    return words


def curves(result: Rows, by: Sequence[str] = ("l", "m")) -> Iterator[tuple[Columns, Columns]]:
    """The style and the rows of each: a colour for each mode, and a line style for each place."""
    keys, names = [key for key in by if key in result], result._place_names()
    modes = sorted(set(zip(*(result[key] for key in keys)))) if keys else [()]
    # From scri inward, so that what an observer sees is solid.
    places = list(np.unique(result["R"])[::-1]) if "R" in result else []
    # Among many colours neighbours look alike. Dashes tell them apart, unless places need those.
    by_dashes = len(modes) > _CYCLE and len(places) == 1
    for index, (mode, colour) in enumerate(zip(modes, colours(len(modes)))):
        own = dict(zip(keys, mode))
        if not places:
            yield dict(label=", ".join(_label(own)) or "series", color=colour), result.select(**own)
        for R in dict.fromkeys(result.select(**own).get("R", [])):
            name = names.get(R, f"R={R:g}")
            label = ", ".join([*_label(own), f"${name}$" if "=" in name else name])
            dashes = line_style(index % 4 if by_dashes else places.index(R))
            yield dict(label=label, color=colour, linestyle=dashes), result.select(**own, R=R)


def same_signal(result: Rows, rows: Columns) -> Columns:
    """The rows of `result` that have the l and the place of some others."""
    return result.select(**{key: rows[key][0] for key in ("l", "R") if key in rows})


def values_of(rows: Any, prefix: str = "") -> Any:
    return rows[prefix + "re"] + 1j * rows[prefix + "im"]


def sizes(values: Any) -> Any:
    """For a logarithmic axis."""
    return np.where(abs(values) > 0, abs(values), np.nan)


def annotate(axes: Any, points: Sequence[tuple[complex, str]]) -> None:
    """Names points of the complex plane, in order, but none on top of an earlier name."""
    axes.figure.draw_without_rendering()
    taken: list[Any] = []
    for point, text in points:
        where = axes.transData.transform((point.real, point.imag)) * 72 / axes.figure.dpi
        if not any(np.all(abs(where - other) < _LABEL_POINTS) for other in taken):
            taken.append(where)
            axes.annotate(text, (point.real, point.imag), (0, 6), textcoords="offset points",
                          ha="center", fontsize="small").set_in_layout(False)
