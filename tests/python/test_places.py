"""Boyer-Lindquist radii, wherever a radius is taken."""

import pickle
from decimal import Decimal, getcontext

import h5py
import pytest
from conftest import command, table

import kerrtail

QUICK = "evolve --data 4 --cells 64 --modes 2 --times 6"


def test_the_command_takes_r_in_the_units_of_the_mass_and_echoes_it():
    rows = table(command(f"{QUICK} --at r=3.75,R=0.6,r=1.875").stdout)
    assert list(rows.R[::2]) == ["r=3.75", "R=0.6", "r=1.875"] and rows.re[2] == rows.re[4]
    heavy = table(command(f"{QUICK} --mass 4 --times 24 --at r=15").stdout)
    assert list(heavy.re) == list(rows.re[:2])
    command(f"{QUICK} --at r=20,scri --output run.h5")
    with h5py.File("run.h5") as file:
        assert file.attrs["at"] == "r=20,scri"


@pytest.mark.parametrize("flags, words", [
    ("--at 20", "write r=20"), ("--data 2 --centre 3", "write r=3"),
    ("--at r=1", "it is r = 1, and r must be at least 1.748"), ("--at r=-2", "--at: r = -2"),
    ("--at r=", "r=NUMBER"), ("--at r=1e20", "at most")])
def test_a_bad_radius_gets_a_hint(flags, words):
    assert words in command(f"{QUICK} {flags}", status=2).stderr


@pytest.mark.parametrize("mass, r", [(1, "20"), (3, "7.3"), (0.1, "123.45")])
def test_a_short_r_is_exact_in_every_precision(mass, r):
    getcontext().prec = 70
    x = Decimal(r) / Decimal(str(mass))
    R = x / (1 + (1 + x * x).sqrt())
    limbs = kerrtail.Background(mass, 0).coefficient_limbs("a_Delta", f"r={r}")
    assert abs(sum(map(Decimal, limbs)) - (1 + R) * (1 + R * R)**2) < 1e-60


def test_python_names_its_rows_and_curves_by_r():
    run = kerrtail.Run(mass=2, data=4, cells=64, modes=2)
    result = pickle.loads(pickle.dumps(run.evolve([1, 2], iter(["r=20", 0.7]), l=0)))
    assert list(result.select(R="r=20")["R"]) == [kerrtail.Background(1, 0).compactify(10)] * 2
    assert " r=20 " in repr(result)
    labels = [line.get_label() for line in result.plot_waveform().lines]
    assert labels == ["$l=0$, $r=20$", "$l=0$, $R=0.7$"]
    with pytest.raises(kerrtail.ArgumentError, match="write r=20"):
        run.evolve([1], 20)


def test_data_placed_by_r_refuse_another_mass():
    assert kerrtail.Run(mass=2, data=kerrtail.Data(2, 0, centre="r=7.5", mass=2)).data.centre == (
        kerrtail.Background(1, 0).compactify(3.75))
    data = kerrtail.Data(4, 0)
    data.add(kerrtail.Data.from_callback(0, "r=3", "r=5", lambda R: (0, 0)))
    with pytest.raises(kerrtail.MismatchError, match="mass = 2"):
        kerrtail.Run(mass=2, data=data)


@pytest.mark.parametrize("place", ["horizon", "scri", "r=20", "r = 7.5", "rstar=-3", "R=0.7"])
def test_python_and_the_library_read_a_place_alike(place):
    run = kerrtail.Run(mass=2, spin=1.3, data=4, cells=64, modes=1)
    assert run.evolve([0], place)["R"] == [run.place(place)] == [run.background.place(place)]
