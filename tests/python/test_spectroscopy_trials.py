"""Spectroscopy of seeded noisy signals: how often the truth is within the uncertainty."""

import itertools

import numpy as np
import pytest

import kerrtail

KINDS = ("overtones", "merger", "real", "mirror", "coloured")


def ringing(kind, seed):
    """A signal, its hole, and the amplitude at T = 0 of each of its modes."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    mass, chi = 10**rng.uniform(-1, 2), rng.uniform(-0.3, 0.98)
    s, l, m = [(-2, 2, 2), (-2, 2, 2), (-2, 3, 3), (-1, 1, 1), (-2, 3, 2), (0, 2, 2)][seed % 6]
    hole = dict(mass=mass, spin=mass * chi, spin_weight=s, m=m)
    sizes = ([1, -4.3, 11.5, -23, 33, -29, 14, -3] if kind == "merger"
             else [1, *rng.uniform(0.2, 2, rng.integers(4))])
    phases = rng.uniform(0, 2 * np.pi, len(sizes)) if kind != "merger" else seed + np.zeros(8)
    amplitudes = {(l, n): size * np.exp(1j * phases[n]) for n, size in enumerate(sizes)}
    if kind == "mirror":
        amplitudes[l, 0, "mirror"] = 10**rng.uniform(-2, -0.3)
    T = mass * np.arange(0, rng.uniform(70, 150), rng.uniform(0.2, 0.8))
    values = np.zeros(len(T), complex)
    for label, amplitude in amplitudes.items():
        mirror = len(label) > 2
        omega = kerrtail.qnm_frequency(**dict(hole, m=-m if mirror else m), l=l, n=label[1])
        values += amplitude * np.exp(-1j * T * (-omega.conjugate() if mirror else omega))
    noise = rng.standard_normal(len(T) + 4) + 1j * rng.standard_normal(len(T) + 4)
    noise = np.convolve(noise, [0.3, 0.5, 0.6, 0.5, 0.3] if kind == "coloured" else np.eye(5)[0],
                        "valid")
    values += 10**rng.uniform(-6, -1.7) * noise
    return kerrtail.Signal(T, 2 * values.real if kind == "real" else values), hole, l, amplitudes


def expect_covered(what, kinds, ratios):
    ratios = np.array(ratios)
    known = ratios[~np.isnan(ratios)]
    print(f"{what}, {kinds}: {len(known)} of {len(ratios)} given, {np.mean(known <= 1):.1%} within "
          f"their uncertainty, which is {1 / np.median(known):.1f} errors; worst {max(known):.2f}")
    assert np.mean(known <= 1) >= 0.99 and len(known) >= 0.97 * len(ratios)
    assert np.median(known) > 0.02


def cases(quick, full):
    """A median needs several trials, so the quick case pools all kinds."""
    return [pytest.param(KINDS, quick, id="all"),
            *(pytest.param([kind], full, id=kind, marks=pytest.mark.full) for kind in KINDS)]


@pytest.mark.parametrize("kinds, count", cases(1, 200))
def test_the_remnant_is_within_its_uncertainty(kinds, count):
    ratios = []
    for kind, seed in itertools.product(kinds, range(count)):
        signal, hole, l, _ = ringing(kind, seed)
        row = signal.remnant(spin_weight=hole["spin_weight"], m=hole["m"], l=l)
        truth = dict(hole, chi=hole["spin"] / hole["mass"])
        ratios.append(np.max([abs(row[name][0] - truth[name]) / row[f"{name}_uncertainty"][0]
                              for name in ("mass", "chi", "spin")]))
    expect_covered("remnants", kinds, ratios)


@pytest.mark.parametrize("kinds, count", cases(2, 200))
def test_amplitudes_are_within_their_uncertainty_even_if_modes_are_left_out(kinds, count):
    ratios, settled = [], []
    for kind, seed in itertools.product(kinds, range(count)):
        signal, hole, _, amplitudes = ringing(kind, seed)
        listed = list(amplitudes)[:1 + seed % 5]
        rows = signal.amplitudes(listed, **hole, start=None if seed % 2 else 0)
        truth = [amplitudes[label] for label in listed] * np.exp(
            -1j * (rows["omega_re"] + 1j * rows["omega_im"]) * rows["start"])
        ratios.extend(abs(rows["amplitude_re"] + 1j * rows["amplitude_im"] - truth)
                      / rows["amplitude_uncertainty"])
        settled.extend(rows["status"] == "settled")
    print(f"amplitudes, {kinds}: {np.mean(np.array(ratios) <= 1):.1%} of all {len(ratios)} within")
    expect_covered("settled amplitudes", kinds, np.array(ratios)[settled])
