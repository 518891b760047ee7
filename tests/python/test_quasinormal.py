"""The frequencies of the library's own runs against Leaver's."""

import random

import h5py
import leaver
import numpy as np
import pytest
from conftest import command, table

import kerrtail

NEIGHBOURS = 8  # The spin mixes the modes up to so far above l into it, measurably.


def mixed_into(a, l, m, s=0):
    every = range(max(abs(m), abs(s)), l + NEIGHBOURS + 1)
    return [k for k in every if s or (k - l) % 2 == 0] if a else [l]


def audit(a, l, m, overtones, start=None, end=None, **options):
    """The terms that were listed, those that are no frequency, and the overtones that were not."""
    run = kerrtail.Run(spin=a, m=m, lprime=l, threads=2, **options)
    rows = run.ringdown(start=start, end=end)
    listed = dict(zip(rows["omega_re"] + 1j * rows["omega_im"], rows["uncertainty"]))
    wrong, s = [], -abs(run.spin_weight)
    for omega, error in listed.items():
        truth = leaver.nearest(a, mixed_into(a, l, m, s), m, complex(omega), error, s)
        if truth is None or abs(truth - omega) > error:
            wrong.append(omega)
    missed = [n for n in range(overtones + 1) if not any(
        abs(leaver.frequency(a, l, m, n, s) - omega) <= error for omega, error in listed.items())]
    return listed, wrong, missed


@pytest.mark.parametrize("a, l, m, omega", [
    (0, 2, 0, 0.4836438722 - 0.0967587760j), (0.5, 1, -1, 0.2615722128 - 0.0965054592j),
    (0.9999, 2, 2, 0.993233673196 - 0.003525333065j)])
def test_the_solver_gives_published_values(a, l, m, omega):
    assert abs(leaver.frequency(a, l, m, 0) - omega) < 1e-9


@pytest.mark.parametrize("a, l, m, overtones, options", [
    (0, 0, 0, 0, {}), (0.3, 1, -1, 2, {}), (0.7, 2, 2, 2, {"data": 2}),
    (0.9, 2, 2, 1, {"precision": "double"}), (0.99, 3, -2, 2, {}),
    (0.6, 2, 1, 0, {"cells": 256, "modes": 2, "data": 4}),
    (0.43767, 1, 1, 0, {"start": 67.03941160070596, "end": 104.64197324932535}),
    pytest.param(0.99, 6, 2, 0, {"modes": 3}, marks=pytest.mark.full),
    pytest.param(0.83, 3, 1, 2, {"spin_weight": 2}, marks=pytest.mark.full),
    pytest.param(0.99, 2, 1, 2, {"spin_weight": -1, "data": 2}, marks=pytest.mark.full),
    pytest.param(0.99, 2, 1, 2, {"spin_weight": -1, "data": 1}, marks=pytest.mark.full),
    pytest.param(0.999, 6, 3, 2, {}, marks=pytest.mark.full)])
def test_every_term_is_a_frequency(a, l, m, overtones, options):
    assert audit(a, l, m, overtones, **options)[1:] == ([], [])


@pytest.mark.full
@pytest.mark.parametrize("flags, omega", [
    ("--spin 0.9999", 0.993233673196 - 0.003525333065j),
    ("--spin 0.999 --until 1500", 0.978023339138 - 0.010979645127j)])
def test_a_long_lived_mode_comes_first(flags, omega):
    first = table(command(f"ringdown --m 2 --at scri {flags}").stdout).iloc[0]
    assert abs(first.omega_re + 1j * first.omega_im - omega) <= first.uncertainty < 1e-9
    assert first.status == "settled" and first.unexplained < 0.01


def test_an_empty_fit_says_why():
    done = command("ringdown --spin 0 --l 0,2 --at scri")
    assert set(table(done.stdout).l) == {0}
    for text in done.stdout, done.stderr, repr(kerrtail.Run(spin=0).ringdown("scri", l=2)):
        assert "l = 2, R = " in text and "the data never excite l = 2" in text
    command("ringdown --from 3000 --until 3200 --at scri --output late.h5")
    with h5py.File("late.h5") as file:
        assert len(file["series/omega_re"]) == file["fits/terms"][0] == 0
        assert b"like a tail" in file["fits/message"][0]


def test_the_terms_rebuild_the_signal_at_many_radii():
    radii = np.linspace(0.65, 1, 12)
    rows = kerrtail.Run(mass=2, spin=1, m=1, lprime=1).ringdown(radii)
    start = float(rows.settings["start"])
    for R, unexplained in zip(radii, rows.part("fits")["unexplained"]):
        terms, signal = rows.select(R=R), rows.part("history").select(R=R)
        phases = np.outer(signal["T"] - start, terms["omega_re"] + 1j * terms["omega_im"])
        rebuilt = np.exp(-1j * phases) @ (terms["amplitude_re"] + 1j * terms["amplitude_im"])
        values = signal["re"] + 1j * signal["im"]
        left = np.linalg.norm(values - rebuilt) / np.linalg.norm(values)
        assert left == pytest.approx(unexplained, rel=1e-3)


@pytest.mark.parametrize("a, l, m, data, start, end", [
    (0, 2, 1, 1, 60.98, 93.72), (0.60571, 3, -1, 2, 68.86, 99.57), (0.91894, 1, 1, 2, 57.5, 171.9)])
def test_a_clean_series_is_not_taken_for_complete(a, l, m, data, start, end):
    """A fit of a user's own simulation is not told that a tail and more overtones lie below."""
    run = kerrtail.Run(spin=a, m=m, lprime=l, data=data)
    rows = run.ringdown("scri", start=start, end=end).part("history")
    fit = kerrtail.Ringdown(kerrtail.Signal(rows["T"], rows["re"] + 1j * rows["im"]), start, end)
    assert len(fit) >= 4
    for omega, error in map(fit.frequency, range(len(fit))):
        assert abs(leaver.nearest(a, mixed_into(a, l, m), m, omega, error) - omega) <= error


def moderate(rng):
    l = rng.randint(0, 4)
    a = rng.choice([0, 0.99, rng.uniform(0.9, 0.99)] + 7 * [rng.uniform(0, 0.99)])
    return a, l, rng.randint(-l, l), 2 if l else 0


def near_extremal(rng):
    l = rng.randint(0, 4)
    return 1 - 10**rng.uniform(-4, -2), l, rng.choice([l, rng.randint(-l, l)]), 0


@pytest.mark.full
@pytest.mark.parametrize("draw, count, s", [(moderate, 200, 0), (near_extremal, 30, 0),
                                            *[(moderate, 8, s) for s in (-2, -1, 1, 2)]])
def test_a_seeded_sweep(draw, count, s):
    rng, terms, faults = random.Random(2026 + s), 0, []
    for _ in range(count):
        case, data = draw(rng), rng.randint(1, 2)
        case = case[0], max(case[1], abs(s)), *case[2:]
        listed, wrong, missed = audit(*case, data=data, spin_weight=s)
        terms += len(listed)
        faults += [(case, data, wrong, missed)] * bool(wrong or missed)
    print(f"{count} runs, {terms} frequencies, {len(faults)} runs with one wrong or missed")
    assert faults == []
