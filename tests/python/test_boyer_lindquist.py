"""Boyer-Lindquist data in the command and the manual. tests/run/ has their physics."""

import numpy as np
import pytest
from conftest import ROOT, command, table

from kerrtail import Data, MismatchError, Run, Source

SLICE = "--slice boyer-lindquist --data gaussian --centre r=12 --width 1"


def test_the_command_puts_data_on_the_slice():
    rows = table(command(f"tail --spin 0 {SLICE} --at r=20,scri").stdout)
    assert set(rows.status) == {"settled"} and np.allclose(rows.exponent, [4, 3], atol=1e-3)


def test_the_usual_gaussian_is_faded_out_and_the_settings_say_how():
    text = command("tail --spin 0 --slice boyer-lindquist --data gaussian --at scri").stdout
    assert "# fade = erfc(-3.5" in text and list(table(text).status) == ["settled"]


def test_rstar_is_a_place_and_the_centre_of_a_gaussian():
    options = dict(spin=0.6, tolerance=1e-4, slice="boyer-lindquist")
    run = Run(data=Data.gaussian(0, "rstar=5", 2), **options)
    r = run.background.from_tortoise(20)
    assert run.background.to_tortoise(r) == pytest.approx(20, abs=1e-13)
    own = run.evolve(20, "rstar=20", l=0)
    assert own["R"][0] == run.background.compactify(r) and abs(own["re"][0]) > 0.01
    rows = table(command("evolve --spin 0.6 --tolerance 1e-4 --slice boyer-lindquist --times 20 "
                         "--data gaussian --centre rstar=5 --at rstar=20 --only-l 0").stdout)
    assert list(rows.R) == ["rstar=20"] and rows.re[0] == pytest.approx(own["re"][0], rel=1e-14)
    assert Data(1, 0, centre="rstar=20", width=0.02, spin=0.6).centre == own["R"][0]
    assert Source.orbit("rstar=20", spin=0.6).r == r
    with pytest.raises(ValueError, match="spin"):
        Data(1, 0, centre="rstar=20")
    with pytest.raises(MismatchError, match="spin = 0.6"):
        Run(spin=0.5, source=Source.orbit("rstar=20", spin=0.6))


@pytest.mark.parametrize("line, words", [
    ("tail --slice boyer-lindquist --data 6", "bounded support"), ("tail --t0 40", "--t0"),
    ("tail --slice boyer-lindquist --data 2 --centre 0.62", "outside the horizon"),
    (f"tail {SLICE} --t0 20", "allowed range 28"), (f"tail {SLICE} --cells 64", "method elements"),
    (f"tail {SLICE} --until 30", "--until"), ("tables --slice boyer-lindquist", "tables"),
    (f"evolve {SLICE} --times 1 --orbit r=9", "no source"),
    (f"evolve {SLICE} --times 1 --centre rstar=-30 --width 9", "--width: width = 9 leaves")])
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
