"""Pictures of columns against time, radius or frequency."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._native import choose
from ..spectral import QUANTITIES
from .canvas import (Rows, colours, curves, field_symbol, finish, in_units, panels, require, sizes,
                     values_of)

_SYMBOLS = ("E", "J")
_FEW_POINTS = 20  # Fewer are marked.
_VISIBLE_GAIN = 0.1  # Of the largest factor. A smaller one is drawn magnified too.


def _marker(count: int) -> str | None:
    return "o" if count < _FEW_POINTS else None


def waveform(result: Rows, axes: Any) -> Any:
    require(result, "lpi", "Run.evolve")
    axes = panels(axes)
    for style, rows in curves(result):
        axes.semilogy(rows["T"], sizes(values_of(rows)), linewidth=1.2, markersize=3,
                      marker=_marker(len(rows["T"])), **style)
    T, size = result["T"], abs(values_of(result))
    if len(T) > 2 and T.min() > 0 and np.median(T) < 0.2 * T.max():
        axes.set_xscale("log")
    elif len(T) > 0:
        # Before the pulse arrives, a mode is far below anything of interest.
        late = size[T >= T.max() - 0.2 * np.ptp(T)]
        if np.any(late > 0):
            axes.set_ylim(np.quantile(late[late > 0], 0.02) / 10, 3 * size.max())
    return finish(result, axes, in_units(result, "T"), rf"$|{field_symbol(result)}_l^m|$")


def power_index(result: Rows, axes: Any) -> Any:
    require(result, "lpi", "Run.tail")
    axes, ends = panels(axes), []
    for style, rows in curves(result):
        late = rows["T"] > 0
        axes.semilogx(rows["T"][late], rows["lpi"][late], linewidth=1.2, **style)
        ends += [end for end in rows["lpi"][-1:] if np.isfinite(end)]
    if ends:
        # The index swings without bound wherever a mode passes through zero.
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, min(ends) - 3), min(high, max(ends) + 1.5))
    return finish(result, axes, in_units(result, "T"),
                  rf"$d\ln|{field_symbol(result)}|\,/\,d\ln T$")


def polarizations(result: Rows, axes: Any) -> Any:
    axes = panels(axes)
    for name, symbol in ("plus", "+"), ("cross", r"\times"):
        axes.plot(result["T"], result[name], linewidth=1.2, label=f"$h_{symbol}$")
    return finish(result, axes, in_units(result, "T"), r"$r h/\mu$")


def constants(result: Rows, axes: Any) -> Any:
    axes = panels(axes)
    for style, rows in curves(result, ("l", "constant")):
        axes.plot(rows["T"], abs(values_of(rows)), marker=_marker(len(rows["T"])), **style)
    return finish(result, axes, in_units(result, "T"), "modulus of the constant")


def balance(result: Rows, axes: Any, quantity: str = "energy") -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    require(result, f"{quantity}_scri", "Run.balance")
    axes = panels(axes)
    for suffix, label, style in (("", "outside the hole", "-"),
                                 ("_horizon", "through the horizon", "--"),
                                 ("_scri", "through scri", "-."),
                                 ("_work", "from the source", ":")):
        if quantity + suffix in result:
            axes.plot(result["T"], result[quantity + suffix], style, label=label,
                      marker=_marker(result.rows), markersize=3)
    return finish(result, axes, in_units(result, "T"), f"${symbol}$")


def density(result: Rows, axes: Any, quantity: str = "energy") -> Any:
    symbol = _SYMBOLS[choose("quantity", quantity, QUANTITIES)]
    require(result, f"{quantity}_density", "Run.density")
    axes, times = panels(axes), dict.fromkeys(result["T"])
    for T, colour in zip(times, colours(len(times))):
        rows = result.select(T=T)
        axes.plot(rows["R"], rows[f"{quantity}_density"], color=colour, label=f"$T={T:g}$")
    return finish(result, axes, "$R$", f"$d{symbol}/dR$")


def orbit_flux(result: Rows, axes: Any) -> Any:
    axes = panels(axes)
    for colour, (style, rows) in zip(colours(2), curves(result, ())):
        m = rows["m"] if "m" in rows else np.array([float(result.settings["m"])])
        power = rows["power"]
        for sign, face, words in (1, colour, "leaves"), (-1, "none", "is drawn from the hole"):
            own = np.isfinite(m) & (sign * power > 0)
            if own.any():
                axes.semilogy(m[own], abs(power[own]), "o", color=colour, markerfacecolor=face,
                              label=style["label"] + f",\nwhere it {words}" * (sign < 0))
    axes.locator_params("x", integer=True, min_n_ticks=1)
    return finish(result, axes, "$m$", r"$|dE/dt|$ for a unit mass or charge")


def spectrum(result: Rows, axes: Any) -> Any:
    require(result, "amplification", "Run.scatter")
    axes, modes = panels(axes), np.unique(result["l"])
    for l, colour in zip(modes, colours(len(modes))):
        rows = result.select(l=l)
        order = np.argsort(rows["omega"])
        omega, Z = rows["omega"][order], rows["amplification"][order]
        style = dict(color=colour, marker=_marker(len(Z)))
        axes.plot(omega, Z, label=f"$l={l}$", **style)
        gain, largest = np.nanmax(Z), np.nanmax(abs(result["amplification"]))
        if 0 < gain < _VISIBLE_GAIN * largest:
            power = math.floor(math.log10(largest) - math.log10(gain))
            shown = np.where(Z >= 0, Z / gain * 10**(math.log10(gain) + power), np.nan)
            axes.plot(omega, shown, "--", label=rf"$l={l}$, gain $\times 10^{{{power}}}$", **style)
    return finish(result, axes, in_units(result, r"\omega", -1),
                  r"$E_\mathrm{out}/E_\mathrm{in}-1$")
