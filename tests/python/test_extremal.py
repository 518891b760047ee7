"""Derivatives along ingoing rays, and the constants of Aretakis and of Newman and Penrose."""

import math

import numpy as np
import pytest
from conftest import command, table

import kerrtail
from kerrtail import Data, Run


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_a_derivative_is_that_of_the_field_along_the_ray(order):
    case = dict(mass=2, spin=1.2, m=1, data=Data.gaussian(1, "r=14", 4))
    hole, steps = kerrtail.Background(2, 1.2), np.linspace(-0.8, 0.8, 11)
    tau, r = hole.to_ingoing(12, "r=9")
    T, R = np.transpose([hole.from_ingoing(tau - step, r + step) for step in steps])
    rows = Run(**case, tolerance=1e-11).evolve(T[::-1], R[::-1], l=1)
    along = (rows["re"] + 1j * rows["im"]).reshape(11, 11).diagonal()[::-1]
    expected = math.factorial(order) * np.polyfit(steps, along, 10)[-1 - order]
    found = Run(**case, derivative=order, tolerance=1e-5).evolve([0, 12], "r=9", l=1)
    assert found["re"][1] + 1j * found["im"][1] == pytest.approx(expected, rel=1e-4)


def test_at_the_start_and_at_many_radii_an_ingoing_gaussian_has_no_derivative():
    run = Run(data=Data.gaussian(0, "r=9", 2, direction="ingoing"), derivative=1)
    assert max(abs(run.evolve([0], np.linspace(0.6, 1, 20), l=0)["re"])) < 1e-8


def test_at_scri_it_is_minus_twice_the_derivative_in_T():
    line = "evolve --data 4 --times 30 --at scri --only-l 0 --tolerance 1e-6"
    field, slope = table(command(line).stdout), table(command(line, "--derivative=1").stdout)
    assert slope.re[0] == pytest.approx(-2 * field.re[0] * field.lpi[0] / 30, rel=1e-5)


@pytest.mark.parametrize("line", ["evolve --times 1 --cells 64", "balance --times 1", "tables",
                                  "tail --of flux", "ringdown"])
def test_what_has_no_derivative_refuses_one(line):
    assert "--derivative" in command(line, "--derivative", "1", status=2).stderr


def test_both_constants_are_conserved_and_the_second_derivative_grows_as_T():
    data = Data(4, 0)
    data.add(Data(6, 0, amplitude=20))
    data.add(Data(3, 2))
    rows = Run(spin=1, data=data).constants([0, 3, 1e4])
    for name in "newman-penrose", "aretakis":
        values = rows.select(constant=name)["re"]
        assert len(values) == 3 and abs(values[0]) > 0.1 and np.ptp(values) < 1e-12
    for order, exponent in (1, 0), (2, -1):
        tail = Run(mass=2, spin=-2, data=data, derivative=order).tail("horizon")
        assert tail["status"][0] == "settled" and abs(tail["exponent"][0] - exponent) < 1e-4
        assert tail["amplitude"][0] == pytest.approx(abs(values[0]) / 2 / 8**(order - 1), rel=1e-3)


@pytest.mark.parametrize("mass, l", [(1, 0), (2, 1), (0.5, 2)])
def test_a_field_that_falls_as_r_to_the_minus_l_minus_1_has_that_factor(mass, l):
    data = Data.from_callback(l, "horizon", "scri", lambda R: (((1 - R * R) / 2 / R)**(l + 1), 0))
    rows = Run(mass=mass, spin=0.8 * mass, m=l, data=data, tolerance=1e-5).constants([0, 9 * mass])
    assert list(rows["l"]) == [l, l]
    assert np.allclose(rows["re"] + 1j * rows["im"], mass**(l + 1), rtol=1e-5, atol=0)


def test_the_command_gives_the_constants_of_higher_modes():
    rows = table(command("constants --spin 1 --lprime 1 --data 3 --l 1,3 --times 0,5 "
                         "--tolerance 1e-5").stdout).re.to_numpy().reshape(2, 4)
    assert np.allclose(*rows, rtol=1e-5, atol=1e-5) and min(abs(rows[0])) > 0.01
    start = table(command("constants --spin 1 --data gaussian --centre r=2 --width 1").stdout)
    assert list(start.re) == pytest.approx([0, np.exp(-0.5) / 2], abs=1e-12)


def test_a_composed_evolution_has_them_too():
    hole, modes = kerrtail.Background(1, 1), kerrtail.Modes(0, "even", 4)
    operator = kerrtail.Operator(hole, modes)
    state = kerrtail.State(kerrtail.Grid.uniform(hole, 256), modes)
    state.set_data(Data(4, 0))
    kerrtail.Stepper(operator, state).advance(2)
    assert operator.aretakis(state, 0) == pytest.approx(-0.5, abs=1e-6)
    assert abs(operator.newman_penrose(state, 0)) < 1e-4


@pytest.mark.parametrize("s", [0, -1, 2])
def test_rounding_beside_an_extremal_horizon_is_planned_for(s):
    def waveform(**options):
        run = kerrtail.Run(spin=1, m=-2, spin_weight=s, data=4, **options)
        rows = run.evolve([120, 200], "scri", l=2)
        return rows["re"] + 1j * rows["im"]

    assert waveform(tolerance=1e-4) == pytest.approx(waveform(tolerance=1e-5, precision="td"),
                                                     rel=1e-4)
