"""Gaussians in the command and the package. tests/run/packets.c has their physics."""

from decimal import Decimal, getcontext

import numpy as np
import pytest
from conftest import command, table

import kerrtail
from kerrtail import Data, Run


def test_it_is_the_gaussian_in_working_precision():
    getcontext().prec = 70
    hole = kerrtail.Background(2, 1)
    grid = kerrtail.Grid.elements(hole, ["horizon", "r=17", "r=23", "scri"], 12)
    state = kerrtail.State(grid, kerrtail.Modes(0, "even", 2), "qd")
    state.set_data(Data.gaussian(2, "r=20.1", 4))
    value = sum(map(Decimal, state.value_limbs(2, "r=23").real))
    assert abs(value - (-(Decimal("2.9") / 4)**2 / 2).exp()) < 1e-60
    assert state.value(2, "r=23", "psi_T") == 0


def test_the_command_gives_what_a_hand_written_callback_does():
    def by_hand(R):
        return np.exp(-(2 * R / (1 - R * R) - 10)**2 / 8), 0

    text = command("evolve --data gaussian --centre r=10 --width 2 --lprime 2 --only-l 2 "
                   "--times 0,10,40,90 --at r=10,r=20,scri").stdout
    own = Run(data=Data.from_callback(2, "horizon", "r=40", by_hand)).evolve(
        [0, 10, 40, 90], ["r=10", "r=20", "scri"], l=2)
    assert "# centre = r=10\n" in text
    assert np.allclose(table(text).re, own["re"], rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("flags, words", [
    ("--data gaussian --centre 10", "write r=10"), ("--data gausian", "did you mean gaussian"),
    ("--data gaussian --centre r=1", "outside the horizon, r = 1.866"),
    ("--data gaussian --width 1e-9", "--width"), ("--frequency 1", "needs --data gaussian"),
    ("--data gaussian --width 0.01 --cells 64", "cannot resolve"),
    ("--data gaussian --frequency 30 --cells 64", "cannot resolve")])
def test_bad_gaussians_are_refused(flags, words):
    assert words in command(f"evolve --times 1 {flags}", status=2).stderr


def test_a_checkpoint_tells_packets_apart():
    line = "evolve --data gaussian --cells 256 --times 1 --direction"
    command(line, "ingoing", "--checkpoint", "c")
    assert "initial data" in command(line, "outgoing", "--resume", "c", status=2).stderr
