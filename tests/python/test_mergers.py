"""Ringdown fits that choose their own window, on synthetic mergers."""

import numpy as np
import pytest
from conftest import command, table

from kerrtail import Ringdown, Signal


def merger(seed):
    """A chirp that turns into overtones at about T = 0, with the errors of a simulation: a slowly
    drifting floor, and a ripple. Gives the wave as a function, and its dominant frequency."""
    rng = np.random.default_rng(seed)
    damping = rng.uniform(0.065, 0.09)
    omega = rng.uniform(0.37, 0.75) - 1j * damping
    width = rng.uniform(0.85, 1) / damping
    floor, ripple = 10**rng.uniform(-5.5, -3), 10**rng.uniform(-6, -3.5)
    slow, fast = rng.normal(0, 0.03, 8), rng.normal(0, 0.8, 60)
    others = np.array([omega + rng.uniform(0.15, 0.3), -rng.uniform(0.3, 0.37) - 0.089j])
    sizes = 10**rng.uniform(-3.5, -1.8, 2) * np.exp(2j * np.pi * rng.random(2))
    phases = np.exp(2j * np.pi * rng.random(68))

    def wave(T):
        # Both tend to powers of exp(-2 T / width), which are the overtones.
        late = np.logaddexp(0, 2 * T / width) * width / 2
        early = late - T
        main = np.exp(-1j * omega * late + 0.45j * omega.real * early) / (1 + early / 30)**0.25
        weak = np.exp(-1j * np.outer(late, others)) @ sizes / (1 + (early / width)**2)
        drift = np.exp(1j * np.outer(T, slow)) @ phases[:8] / 8**0.5
        errors = np.exp(1j * np.outer(T, fast)) @ phases[8:] / 60**0.5 / (1 + late / 20)
        return main + weak + floor * drift + ripple * errors

    return wave, omega


def expect_mode(fit, omega, unit=1):
    found, uncertainty = fit.frequency()
    assert abs(found * unit - omega) <= min(uncertainty * unit, 2e-3), fit


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 204), marks=pytest.mark.full)])
def test_the_first_term_is_the_dominant_mode(seeds):
    rows = []
    for seed in seeds:
        wave, omega = merger(seed)
        T = np.arange(-200, 250, [0.25, 0.5, 1][seed % 3])
        fit = Ringdown(Signal(T, wave(T).real if seed % 4 == 3 else wave(T)))
        found, uncertainty = fit.frequency()
        assert 0 < fit.start < 80 and fit.start + 30 < fit.end, seed
        rows.append((abs(found - omega), uncertainty, fit.end, fit.status == "settled"))
    errors, uncertainties, ends, settled = np.transpose(rows)
    shares = np.mean([errors <= uncertainties, errors <= 2e-3, ends < 240], axis=1)
    print(f"errors: median {np.median(errors):.1e}, largest {max(errors):.1e}, at most "
          f"{max(errors / uncertainties):.2f} uncertainties; settled {np.mean(settled):.1%}; "
          f"within their uncertainty, within 2e-3, and ended above the floor: {shares}")
    assert min(shares) >= 0.99 and max(errors / uncertainties) < 1.5


def test_clock_unit_phase_and_size_do_not_move_the_window():
    wave, omega = merger(1)
    T = np.arange(-100, 200, 0.7)
    plain = Ringdown(Signal(T, wave(T)))
    other = Ringdown(Signal(1e5 + 3e-4 * T, 2e-21 * np.exp(2j) * wave(T)))
    expect_mode(other, omega, 3e-4)
    assert (other.start - 1e5) / 3e-4 == pytest.approx(plain.start, abs=1)
    assert (other.end - 1e5) / 3e-4 == pytest.approx(plain.end, abs=3)


@pytest.mark.parametrize("T", [
    np.arange(-100, 200, 2.0), np.linspace(-50, 150, 20000), np.arange(-3000, 3000, 1.0),
    np.sort(np.random.default_rng(0).uniform(-100, 200, 900))], ids=len)
def test_any_sampling_will_do(T):
    wave, omega = merger(2)
    expect_mode(Ringdown(Signal(T, wave(T))), omega)


def test_the_command_chooses_only_the_edge_that_is_not_given():
    wave, omega = merger(4)
    T = np.arange(-100, 200, 0.8)
    np.savetxt("wave", np.c_[T, wave(T).real, wave(T).imag], fmt="%.7g")
    for flags, setting in ("", ""), ("--from 30", "start = 30"), ("--until 90", "until = 90"):
        output = command(f"ringdown --series wave {flags}").stdout
        row = table(output).iloc[0]
        assert abs(row.omega_re + 1j * row.omega_im - omega) <= min(row.uncertainty, 2e-3)
        assert f"# {setting}" in output and "# until = 199" not in output
