"""Pictures of the field in a plane through the hole."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._native import choose
from ..errors import ArgumentError
from ..modes import Modes
from .canvas import Columns, Rows, field_symbol, finish, in_units, matplotlib, panels, values_of

PLANES = ("equatorial", "meridional")
LEAST_RADII = 8

_ANGLES = np.linspace(0, 2 * math.pi, 181)
_USUAL_REACH = 20  # In M.
_ROUNDING = 1e-9  # Of the largest mode: a plane in which the field vanishes shows no noise.
_SIZE = (6, 4.6)


def has_slices(result: Rows) -> bool:
    return result.part("slices") is not None or (
        "re" in result and "R" in result and len(np.unique(result["R"])) >= LEAST_RADII)


class Plane:
    """Sums the modes of a result on a polar mesh."""

    def __init__(self, result: Rows, plane: str | None, reach: float | None) -> None:
        if not has_slices(result):
            raise ArgumentError("this plot needs the field at many radii: evolve with slices=257, "
                                f"write HDF5, or ask for at least {LEAST_RADII} radii")
        self.result, self.rows = result, result.part("slices") or result
        self.times, self.mass = np.unique(self.rows["T"]), float(result.settings["mass"])
        self.reach = _USUAL_REACH * self.mass if reach is None else reach
        self.R = np.unique(self.rows["R"])
        with np.errstate(divide="ignore"):
            r = self.mass * 2 * self.R / (1 - self.R**2)
        if not self.reach > r[0]:
            raise ArgumentError(f"reach = {reach} must be greater than the smallest r, {r[0]:.6g}")
        # The disc is filled to its edge by one more radius.
        self.count = len(r) if self.reach == math.inf else min(
            np.searchsorted(r, self.reach) + 1, np.isfinite(r).sum())
        self.radii = (self.R if self.reach == math.inf else r)[:self.count]
        self._harmonics: dict[tuple[str, int, int], Any] = {}
        self.plane = PLANES[choose("plane", plane, PLANES)] if plane else self._telling_plane()

    def _telling_plane(self) -> str:
        """A field that turns is seen from above, unless it is odd about the equator."""
        rows = self.rows.select(T=self.times[-1])
        above, beside = (abs(self._sum(rows, plane)).max() for plane in PLANES)
        is_seen = self.result.settings["m"] != "0" and above >= 0.1 * beside
        return "equatorial" if is_seen else "meridional"

    def _harmonic(self, plane: str, l: int, m: int) -> Any:
        if (plane, l, m) not in self._harmonics:
            modes = Modes(m, "both", l, spin_weight=int(self.result.settings.get("spin_weight", 0)))
            if plane == "equatorial":
                values = modes.harmonics(math.pi / 2)[-1] * np.exp(1j * m * _ANGLES)
            else:
                theta, varphi = np.arccos(np.sin(_ANGLES)), math.pi * (np.cos(_ANGLES) < 0)
                values = np.exp(1j * m * varphi) * [modes.harmonics(own)[-1] for own in theta]
            self._harmonics[plane, l, m] = values
        return self._harmonics[plane, l, m]

    def _sum(self, rows: Columns, plane: str) -> Any:
        m = rows["m"] if "m" in rows else np.full(len(rows["l"]), int(self.result.settings["m"]))
        total = np.zeros((self.count, len(_ANGLES)), complex)
        for label in set(zip(rows["l"], m)):
            own, radial = (rows["l"] == label[0]) & (m == label[1]), np.zeros(len(self.R), complex)
            radial[np.searchsorted(self.R, rows["R"][own])] = values_of(rows)[own]
            total += np.outer(radial[:self.count], self._harmonic(plane, *map(int, label)))
        return total

    def _title(self, T: float) -> str:
        return f"$T={T:g}$, {self.plane} plane"

    def show(self, mesh: Any, T: float, scale: float | None) -> None:
        rows = self.rows.select(T=T)
        values = self._sum(rows, self.plane).real
        scale = scale or max(abs(values).max(), _ROUNDING * abs(values_of(rows)).max()) or 1
        mesh.set_array(values.ravel())
        mesh.set_clim(-scale, scale)
        mesh.axes.set_title(self._title(T), loc="right")

    def draw(self, axes: Any) -> Any:
        """Gives a mesh for `show`."""
        axes = panels(axes, _SIZE)
        x, y = np.outer(self.radii, np.cos(_ANGLES)), np.outer(self.radii, np.sin(_ANGLES))
        mesh = axes.pcolormesh(x, y, 0 * x, shading="gouraud", cmap="RdBu_r", rasterized=True)
        edge, circle = min(self.reach, self.radii[-1]), matplotlib().Circle
        mesh.set_clip_path(axes.add_patch(circle((0, 0), edge, fill=False, linewidth=0.5)))
        R = float(self.result.settings["horizon"])
        horizon = R if self.reach == math.inf else self.mass * 2 * R / (1 - R * R)
        axes.add_patch(circle((0, 0), horizon, color="black"))
        axes.set(aspect="equal", xlim=(-edge, edge), ylim=(-edge, edge))
        axes.locator_params(nbins=5)
        symbol = field_symbol(self.result).replace("psi", "Psi")
        axes.figure.colorbar(mesh, cax=axes.inset_axes([1.04, 0, 0.045, 1]), format="%.1e",
                             label=rf"$\mathrm{{Re}}\,{symbol}$")
        across, up = (f"${name}$, with $R$ as the radius" if self.reach == math.inf else
                      in_units(self.result, name)
                      for name in ("xy" if self.plane == "equatorial" else "xz"))
        finish(self.result, axes, across, up)
        return mesh


def field(result: Rows, axes: Any, T: float | None = None, plane: str | None = None,
          reach: float | None = None) -> Any:
    view = Plane(result, plane, reach)
    if T is not None and T not in view.times:
        raise ArgumentError(f"T = {T} must be one of the times of the slices: "
                            + ", ".join(f"{own:.15g}" for own in view.times[:64]))
    mesh = view.draw(axes)
    view.show(mesh, view.times[-1] if T is None else T, None)
    return mesh.axes


def animation(result: Rows, axes: Any, plane: str | None = None, reach: float | None = None,
              scale: float | None = None) -> Any:
    view = Plane(result, plane, reach)
    mesh = view.draw(axes)
    view.show(mesh, view.times[0], scale)
    figure = mesh.axes.figure
    if axes is None:
        # A layout that followed the labels would shake.
        figure.get_layout_engine().set(rect=(0, 0, 0.97, 1))
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    return matplotlib("animation").FuncAnimation(
        figure, lambda T: view.show(mesh, T, scale), view.times, interval=150)
