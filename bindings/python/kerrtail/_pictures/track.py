"""The picture of a worldline beside its waves."""

from __future__ import annotations

import math
import os
import re
from typing import Any

import numpy as np

from ..background import Background
from ..errors import ArgumentError, MismatchError
from ..worldline import Worldline
from .canvas import Rows, curves, field_symbol, finish, in_units, matplotlib, panels, require

_SETTINGS = ("orbit", "geodesic", "samples")  # A point's result has one of these.

_POINTS_PER_M, _LEAST_POINTS, _MOST_POINTS = 4, 2000, 200_000
_FEW_MODES = 3  # More are drawn as moduli.
_SIZE = (10.5, 3.9)


def is_at_hand(result: Rows) -> bool:
    """Whether the settings give the worldline."""
    return ("orbit" in result.settings or "geodesic" in result.settings
            or os.path.isfile(result.settings.get("trajectory", "")))


def _trajectory(hole: Background, settings: dict[str, str]) -> Worldline:
    path = settings["trajectory"]
    columns = re.findall(r"(?:^|, )(t|r|phi|theta): (\d+)", settings["columns"])
    line = Worldline.from_file(hole, path, map("=".join, columns))
    crossing = float(settings.get("horizon_crossing", math.nan))
    if not np.isclose(line.horizon_T, crossing, equal_nan=True):
        raise MismatchError(f"{path} is no longer the trajectory of this result: it crosses the "
                            f"horizon at T = {line.horizon_T:g}, and that one at {crossing:g}")
    return line


def _worldline_of(result: Rows) -> Worldline | None:
    """That of the settings. Samples are not among them, but the name of their file may be."""
    settings = result.settings
    kind = next((name for name in _SETTINGS if name in settings), None)
    if kind is None or (kind == "samples" and "trajectory" not in settings):
        return None
    hole = Background(float(settings["mass"]), float(settings["spin"]))
    if kind == "samples":
        return _trajectory(hole, settings)
    numbers = {name: float(value) for name, value in
               (item.split("=") for item in settings[kind].split(","))}
    make: Any = (Worldline.geodesic if kind == "geodesic" else
                 Worldline.orbit if "p" in numbers else Worldline.circle)
    return make(hole, **numbers)  # type: ignore[no-any-return]


def _draw_path(result: Rows, line: Worldline, axes: Any) -> None:
    """From above, over the times of the rows. A dot marks its start."""
    hole, (first, last) = line.background, (result["T"].min(), result["T"].max())
    count = np.clip(_POINTS_PER_M * (last - first) / hole.mass, _LEAST_POINTS, _MOST_POINTS)
    r, theta, phi = line.position(np.linspace(first, last, int(count)))
    x, y = r * np.sin(theta) * np.cos(phi), r * np.sin(theta) * np.sin(phi)
    axes.plot(x, y, color="0.3", linewidth=0.7)
    axes.plot(x[0], y[0], "o", color="0.3", markersize=4)
    _, horizon = hole.to_ingoing(0, "horizon")
    axes.add_patch(matplotlib().Circle((0, 0), horizon, color="black", zorder=3))
    reach = 1.06 * max(abs(x).max(), abs(y).max(), 2 * horizon)
    axes.set(aspect="equal", xlim=(-reach, reach), ylim=(-reach, reach))
    finish(result, axes, in_units(result, "x"), in_units(result, "y"), legend=False)


def worldline(result: Rows, axes: Any, line: Worldline | None = None) -> Any:
    require(result, "lpi", "Run.evolve")
    line = line or _worldline_of(result)
    if line is None:
        raise ArgumentError("this result does not hold a worldline; give the one that drove it")
    left, right = axes = panels(axes, _SIZE, ncols=2, gridspec_kw={"width_ratios": (1, 1.9)})
    _draw_path(result, line, left)
    modes, symbol = list(curves(result)), field_symbol(result) + "_l^m"
    for style, rows in modes:
        if len(modes) > _FEW_MODES:
            right.semilogy(rows["T"], np.hypot(rows["re"], rows["im"]), linewidth=1, **style)
        else:
            right.plot(rows["T"], rows["re"], linewidth=1, **style)
    if result["T"].min() <= line.horizon_T <= result["T"].max():
        right.axvline(line.horizon_T, color="0.5", linewidth=0.8, label="crosses the horizon")
    size = f"$|{symbol}|$" if len(modes) > _FEW_MODES else rf"$\mathrm{{Re}}\,{symbol}$"
    finish(result, right, in_units(result, "T"), size + " for a unit mass or charge")
    return axes
