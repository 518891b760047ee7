"""What spin weights -1 and -2 radiate through scri."""

import numpy as np
import pytest
from conftest import command, table

import kerrtail


def integral(values, step):
    """From the first sample to each, for a signal that is smooth and vanishes at both ends."""
    padded = np.fft.fft(values, 2 * len(values))
    rates = 2j * np.pi * np.fft.fftfreq(len(padded), step)
    wave = np.fft.ifft(np.divide(padded, rates, out=np.zeros_like(padded), where=rates != 0))
    return (wave - wave[0])[:len(values)] + padded[0] * step * np.arange(len(values)) / len(padded)


def packet(l, width=2, mass=1):
    return kerrtail.Data.gaussian(l, f"r={14 * mass}", width * mass, direction="ingoing",
                                  frequency=0.5 / mass)


@pytest.mark.parametrize("s, m", [(-2, 2), (-1, -1)])
def test_the_totals_are_those_of_the_waveform_integrated_from_the_start(s, m):
    run = kerrtail.Run(spin_weight=s, spin=0.6, m=m, data=packet(abs(s)), modes=3, threads=2)
    step, until = 0.125, 400
    rows = run.evolve(np.arange(0, until, step), "scri")
    energy = angmom = 0
    for l in range(abs(s), abs(s) + 3):
        wave = rows.select(l=l)["re"] + 1j * rows.select(l=l)["im"]
        wave = integral(wave, step) if s == -2 else wave
        energy += step * np.vdot(wave, wave).real / (2 * np.pi * abs(s))
        angmom += step * np.vdot(wave, -1j * m * integral(wave, step)).real / (2 * np.pi * abs(s))
    run.set(tolerance=1e-8)
    radiated = run.balance([until])
    assert list(radiated) == ["T", "energy_scri", "angmom_scri"]
    assert radiated["energy_scri"][0] == pytest.approx(energy, rel=1e-7)
    assert radiated["angmom_scri"][0] == pytest.approx(angmom, rel=1e-6)


def evolution(s, cells=None, until=100):
    hole, modes = kerrtail.Background(1, 0.9), kerrtail.Modes(2, "both", 4, spin_weight=s)
    data = kerrtail.Data(4, 2)
    state = kerrtail.State(kerrtail.Grid.uniform(hole, cells) if cells else
                           kerrtail.Grid.for_waveform(hole, data, until, 1e-6), modes,
                           "double" if cells else "dd")
    state.set_data(data)
    operator = kerrtail.Operator(hole, modes)
    stepper = kerrtail.Stepper(operator, state)
    return operator, stepper, kerrtail.Flux(stepper, state, "scri")


@pytest.mark.parametrize("s", [-2, -1])
def test_finite_differences_converge_to_the_elements(s):
    totals = []
    for cells in None, 128, 256:
        _, stepper, flux = evolution(s, cells, 10)
        stepper.advance(10)
        totals.append(np.array([flux.integral("energy"), flux.integral("angmom")]))
    coarse, fine = abs(totals[1] / totals[0] - 1), abs(totals[2] / totals[0] - 1)
    orders = [4, 3 if s == -2 else 4]  # The strain takes a second derivative at the edge.
    assert np.all(fine < 1e-6) and np.all(np.log2(coarse / fine) > np.subtract(orders, 0.2))


def test_the_rate_is_the_derivative_of_the_total_and_outlives_a_checkpoint():
    operator, stepper, flux = evolution(-2, until=6)
    stepper.advance(5 - 1e-4)
    before = flux.integral("angmom")
    stepper.advance(5)
    rate = flux.rate("angmom")
    assert rate == operator.flux(flux.state, "angmom", "scri")
    stepper.save("c")
    saved = kerrtail.Checkpoint("c")
    saved.stepper.advance(5 + 1e-4)
    assert (saved.flux().integral("angmom") - before) / 2e-4 == pytest.approx(rate, rel=1e-6)


def test_a_source_must_spare_scri():
    _, stepper, flux = evolution(-2, 64)
    stepper.set_source(lambda T, l, R: np.exp(-((R - 0.7) / 0.04)**2))
    stepper.advance(1)
    stepper.set_source(lambda T, l, R: 1 - R)
    with pytest.raises(kerrtail.CallbackError, match="vanish around scri"):
        stepper.advance(2)
    assert flux.integral("energy") > 0


@pytest.mark.parametrize("s", [-2, -1])
def test_the_totals_scale_with_the_mass(s):
    one, other = (kerrtail.Run(spin_weight=s, mass=mass, m=1, data=4, tolerance=1e-6)
                  .balance(5 * mass) for mass in (1, 3))
    assert other["energy_scri"] == pytest.approx(one["energy_scri"] * 3**(-2 * s - 1), rel=1e-6)
    assert other["angmom_scri"] == pytest.approx(one["angmom_scri"] * 3**(-2 * s), rel=1e-6)


def test_a_balance_resumes_from_its_checkpoint():
    flags = "--spin-weight -2 --m 1 --data 4 --cells 32 --modes 3"
    command(f"balance {flags} --times 1 --checkpoint c")
    resumed = table(command("balance --resume c --times 1,2").stdout)
    assert resumed.equals(table(command(f"balance {flags} --times 1,2").stdout))


@pytest.mark.parametrize("s, exponent", [(-2, 10), (-1, 8)])
def test_the_energy_flux_decays_as_the_square_of_the_wave(s, exponent):
    rows = table(command(f"tail --of flux --spin-weight {s}").stdout)
    assert list(rows.status) == ["settled"] and abs(rows.exponent[0] - exponent) < 0.01
