"""A point mass from the command and from Python. Its physics is tested in C."""

from pathlib import Path

import numpy as np
import pytest
from conftest import command, table

import kerrtail

MASS = "--spin-weight -2 --spin 0"
QUICK = f"{MASS} --m 2 --only-l 2 --switch-on -30,8 --tolerance 1e-3"
HOLE = kerrtail.Background(1, 0)


def psi(rows):
    return np.asarray(rows["re"] + 1j * rows["im"])


def test_a_file_arrays_and_a_geodesic_give_the_same_rows_at_negative_times():
    t = np.arange(-90, 60, 0.5)
    r, theta, phi = kerrtail.Worldline.geodesic(HOLE, 10, 1, 3).position(t)
    np.savetxt("path.txt", np.c_[phi % (2 * np.pi), t, r, r], header="angle clock x p_r")
    times = "--from -20.3 --until -0.1 --every 10.1"
    done = command(f"evolve {QUICK} {times} --trajectory path.txt --columns 2,3,1")
    rows = table(done.stdout)
    assert list(rows["T"]) == [-20.3, -10.2, -0.1] and set(rows.R) == {"scri"}
    assert "# switch_on = -30,8\n" in done.stdout
    known = psi(table(command(f"evolve {QUICK} {times} --geodesic E=1,L=3,r=10").stdout))
    with pytest.warns(UserWarning, match="p_r"):
        np.savetxt("named.txt", np.c_[t, r, r, theta, phi], header="t r p_r theta phi")
        from_file = kerrtail.Worldline.from_file(HOLE, "named.txt")
    assert from_file.E == pytest.approx(1) and from_file.accuracy < 1e-6
    source = kerrtail.Source.particle(kerrtail.Worldline(HOLE, t, r, phi), (-30, 8))
    own = kerrtail.Run(spin_weight=-2, m=2, source=source, tolerance=1e-3).evolve(rows["T"], l=2)
    assert np.allclose([psi(rows), psi(own)], known, rtol=0, atol=1e-3 * abs(known).max())


def test_all_m_add_a_last_column_and_totals():
    rows = table(command(f"flux {MASS} --orbit r=10 --m all").stdout)
    totals = rows[rows.m == "all"]
    assert list(rows)[-1] == "m" and list(totals.R) == ["scri", "horizon"]
    own = kerrtail.Run(spin_weight=-2, m="all", source=kerrtail.Worldline.circle(HOLE, 10))
    assert own.orbit_flux().select(m="all")["power"] == pytest.approx(totals.power, rel=1e-12)
    rows = table(command(f"evolve {MASS} --orbit p=9,e=0.1 --m 2,-1 --only-l 2 --times 0,5 "
                         "--at scri,horizon").stdout)
    assert list(rows) == ["T", "R", "l", "re", "im", "lpi", "m"]
    assert list(rows.m) == [2, 2, -1, -1] * 2 and list(rows.R) == ["scri", "horizon"] * 4


def test_an_observer_of_a_wide_circle_sees_the_quadrupole_formula():
    r, theta, phi = 1e5, 1.0, 0.4
    line = kerrtail.Worldline.circle(HOLE, r)
    run = kerrtail.Run(spin_weight=-2, m="all", source=line, strain=True, tolerance=1e-4)
    T, plus, cross = run.evolve(np.linspace(0, 1e8, 9)).polarizations(theta, phi)
    angle = 2 * (line.omega_phi * T - phi)
    assert plus * r == pytest.approx(-2 * (1 + np.cos(theta)**2) * np.cos(angle), abs=0.03)
    assert cross * r == pytest.approx(-4 * np.cos(theta) * np.sin(angle), abs=0.03)
    with pytest.raises(kerrtail.ArgumentError, match="m = -2 is missing"):
        kerrtail.Run(spin_weight=-2, m=2, source=line, strain=True).evolve(0).polarizations(1)


def test_a_checkpoint_knows_its_worldline_and_hdf5_has_no_slices():
    line = f"evolve {QUICK} --times 0,20 --geodesic r=10,E=1,L=3"
    whole = command(line, "--checkpoint", "run").stdout
    assert command("evolve --resume run").stdout == whole
    assert "differs" in command("evolve --resume run --geodesic r=10,E=1,L=2", status=2).stderr
    command(line, "--output", "run.h5")
    assert Path("run.h5").stat().st_size > 0


@pytest.mark.parametrize("flags, words", [
    ("--orbit p=6.5,e=0.5", "--orbit: orbit p = 6.5 must lie outside the separatrix, p = 7 "),
    ("--orbit p=9,r=9", "--orbit"), ("--orbit p=9,q=1", "--orbit"),
    ("--orbit p=9,e=1", "--orbit: e = 1"), ("--geodesic r=10,E=1", "must have r, E and L"),
    ("--geodesic r=10,E=0.9,L=5", "--geodesic: E = 0.9 with L = 5 is forbidden"),
    ("--orbit r=9 --geodesic r=10,E=1,L=2", "cannot be combined"),
    ("--orbit r=9 --switch-on 5", "--switch-on"), ("--switch-on 0,5", "--switch-on needs"),
    ("--geodesic r=10,E=1,L=2 --switch-on 500,5", "--switch-on: the switch at t = 500"),
    ("--orbit r=9 --spin-weight 1", "needs spin weight -2 for a mass"),
    ("--orbit r=9 --strain --at horizon", "--at"), ("--orbit r=9 --nodes 12", "--nodes"),
    ("--m all", "--m: several m need a point"), ("--orbit r=9 --m 2,2", "twice")])
def test_bad_input_names_its_flag_and_its_cause(flags, words):
    assert words in command(f"evolve {MASS} --times 0 {flags}", status=2).stderr
