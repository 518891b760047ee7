"""Pictures of fits against time."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import ArgumentError
from .canvas import (TALL, Columns, Rows, colours, curves, field_symbol, finish, in_units, panels,
                     require, same_signal, sizes, values_of)

_MARKS = 40  # On the curve of a fit.
_FEW_SIGNALS = 2  # More would hide each other's oscillations, and show their moduli instead.
_MARGIN = 0.25  # Of the window, on either side.
_NEEDS_SIGNAL = ("this plot needs the signal, which HDF5 keeps and CSV does not; write a file that "
                 "ends in .h5")


def _sum_of_terms(terms: Columns, start: float, T: Any, is_real: bool) -> Any:
    omega = values_of(terms, "omega_")
    total = np.exp(-1j * np.outer(T - start, omega)) @ values_of(terms, "amplitude_")
    # The fit to a real signal lists one of each conjugate pair.
    return 2 * total.real if is_real and np.all(omega.real > 0) else total


def ringdown(result: Rows, axes: Any) -> Any:
    require(result, "amplitude_uncertainty" if "omega_re" in result else "omega_re",
            "a ringdown fit")
    history = result.part("history")
    if history is None:
        raise ArgumentError(f"{_NEEDS_SIGNAL}, or draw the frequencies")
    upper, lower = axes = panels(axes, TALL, nrows=2, sharex=True,
                                 gridspec_kw={"height_ratios": (2, 1)})
    start, end = (float(result.settings[name]) for name in ("start", "until"))
    signals = list(curves(history))
    part: Any = (np.abs if len(signals) > _FEW_SIGNALS else
                 np.real if history["re"].any() else np.imag)
    for style, rows in signals:
        terms, margin = same_signal(result, rows), _MARGIN * (end - start)
        shown = (rows["T"] >= start - margin) & (rows["T"] <= end + margin)
        T, values = rows["T"][shown], values_of(rows)[shown]
        upper.semilogy(T, sizes(part(values)), linewidth=1, **style)
        own_start = terms["start"][0] if "start" in terms else start
        inside = (T >= own_start) & (T <= end)
        fit = _sum_of_terms(terms, own_start, T[inside], not values.imag.any())
        upper.semilogy(T[inside], sizes(part(fit)), "o", color=style["color"], markersize=3.5,
                       markerfacecolor="none", markevery=max(len(fit) // _MARKS, 1))
        lower.semilogy(T[inside], sizes(values[inside] - fit), linewidth=1, **style)
    upper.plot([], [], "ko", markersize=3.5, markerfacecolor="none", label="fit")
    for each in axes:
        each.axvspan(start, end, color="0.94", zorder=0, label="window")
    name = "" if part is np.abs else rf"\mathrm{{{'Re' if part is np.real else 'Im'}}}\,"
    finish(result, upper, None, f"$|{name}{field_symbol(result)}|$")
    finish(result, lower, in_units(result, "T"), "|signal − fit|", legend=False)
    return axes


def amplitudes(result: Rows, axes: Any) -> Any:
    require(result, "mismatch" if "mode_n" in result else "mode_n", "a fit of given modes")
    axes, scan = panels(axes), result.part("scan") or result
    for style, rows in curves(scan, ("l", "mode_l", "mode_n", "mirror")):
        size, error = abs(values_of(rows, "amplitude_")), rows["amplitude_uncertainty"]
        if len(size) == 1:
            axes.errorbar(rows["start"], size, error, marker="o", **style)
            continue
        axes.plot(rows["start"], sizes(size), linewidth=1.2, **style)
        axes.fill_between(rows["start"], size - error, size + error, color=style["color"],
                          where=error < size, alpha=0.2, linewidth=0)
    axes.set_yscale("log")
    reported = abs(values_of(result, "amplitude_"))
    if scan is not result and np.any(reported > 0):
        # An overtone that has faded is carried back with its noise, by many decades.
        axes.set_ylim(reported[reported > 0].min() / 30, 30 * reported.max())
    start = float(result.settings["start"])
    axes.axvline(start, color="0.5", linewidth=0.8, label="start of the table")
    return finish(result, axes, "start of the fit, " + in_units(result, "T"),
                  f"$|A|$, carried to $T={start:.6g}$")


def remnant(result: Rows, axes: Any) -> Any:
    require(result, "chi", "the fit of a remnant")
    axes, scan = panels(axes, TALL, nrows=2, sharex=True), result.part("scan") or result
    signals = list(curves(scan))
    counts = np.unique(scan["overtones"][np.isfinite(scan["overtones"])])
    for each, name in zip(axes, ("mass", "chi")):
        for style, rows in signals:
            prefix = f"{style['label']}, " * (len(signals) > 1)
            for count, colour in zip(counts, colours(len(counts))):
                own = rows["overtones"] == count
                each.plot(rows["start"][own], rows[name][own], marker=".", linewidth=1,
                          **dict(style, color=colour, label=f"{prefix}overtones: {count:g}"))
        # The rows of a scan that was written by itself hold no verdict on the whole.
        if scan is not result or result.rows == len(signals):
            each.errorbar(result["start"], result[name], result[f"{name}_uncertainty"], fmt="ks",
                          capsize=3, zorder=3, label="reported")
        each.ticklabel_format(useOffset=False)
    finish(result, axes[0], None, "$M$")
    finish(result, axes[1], "start of the fit, " + in_units(result, "T"), r"$\chi=a/M$",
           legend=False)
    return axes


def _verdict(fit: Columns) -> str:
    exponent, status = fit["exponent"][0], fit["status"][0]
    turning = fit["exponent_im"][0] if "exponent_im" in fit else 0
    power = f"{-exponent:.3f}" + f"{-turning:+.3f}i" * bool(turning)
    law = f"$T^{{{power}}}$" if np.isfinite(exponent) else ""
    return law if status == "settled" else f"{law} ({status})".strip()


def tail(result: Rows, axes: Any) -> Any:
    require(result, "exponent", "Run.tail")
    if "region" in result:
        raise ArgumentError("the paper's tables have no picture; draw one case from Run.tail")
    history = result.part("history")
    if not history and "until" not in result.settings and np.isnan(result["settling_time"]).all():
        raise ArgumentError(_NEEDS_SIGNAL)
    axes = panels(axes)
    for style, fit in curves(result, ("l", "quantity")):
        style["label"] += f": {_verdict(fit)}"
        rows = same_signal(history, fit) if history else None
        if rows is None:
            # Without its signal, a law is drawn from where it holds.
            end = float(result.settings.get("until", np.nan))
            settled = fit["settling_time"][0]
            T = np.geomspace(np.fmin(settled, end / 3), end if end > 0 else 10 * settled, _MARKS)
        else:
            T, late = rows["T"][rows["T"] > 0], values_of(rows)[rows["T"] > 0]
            axes.loglog(T, sizes(late), linewidth=1.2, **style)
            T = np.geomspace(T[0], T[-1], _MARKS // 2) if len(T) else T
            style = dict(color=style["color"], linestyle="none", marker="o", markersize=3.5,
                         markerfacecolor="none")
        axes.loglog(T, sizes(fit["amplitude"][0] * T**-fit["exponent"][0]), **style)
    if history:
        axes.plot([], [], "ko", markersize=3.5, markerfacecolor="none", label="fitted power law")
    size = "flux" if "quantity" in result else f"${field_symbol(result)}$"
    return finish(result, axes, in_units(result, "T"),
                  f"|{size}|" if history else f"fitted power law of |{size}|")
