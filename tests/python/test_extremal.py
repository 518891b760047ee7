"""Derivatives and constants in the command and the package. tests/run/ has their physics."""

import numpy as np
import pytest
from conftest import command, table

import kerrtail
from kerrtail import Data, Run


def test_at_scri_it_is_minus_twice_the_derivative_in_T():
    line = "evolve --data 4 --times 30 --at scri --only-l 0 --tolerance 1e-6"
    field, slope = table(command(line).stdout), table(command(line, "--derivative=1").stdout)
    assert slope.re[0] == pytest.approx(-2 * field.re[0] * field.lpi[0] / 30, rel=1e-5)


@pytest.mark.parametrize("line", ["evolve --times 1 --cells 64", "balance --times 1", "tables",
                                  "tail --of flux", "ringdown"])
def test_what_has_no_derivative_refuses_one(line):
    assert "--derivative" in command(line, "--derivative", "1", status=2).stderr


def test_the_command_gives_the_constants_of_higher_modes():
    rows = table(command("constants --spin 1 --lprime 1 --data 3 --l 1,3 --times 0,5 "
                         "--tolerance 1e-5").stdout).re.to_numpy().reshape(2, 4)
    assert np.allclose(*rows, rtol=1e-5, atol=1e-5) and min(abs(rows[0])) > 0.01
    start = table(command("constants --spin 1 --data gaussian --centre r=2 --width 1").stdout)
    assert list(start.re) == pytest.approx([0, np.exp(-0.5) / 2], abs=1e-12)


def test_the_package_has_both():
    case = dict(spin=1, data=4, tolerance=1e-4)
    constant = Run(**case).constants().select(constant="aretakis")["re"]
    assert constant == pytest.approx(-0.5, abs=1e-4)
    assert Run(**case, derivative=1).evolve(2, "horizon", l=0).settings["derivative"] == "1"


def test_a_composed_evolution_has_them_too():
    hole, modes = kerrtail.Background(1, 1), kerrtail.Modes(0, "even", 4)
    operator = kerrtail.Operator(hole, modes)
    state = kerrtail.State(kerrtail.Grid.uniform(hole, 256), modes)
    state.set_data(Data(4, 0))
    kerrtail.Stepper(operator, state).advance(2)
    assert operator.aretakis(state, 0) == pytest.approx(-0.5, abs=1e-6)
    assert abs(operator.newman_penrose(state, 0)) < 1e-4


def test_a_complex_exponent_comes_last_with_its_frequency():
    text = command("tail --mass 2 --spin 2 --m 2 --at scri --until 4e4").stdout
    rows, plain = table(text), Run(spin=0).tail("scri", until=1000)
    assert list(rows)[-1] == "exponent_im" and "# rotation_frequency = 0.5\n" in text
    assert rows.exponent[0] + 1j * rows.exponent_im[0] == pytest.approx(1 - 1.891916j, abs=1e-3)
    assert plain["exponent_im"][0] == 0 and "rotation_frequency" not in plain.settings
