"""Boyer-Lindquist data in the command and the manual. tests/run/ has their physics."""

import numpy as np
import pytest
from conftest import ROOT, command, table

from kerrtail import Data, Run

SLICE = "--slice boyer-lindquist --data gaussian --centre r=12 --width 1"


def test_the_command_puts_data_on_the_slice():
    rows = table(command(f"tail --spin 0 {SLICE} --at r=20,scri").stdout)
    assert set(rows.status) == {"settled"} and np.allclose(rows.exponent, [4, 3], atol=1e-3)


def test_a_gaussian_that_is_too_wide_is_told_the_width_that_will_do():
    line = "evolve --slice boyer-lindquist --data gaussian --times 20 --only-l 0 --tolerance 1e-4"
    assert "--width: width = 2 is too wide" in (message := command(line, status=2).stderr)
    assert "a width of 1.89 would do" in message
    command(line, "--width", "1.89")


@pytest.mark.parametrize("line, words", [
    ("tail --slice boyer-lindquist --data 6", "bounded support"), ("tail --t0 40", "--t0"),
    ("tail --slice boyer-lindquist --data 2 --centre 0.62", "outside the horizon"),
    (f"tail {SLICE} --t0 20", "allowed range 28"), (f"tail {SLICE} --cells 64", "method elements"),
    (f"tail {SLICE} --until 30", "--until"), ("tables --slice boyer-lindquist", "tables"),
    (f"evolve {SLICE} --times 1 --orbit r=9", "no source"),
    (f"evolve {SLICE} --times 1 --centre r=200 --width 20", "narrow them")])
def test_what_cannot_lie_on_such_a_slice_is_refused(line, words):
    assert words in command(line, status=2).stderr


@pytest.mark.full
@pytest.mark.parametrize("spin", [0.5, 0.9])
@pytest.mark.parametrize("lprime", range(5))
def test_pure_multipoles_have_the_exponents_of_the_results_page(spin, lprime):
    def pairs(where, direction):
        data = Data.gaussian(lprime, "r=10", 1, direction=direction)
        rows = Run(spin=spin, data=data, slice=where).tail(l=range(lprime % 2, 5, 2))
        assert set(rows["status"]) == {"settled"}
        assert max(abs(rows["exponent"] - np.rint(rows["exponent"]))) < 1e-3
        return [f"{finite:.0f}, {scri:.0f}" for finite, scri in rows["exponent"].reshape(-1, 2)]

    moving = pairs("boyer-lindquist", "ingoing")
    assert moving == pairs("boyer-lindquist", "outgoing") == pairs("hyperboloidal", "ingoing")
    assert moving == pairs("hyperboloidal", "outgoing")
    columns = zip(range(lprime % 2, 5, 2), moving, pairs("boyer-lindquist", "static"),
                  pairs("hyperboloidal", "static"))
    page = (ROOT / "docs" / "results.md").read_text().replace("*", "")
    for cells in columns:
        assert f"| {lprime} | {' | '.join(map(str, cells))} |" in page
