"""Gaussians in r, and packets."""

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


def test_lengths_and_frequency_scale_with_the_mass():
    def wave(M):
        data = Data.gaussian(1, f"r={8 * M}", 1.5 * M, direction="ingoing", frequency=0.5 / M)
        return Run(mass=M, m=1, data=data, tolerance=1e-4).evolve([20 * M], "scri", l=1)["re"]

    assert wave(1) == wave(4)


@pytest.mark.parametrize("omega", [0.6, -0.6])
def test_an_ingoing_packet_has_its_frequency_and_sends_nothing_out(omega):
    data = Data.gaussian(1, "r=150", 20, direction="ingoing", frequency=omega)
    budget = Run(m=1, data=data, tolerance=1e-5).balance([0, 30])
    assert budget["energy"][0] / budget["angmom"][0] == pytest.approx(omega, rel=2e-3)
    assert budget["energy_scri"][1] < 1e-7 * budget["energy"][0]


def test_an_outgoing_gaussian_leaves_at_once():
    rows = table(command("balance --data gaussian --centre r=30 --direction outgoing --times 3 "
                         "--tolerance 1e-5").stdout)
    assert rows.energy[0] < 1e-5 * rows.energy_scri[0]


def test_a_real_field_takes_the_real_part_of_a_packet():
    def start(m):
        data = Data.gaussian(1, "r=9", 2, direction="ingoing", frequency=1)
        return Run(m=m, data=data, cells=512).evolve([0], ["r=8", "r=10"], l=1)

    assert list(start(0)["re"]) == list(start(1)["re"]) and abs(start(1)["im"][0]) > 0.1


def test_a_fast_packet_settles_to_its_faint_tail():
    data = Data.gaussian(0, "r=12", 2, direction="ingoing", frequency=1.3)
    tail = Run(spin=0, data=data).tail(["r=20", "scri"])
    assert set(tail["status"]) == {"settled"} and np.allclose(tail["exponent"], [3, 2], atol=1e-3)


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
