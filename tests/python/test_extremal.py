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
