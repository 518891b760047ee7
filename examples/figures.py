"""Draws the figures of Racz and Toth from our own runs, and some that go past them.

    python3 examples/figures.py DIRECTORY [NAME ...] [--quick]
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import Any, Callable

import matplotlib.pyplot as plt
import numpy as np

import kerrtail
from inspiral import trajectory

THREADS = min(os.cpu_count() or 1, 4)
RADII = (0.58, 0.8, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995, 0.997, 0.998, 1.0)


def case(lprime: int, data: int = 2, m: int = 0, **options: Any) -> kerrtail.Run:
    return kerrtail.Run(spin=0.5, m=m, lprime=lprime, data=data, threads=THREADS, **options)


def slices(figure: Any, quick: bool) -> None:
    """Figure 1: the slices, in a conformal diagram of the exterior and the interior."""
    hole, axes = kerrtail.Background(1, 0.5), figure.subplots()
    gravity, horizon = hole.surface_gravity, hole.horizon

    def draw(T: list[float], R: Any, **style: Any) -> None:
        tau, r = np.array([hole.to_ingoing(*point) for point in zip(T, R)]).T
        t = np.array([hole.to_boyer_lindquist(*point)[0] for point in zip(T, R)])
        v = tau + r
        # Kruskal's coordinates, flattened so that many slices can be told apart.
        V = np.arctan(np.arcsinh(np.exp(np.minimum(gravity * v, 600))) / 3)
        U = np.arctan(np.arcsinh(np.exp(np.minimum(gravity * (v - 2 * t), 600))) / 3)
        U *= np.sign(horizon - R)
        axes.plot(V - U, V + U, **style)

    R = np.concatenate([horizon - np.geomspace(0.3, 1e-9, 200),
                        horizon + np.geomspace(1e-9, 0.05, 200),
                        1 - np.geomspace(0.35, 1e-4, 400)])
    r = [hole.to_ingoing(0, radius)[1] for radius in R]
    for time in range(-24, 25, 6):
        draw([time] * len(R), R, color="C3", linestyle="--", linewidth=1,
             label="$T$ constant" if time == 0 else None)
        draw([hole.from_ingoing(time, radius)[0] for radius in r], R, color="C0", linewidth=1,
             label=r"$\tau$ constant" if time == 0 else None)
    half = np.pi / 2
    axes.plot([0, half, 2 * half, half, 0], [0, half, 0, -half, 0], color="black")
    for x, y, text in ((0.45, 0.75, r"$\mathcal{H}_+$"), (2.45, 0.85, r"$\mathscr{I}^+$"),
                       (2.45, -0.95, r"$\mathscr{I}^-$"), (1.6, 1.65, "$i^+$"), (3.2, 0, "$i^0$")):
        axes.text(x, y, text, fontsize="large", bbox={"color": "white", "pad": 1})
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.legend(loc="lower left")


def power_index(figure: Any, quick: bool) -> None:
    """Figure 2: the local power index at eleven radii."""
    times = np.linspace(300, 400 if quick else 3000, 10 if quick else 180)
    result = case(2, tolerance=1e-4, modes=3).evolve(times, RADII)
    axes = figure.subplots()
    for R, colour in zip(RADII, plt.get_cmap("viridis")(np.linspace(0, 0.9, len(RADII)))):
        axes.plot(times, result.select(l=0, R=R)["lpi"], color=colour, label=f"$R={R:g}$")
    axes.set(xlabel="$T$", ylabel="local power index", title="Type 2, $l'=2$, $l=0$")
    figure.legend(loc="center right", fontsize="small")
    figure.get_layout_engine().set(rect=(0, 0, 0.82, 1))


def power_index_convergence(figure: Any, quick: bool) -> None:
    """Figure 3: finite differences leave the true power index later on finer grids."""
    times, axes = np.linspace(200, 220 if quick else 1200, 101), figure.subplots()
    for cells in (64, 128) if quick else (256, 512, 1024):
        result = case(4, cells=cells, modes=4, precision="dd").evolve(times, 0.9)
        axes.plot(times, result.select(l=0)["lpi"], label=f"{cells} cells")
    if not quick:
        result = case(4, tolerance=1e-5, modes=4).evolve(times, 0.9)
        axes.plot(times, result.select(l=0)["lpi"], "k:", label="elements")
    axes.set(xlim=(400, times[-1] + quick * 400), ylim=(-8, -4), xlabel="$T$",
             ylabel="local power index", title="Type 2, $l'=4$, $l=0$, $R=0.9$")
    axes.legend()


def balance_convergence(figure: Any, quick: bool) -> None:
    """Figure 4: the violation of energy conservation, scaled for fourth order."""
    times, axes = np.linspace(0, 10, 11 if quick else 201), figure.subplots()
    for level, cells in enumerate((128, 256) if quick else (1024, 2048, 4096)):
        result = case(4, cells=cells).balance(times)
        axes.plot(times, 16**level * result["delta_energy"],
                  label=rf"{cells} cells, $\times{16**level}$")
    axes.set(xlabel="$T$", ylabel=r"$\delta E$", title="Type 2, $l'=4$, $m=0$")
    axes.legend()


def energy_burst(figure: Any, quick: bool) -> None:
    """Figure 5: the energy in the burst."""
    result = case(4, tolerance=0.1 if quick else 1e-6).balance(np.linspace(0, 10, 201))
    result.plot_balance(figure.subplots()).set_title("Type 2, $l'=4$, $m=0$")


def energy_ringing(figure: Any, quick: bool) -> None:
    """Figure 6: the energy in the ringing, and what has left since T = 70."""
    times = np.linspace(70, 100, 5 if quick else 151)
    result, axes = case(4, tolerance=0.1 if quick else 1e-10).balance(times), figure.subplots()
    energy = result["energy"]
    axes.plot(times, energy / energy[0], label="outside the hole")
    for place, style in (("horizon", "--"), ("scri", "-.")):
        lost = result[f"energy_{place}"]
        axes.plot(times, (lost - lost[0]) / energy[0], style, label=f"through {place}")
    axes.set(xlabel="$T$", ylabel="$E/E(70)$", title="Type 2, $l'=4$, $m=0$")
    axes.legend()


def angular_momentum(figure: Any, quick: bool) -> None:
    """Figure 7: the angular momentum in the burst."""
    times = np.linspace(0, 5 if quick else 25, 251)
    result = case(4, m=1, tolerance=0.1 if quick else 1e-6).balance(times)
    result.plot_balance(figure.subplots(), "angmom").set_title("Type 2, $l'=4$, $m=1$")


def angular_momentum_density(figure: Any, quick: bool) -> None:
    """Figure 8: the density of angular momentum on four slices."""
    times, run = (1.025, 2.05, 4.1, 5.84), case(4, m=1, tolerance=0.1 if quick else 1e-5)
    result = run.density(times, np.linspace(run.horizon, 1, 20 if quick else 800))
    for T, axes in zip(times, figure.subplots(2, 2, sharex=True).flat):
        rows = result.select(T=T)
        axes.plot(rows["R"], rows["angmom_density"])
        axes.set_title(f"$T={T}$")
    figure.supxlabel("$R$")
    figure.supylabel("$dJ/dR$")


def waveform(figure: Any, quick: bool) -> None:
    """One mode at scri, from the burst through the ringing to the tail."""
    times = np.geomspace(5, 10 if quick else 1e5, 6000)
    result = case(2, data=1, tolerance=1e-5).evolve(times, "scri", l=2)
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    upper.loglog(times, abs(result["re"]), linewidth=0.8)
    upper.set(xlim=times[[0, -1]], ylim=(1e-21, 1e3), ylabel=r"$|\psi_2^0|$",
              title=r"The mode $l=2$ at null infinity, for $a=M/2$")
    for T, height, text in (5.7, 10, "burst"), (60, 0.03, "ringing"), (5e3, 1e-12, "tail"):
        upper.text(T, height, text)
    # The index has a pole wherever the mode changes sign.
    lower.plot(times, np.where(abs(result["lpi"] + 4) < 12, result["lpi"], np.nan), linewidth=0.8)
    lower.set(ylim=(-6.5, -1.5), yticks=(-6, -4, -2), xlabel="$T/M$", ylabel="power index")
    lower.text(0.98, 0.58, f"{result['lpi'][-1]:.4f}", ha="right", transform=lower.transAxes)
    figure.set_size_inches(8, 4.6)


def spin_weights(figure: Any, quick: bool) -> None:
    """The two gravitational spin weights on one hole: the same ringing, and different tails."""
    times = np.geomspace(5, 10 if quick else 1e4, 3000)
    for axes, s in zip(figure.subplots(1, 2, sharey=True), (-2, 2)):
        run = kerrtail.Run(spin=0.9, m=2, spin_weight=s, tolerance=1e-4, threads=THREADS)
        result = run.evolve(times, ("scri", "horizon"), l=2)
        for place in "scri", "horizon":
            rows = result.select(R=place)
            axes.loglog(times, abs(rows["re"]), linewidth=0.8,
                        label=f"{place}: $T^{{{rows['lpi'][-1]:.2f}}}$")
        axes.set(xlim=times[[0, -1]], ylim=(1e-26, 1e2), xlabel="$T/M$", title=f"$s={s:+d}$")
        axes.legend(loc="lower left")
    figure.supylabel(r"$|\mathrm{Re}\,\psi_2^2|$")
    figure.suptitle("Type 1, $l'=l=m=2$, $a=0.9$")
    figure.set_size_inches(8, 4)


def spectra(figure: Any, quick: bool) -> None:
    """Superradiance and absorption on a fast hole, for the three kinds of wave."""
    for axes, s, m in zip(figure.subplots(1, 3, sharey=True), (0, -1, -2), (1, 1, 2)):
        run = kerrtail.Run(spin=0.99, m=m, spin_weight=s, threads=THREADS)
        run.scatter([0.3, 1] if quick else None).plot_spectrum(axes)
        axes.legend(loc="upper right" if s > -2 else "lower left", fontsize="small")
        axes.set_title(f"$s={s}$, $m={m}$")
        axes.label_outer()
    figure.set_size_inches(9, 3.2)


def long_tail(figure: Any, quick: bool) -> None:
    """Three modes at the horizon and at scri, to T = 1e8."""
    result = case(0, data=1).tail(l=(0, 2, 4), until=1e4 if quick else 1e8)
    left, right = figure.subplots(1, 2)
    result.plot_waveform(left).get_legend().remove()
    result.plot_power_index(right)
    right.set_ylim(-7.7, -1.5)
    figure.set_size_inches(9, 3.8)
    figure.suptitle("Type 1, $l'=0$, $a=0.5$")


def false_plateau(figure: Any, quick: bool) -> None:
    """An index that rests at one integer for decades, and then moves to another."""
    result = case(4, data=8).tail(("horizon", 0.9, 0.97), l=4, until=1e4 if quick else 1e10)
    axes = result.plot_power_index(figure.subplots())
    for line in axes.lines:
        # The index has a pole where the mode changes sign.
        line.set_ydata(np.where(abs(line.get_ydata() + 10) < 4, line.get_ydata(), np.nan))
    axes.set(ylim=(-12.5, -8), title="Type 8, $l'=4$, $l=4$, $a=0.5$")


def merger(figure: Any, quick: bool) -> None:
    """An eccentric merger: its path, its strain, and one curve from the inspiral to the tail."""
    spin = 0 if quick else 0.7
    t, r, phi = trajectory(spin, 7.3 if quick else 5.5, 0.5, 0.1 if quick else 0.02).T
    line = kerrtail.Worldline(kerrtail.Background(1, spin), t, r, phi)
    end = round(line.horizon_T)
    run = kerrtail.Run(spin_weight=-2, m=2, source=line, strain=True, tolerance=1e-3,
                       threads=THREADS)
    T = np.concatenate([np.arange(end - 600, end + 300), end + np.geomspace(300, 1e4, 100)])
    result = run.evolve(T[:10 if quick else None], l=2)
    T, strain = result["T"] - end, result["re"] + 1j * result["im"]
    axes = figure.subplot_mosaic("ab;cc", width_ratios=(1, 2.4))
    axes["a"].plot(r * np.cos(phi), r * np.sin(phi), linewidth=0.5)
    axes["a"].add_patch(plt.Circle((0, 0), r[-1], color="black", zorder=3))
    axes["a"].set(aspect="equal", xlabel="$x/M$", ylabel="$y/M$")
    axes["b"].plot(T, strain.real, linewidth=0.8)
    axes["b"].set(xlim=(-600, 100), xlabel="$T/M$ from the crossing of the horizon",
                  ylabel=r"Re $r h_{22}/\mu$")
    axes["c"].semilogy(T, abs(strain), linewidth=1)
    axes["c"].set_xscale("symlog", linthresh=300, linscale=1.5)
    axes["c"].set(xlim=(-600, 1e4), xlabel="$T/M$ from the crossing of the horizon",
                  ylabel=r"$|r h_{22}|/\mu$")
    axes["c"].set_xticks([-300, 0, 300, 1e3, 1e4], ["−300", "0", "300", "1000", "10 000"])
    for label in (-400, 1e-2, "inspiral"), (100, 1e-2, "ringdown"), (2e3, 1e-7, "tail"):
        axes["c"].text(*label)
    figure.set_size_inches(8, 5)


def pictures(figure: Any, quick: bool) -> None:
    """Four of the pictures that a result draws of itself."""
    options: dict[str, Any] = dict(cells=32, modes=2) if quick else {}
    axes = figure.subplot_mosaic("ac;ac;bc;de;de;de")
    terms = kerrtail.Run(spin=0.7, m=2, data=4 if quick else 1, **options).ringdown("scri")
    terms.plot_ringdown((axes["a"], axes["b"]))
    axes["a"].sharex(axes["b"])
    axes["a"].tick_params(labelbottom=False)
    case(0, data=4 if quick else 1, **options).tail(l=(0, 2)).plot_tail(axes["d"])
    pulse = kerrtail.Data.gaussian(2, "r=8", 1)
    run = kerrtail.Run(spin=0.9, m=2, data=pulse, slices=257, tolerance=0.1 if quick else 1e-3)
    run.evolve([0 if quick else 8]).plot_field(axes["e"], reach=15)
    figure.set_size_inches(11.5, 7)
    terms.plot_frequencies(axes["c"])


FIGURES: dict[str, Callable[[Any, bool], None]] = {
    draw.__name__: draw for draw in (
        slices, power_index, power_index_convergence, balance_convergence, energy_burst,
        energy_ringing, angular_momentum, angular_momentum_density, waveform, spin_weights,
        spectra, long_tail, false_plateau, merger, pictures)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(FIGURES)} (default all)")
    parser.add_argument("--quick", action="store_true", help="short, coarse runs, as a test")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(FIGURES):
        parser.error(f"there is no figure {name}")
    arguments.directory.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or FIGURES:
        figure = plt.figure(figsize=(6.4, 4.2), layout="constrained")
        FIGURES[name](figure, arguments.quick)
        figure.savefig(arguments.directory / f"{name}.png", dpi=100)
        plt.close(figure)
        print(arguments.directory / f"{name}.png", flush=True)


if __name__ == "__main__":
    main()
