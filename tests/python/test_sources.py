"""Sources in the command and the package. tests/run/sources.c has their physics."""

import threading

import numpy as np
import pandas
import pytest
from conftest import DATA, command, table

import kerrtail
from kerrtail import Run, Source


def hump(x, centre, width):
    return np.exp(-(x - centre)**2 / (2 * width**2))


def flash(in_time, l=0, T=(0, 60), time_scale=3):
    return Source(lambda T, l, r: in_time(T) * hump(r, 10, 1), l=l, r=(2.5, 18), T=T,
                  time_scale=time_scale)


def test_a_balance_calls_back_on_the_calling_thread_and_plots_the_work():
    callers = set()

    def in_time(T):
        callers.add(threading.get_ident())
        return hump(T, 30, 4) * np.exp(-0.4j * T)

    rows = Run(spin=0, m=1, source=flash(in_time, l=1), tolerance=1e-4, threads=2).balance([0, 31])
    spent = rows["energy"] + rows["energy_horizon"] + rows["energy_scri"]
    assert np.allclose(spent, rows["energy_work"], rtol=1e-4, atol=0) and spent[1] > 1
    assert callers == {threading.get_ident()} and len(rows.plot_balance().lines) == 4


def test_the_command_and_the_package_give_the_flux_of_an_orbit():
    case = pandas.read_csv(DATA / "orbit_fluxes.csv").iloc[0]
    rows = table(command("flux --spin 0 --orbit r=10 --m 1 --tolerance 1e-5").stdout)
    own = Run(spin=0, m=1, source=Source.orbit("r=10"), tolerance=1e-5).orbit_flux()
    assert list(rows.R) == ["scri", "horizon"]
    assert np.allclose([rows.power, own["power"]], [case.scri, case.horizon], rtol=1e-5, atol=0)


@pytest.mark.parametrize("line, words", [
    ("flux --spin 0 --m 1 --orbit r=3", "--orbit: orbit r = 3 must lie outside the light ring"),
    ("flux --spin -1 --m 1 --orbit r=3.9", "light ring, r = 4"), ("flux --orbit 10", "write r=10"),
    ("flux --orbit r=10", "radiates nothing"), ("flux --m 1", "needs --orbit"),
    ("flux --m 1 --orbit r=10 --data 2", "no data"), ("tail --orbit r=10", "never ends"),
    ("evolve --times 1 --orbit r=10 --cells 64", "element boundary"),
    ("tables --orbit r=10", "source"),
    ("evolve --times 1 --orbit r=10 --lprime 2", "--lprime belongs to the data")])
def test_a_bad_orbit_is_refused(line, words):
    assert words in command(line, status=2).stderr


@pytest.mark.parametrize("change, words", [
    (dict(l=0), "at least |m| = 1"), (dict(l=[1, 1]), "twice"), (dict(r=(0.5, 1)), "horizon"),
    (dict(r=(3, np.inf)), "finite"), (dict(T=(5, 0)), "end after"), (dict(time_scale=0), "time_s")])
def test_a_bad_source_is_refused(change, words):
    usual = dict(l=1, r=(3, 9), T=(0, 9), time_scale=1)
    with pytest.raises(kerrtail.ArgumentError) as error:
        Run(m=1, source=Source(lambda T, l, r: r, **{**usual, **change}))
    assert words in str(error.value)


def test_a_failure_in_a_source_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Run(source=flash(lambda T: 1 / (T < 20))).evolve([30], "scri")
    with pytest.raises(kerrtail.CallbackError, match="real for a scalar field"):
        Run(source=flash(lambda T: 1j)).evolve([30], "scri")
