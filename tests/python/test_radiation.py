"""Radiation through scri, in the command and the package. tests/run/ has its physics."""

import numpy as np
import pytest
from conftest import command, table

import kerrtail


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


def test_a_balance_resumes_from_its_checkpoint():
    flags = "--spin-weight -2 --m 1 --data 4 --cells 32 --modes 3"
    command(f"balance {flags} --times 1 --checkpoint c")
    resumed = table(command("balance --resume c --times 1,2").stdout)
    assert resumed.equals(table(command(f"balance {flags} --times 1,2").stdout))
