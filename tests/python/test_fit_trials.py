"""The uncertainties of a ringdown fit against the truth, over seeded signals with noise."""

import numpy as np
import pytest

import kerrtail

EVEN = np.arange(0, 100.01, 0.5)


def noise(rng, count):
    return (rng.standard_normal(count) + 1j * rng.standard_normal(count)) / 2**0.5


def modes(rng, count):
    """Frequencies that are a few linewidths apart, with amplitudes within a factor of three."""
    centres = rng.permutation([-1.1, -0.5, 0.5, 1.1])[:count]
    return (centres + rng.uniform(-0.1, 0.1, count) - 1j * rng.uniform(0.01, 0.1, count),
            rng.uniform(0.3, 1, count) * np.exp(2j * np.pi * rng.random(count)))


def waves(T, omegas, amplitudes):
    return np.exp(-1j * np.outer(T, omegas)) @ amplitudes


def white(rng, count=1, T=EVEN, level=None):
    omegas, amplitudes = modes(rng, count)
    level = level or 10**rng.uniform(-9, -2.5)
    return T, waves(T, omegas, amplitudes) + level * noise(rng, len(T)), omegas, amplitudes


def real(rng):
    omegas, amplitudes = modes(rng, 1)
    omegas = abs(omegas.real) + 1j * omegas.imag
    values = waves(EVEN, omegas, amplitudes).real + 1e-3 * rng.standard_normal(len(EVEN))
    return EVEN, values, omegas, amplitudes / 2


def relative(rng):
    omegas, amplitudes = modes(rng, 1)
    values = waves(EVEN, omegas, amplitudes) * (1 + 3e-3 * noise(rng, len(EVEN)))
    return EVEN, values, omegas, amplitudes


def coloured(rng):
    omegas, amplitudes = modes(rng, 2)
    red = np.convolve(noise(rng, len(EVEN) + 39), 0.8**np.arange(40), "valid")
    return EVEN, waves(EVEN, omegas, amplitudes) + 1e-4 * red, omegas, amplitudes


def far_apart(rng):
    """So noisy that neither cluster can count the cycles between them."""
    T = np.append(np.arange(0, 10, 0.2), np.arange(500, 510, 0.2))
    omega = rng.uniform(0.8, 1.2) - 0.001j
    return T, np.exp(-1j * omega * T) + 10**rng.uniform(-2, -0.5) * noise(rng, len(T)), omega


def over_a_tail(rng, T=EVEN):
    T, values, omegas, amplitudes = white(rng, 2, T, level=10**rng.uniform(-9, -4))
    return T, values + 0.05 * (1 + T / 20)**-3, omegas, amplitudes


def overtones(rng, T=EVEN):
    omegas = rng.uniform(0.4, 0.8) - np.array([0, 0.02]) - 1j * np.array([0.09, 0.28])
    amplitudes = np.array([1, 2]) * np.exp(2j * np.pi * rng.random(2))
    values = waves(T, omegas, amplitudes) + 10**rng.uniform(-8, -3) * noise(rng, len(T))
    return T, values, omegas, amplitudes


SIGNALS = {
    "one mode": white,
    "three modes": lambda rng: white(rng, 3),
    "loud noise": lambda rng: white(rng, level=0.05),
    "few samples": lambda rng: white(rng, T=np.arange(50.0)),
    "noise floor": lambda rng: white(rng, T=np.arange(0, 600, 0.5), level=1e-8),
    "random times": lambda rng: white(rng, 2, np.append(0, np.sort(rng.uniform(0, 100, 200)))),
    "a gap": lambda rng: white(rng, 2, np.append(EVEN[:50], EVEN[130:])),
    "real": real, "relative noise": relative, "coloured noise": coloured,
    "over a tail": over_a_tail, "overtones": overtones}

# So many samples that they are thinned.
DENSE = {"dense, over a tail": lambda rng: over_a_tail(rng, np.linspace(0, 100, 3000)),
         "dense overtones": lambda rng: overtones(rng, np.linspace(0, 100, 30000)),
         "dense and fast": lambda rng: white(rng, 4, np.linspace(0, 3000, 6000), 1e-6),
         "dense and random": lambda rng: white(
             rng, 4, np.append(0, np.sort(rng.uniform(0, 100, 5000))))}


def trials(name, count):
    """Each error over its uncertainty, for frequencies and amplitudes, and the terms amiss."""
    rng = np.random.default_rng(list(name.encode()))
    frequencies, amplitudes, missed, spurious = [], [], 0, 0
    for _ in range(count):
        T, values, omegas, sizes = {**SIGNALS, **DENSE}[name](rng)
        fit = kerrtail.Ringdown(kerrtail.Signal(T, values), 0, T[-1])
        found = set()
        for i in range(len(fit)):
            (omega, error), (amplitude, amplitude_error) = fit.frequency(i), fit.amplitude(i)
            nearest = np.argmin(abs(omegas - omega))
            spurious += nearest in found
            found.add(nearest)
            frequencies.append(abs(omegas[nearest] - omega) / error)
            amplitudes.append(abs(sizes[nearest] - amplitude) / amplitude_error)
        missed += len(omegas) - len(found)
    return np.array(frequencies), np.array(amplitudes), missed, spurious


@pytest.mark.parametrize("name, count", [
    *((name, 10) for name in SIGNALS), ("dense and random", 2),
    *(pytest.param(name, 2000 if name in SIGNALS else 100, marks=pytest.mark.full)
      for name in [*SIGNALS, *DENSE])])
def test_uncertainties_hold_the_truth_and_are_not_too_wide(name, count):
    frequencies, amplitudes, missed, spurious = trials(name, count)
    print(f"{name}: {len(frequencies)} terms, {missed} missed, {spurious} spurious", *(
        f"{what} within {np.mean(ratios <= 1):.2%}, {1 / np.median(ratios):.1f} times as wide"
        for what, ratios in (("omega", frequencies), ("amplitude", amplitudes))), sep="; ")
    assert missed + spurious <= count / 100
    for ratios in frequencies, amplitudes:
        assert np.mean(ratios <= 1) >= 0.99 and np.median(ratios) >= 0.1


def test_cycles_are_not_miscounted_in_a_gap():
    rng, sharp, rough = np.random.default_rng(0), 0, 0
    for _ in range(60):
        T, values, truth = far_apart(rng)
        fit = kerrtail.Ringdown(kerrtail.Signal(T, values), 0, T[-1])
        assert len(fit) == 1 or "gap" in fit.message
        for omega, error in map(fit.frequency, range(len(fit))):
            assert abs(omega - truth) <= error
        sharp += len(fit)
        rough += not len(fit)
    assert sharp > 10 and rough > 10


@pytest.mark.parametrize("seed", range(8))
def test_a_mode_survives_smooth_errors_that_are_no_modes(seed):
    """As in the output of a merger simulation."""
    rng, T = np.random.default_rng(seed), np.arange(0, 120, 0.8)
    smooth = np.convolve(noise(rng, len(T) + 24), np.exp(-np.arange(-12, 13)**2 / 8), "valid")
    values = waves(T, [0.55 - 0.085j, 0.53 - 0.26j], [1, -0.3]) + 1e-3 * smooth / (1 + T / 20)
    fit = kerrtail.Ringdown(kerrtail.Signal(T, values), 0, 120)
    omega, error = fit.frequency()
    assert abs(omega - (0.55 - 0.085j)) <= error < 0.02 and len(fit) <= 2
