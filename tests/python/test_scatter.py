"""Spectra in the command and the package. tests/run/spectra.c has their physics."""

import pickle
from decimal import Decimal

import h5py
import pytest
from conftest import command, table

import kerrtail

pytestmark = pytest.mark.filterwarnings("ignore:some factors are below")


def scatter(s, a, m, omega=None, l=None, **options):
    return kerrtail.Run(spin_weight=s, spin=a, m=m, **options).scatter(omega, l=l)


def exact(result, row=0):
    return Decimal(result.format(row, "amplification"))


@pytest.mark.parametrize("m", [2, 0, -2])
def test_the_usual_frequencies_show_the_band_and_full_absorption(m):
    rows = table(command(f"scatter --spin 0.1 --m {m} --l 3,2").stdout)
    assert list(rows.l[:4]) == [3, 2, 3, 2] and rows.omega.is_monotonic_increasing
    assert (rows.amplification > 0).sum() == (2 * 49 if m else 0)
    assert (rows.amplification == 0).sum() == (2 if m else 0) and rows.greybody.iloc[-2] > 0.999


def test_units_threads_ranges_and_more_digits():
    one = table(command("scatter --m 1 --omega 0.1:0.7:7,-1 --threads 1").stdout)
    assert list(one) == ["omega", "l", "amplification", "greybody", "error"]
    assert list(one.omega) == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, -1]
    assert one.equals(table(command("scatter --m 1 --omega 0.1:0.7:7,-1 --threads 3").stdout))
    heavy = scatter(0, 5, 1, 0.03, mass=10, tolerance=1e-20)
    assert heavy["greybody"][0] == pytest.approx(one.greybody[2], rel=1e-10)
    assert abs(exact(heavy) / exact(scatter(0, 0.5, 1, 0.3, tolerance=1e-24)) - 1) < 1e-20


def test_a_factor_below_the_doubles_keeps_its_digits_and_says_so():
    done = command("scatter --spin 0 --l 30 --omega 1e-4")
    with pytest.warns(UserWarning, match="below 2e-308"):
        result = kerrtail.Run(spin=0).scatter(1e-4, l=30)
    result.save("saved.npz")
    assert "below 2e-308" in done.stderr and result["greybody"][0] == 0 > exact(result)
    for copy in result, pickle.loads(pickle.dumps(result)), kerrtail.Result.load("saved.npz"):
        assert f",{copy.format(0, 'greybody')}," in done.stdout and exact(copy) != 0


def test_files_plots_progress_and_a_missed_tolerance():
    command("scatter --m 1 --omega 0.1,0.5 --output spectrum.h5")
    with h5py.File("spectrum.h5") as file:
        assert file["series/amplification"][0] > 0 and file.attrs["superradiant_limit"] > 0.1
    heard = []
    result = kerrtail.Run(spin=0.99, m=1).scatter(progress=lambda _, done: heard.append(done))
    assert heard == sorted(heard) and heard[0] < heard[-1] == 1
    assert [line.get_label() for line in result.plot_spectrum().lines] == [
        "$l=1$", r"$l=1$, gain $\times 10^{2}$"]
    with pytest.raises(kerrtail.Stopped):
        kerrtail.Run().scatter(progress=lambda *_: True)
    with pytest.raises(kerrtail.AccuracyError, match="that you fixed") as caught:
        kerrtail.Run(nodes=6).scatter(1)
    assert caught.value.result["error"][0] > 1e-6


@pytest.mark.parametrize("flags, words", [
    ("--omega 0", "omega = 0 must be from 1e-06 to 30"), ("--omega -1:1:3", "omega = 0"),
    ("--omega 31", "omega = 31"), ("--omega 1:2", "FROM:TO:COUNT"), ("--omega 1:2:1.5", "whole"),
    ("--spin-weight 2 --l 1", "2 to 40"), ("--method fd", "elements"),
    ("--orbit r=10 --m 1", "source")])
def test_refusals(flags, words):
    assert words in command(f"scatter {flags}", status=2).stderr
