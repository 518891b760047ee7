"""Quasinormal modes and spectroscopy in the command and the package. Their physics is in C."""

import h5py
import leaver
import numpy as np
import pytest
from conftest import command, table

import kerrtail


def test_the_command_and_the_package_list_the_same_modes():
    line = "qnm --spin-weight -2 --spin 0.69,-0.2 --l 2..3 --m 3,-1 --n 0,2"
    rows = table(command(line).stdout)
    own = kerrtail.qnm([0.69, -0.2], [2, 3], [3, -1], [0, 2], spin_weight=-2)
    assert ",".join(rows).startswith("l,m,n,omega_re,omega_im,error,separation_re,separation_im")
    assert list(rows.m) == list(own["m"]) == 4 * [-1] + 4 * [3] + 4 * [-1]
    assert list(rows.omega_im) == list(own["omega_im"]) and own["m"].dtype == int
    for row in rows[rows.spin > 0].itertuples():
        omega = kerrtail.qnm_frequency(row.spin, row.l, row.m, row.n, spin_weight=2)
        assert abs(omega - (row.omega_re + 1j * row.omega_im)) <= row.error
        assert abs(omega - leaver.frequency(row.spin, row.l, row.m, row.n, -2)) < 1e-11
    command(line, "--output", "modes.h5")
    with h5py.File("modes.h5") as file:
        assert list(file["harmonics/im"]) == list(own.part("harmonics")["im"])
    assert list(kerrtail.qnm(0, 1, "all")["m"]) == [-1, 0, 1]


@pytest.mark.parametrize("s, l, m, n", [(-2, 12, -12, 7), (0, 12, 6, 7), (-1, 2, 2, 3)])
def test_the_scatter_along_the_spin_is_within_the_error(s, l, m, n):
    steps = np.arange(-10, 11)
    rows = kerrtail.qnm(np.round(0.9999 + 1e-8 * steps, 12), l, m, n, spin_weight=s)
    omega = rows["omega_re"] + 1j * rows["omega_im"]
    assert all(abs(omega - np.polyval(np.polyfit(steps, omega, 5), steps)) <= rows["error"])


def test_a_mode_that_is_not_settled_is_written_with_its_reason():
    done = command("qnm --spin-weight 2 --n 7,8", status=3)
    assert list(table(done.stdout).status) == ["settled", "unresolved"] and "n = 8" in done.stderr
    with pytest.raises(kerrtail.AccuracyError, match="no single meaning") as caught:
        kerrtail.qnm(0.5, 2, 0, [7, 8], spin_weight=2)
    assert caught.value.result.rows == 2


@pytest.mark.parametrize("flags, flag", [
    ("--spin 1", "spin"), ("--l 1 --m 2", "l"), ("--n 3..1", "n"), ("--n 13", "n"),
    ("--spin-weight 2 --l 1", "l"), ("--data 2", "data")])
def test_qnm_names_the_flag_at_fault(flags, flag):
    assert command(f"qnm {flags}", status=2).stderr.startswith(f"kerrtail: --{flag}")


HOLE = dict(mass=2, spin=1.4, spin_weight=-2, m=2)
FLAGS = "ringdown --series wave --spin-weight -2 --m 2"


@pytest.fixture
def signal():
    T = np.arange(0, 160, 1.5)
    values = sum(size * np.exp(-1j * T * kerrtail.qnm_frequency(l=2, n=n, **HOLE))
                 for n, size in enumerate([1, -0.8j]))
    np.savetxt("wave", np.c_[T, values.real, values.imag], fmt="%.7g")
    return kerrtail.Signal.from_file("wave")


def test_a_series_gets_names_only_with_its_whole_hole(signal):
    plain = table(command("ringdown --series wave").stdout)
    named = table(command(f"{FLAGS} --mass 2 --spin 1.4").stdout)
    assert list(named)[-5:] == ["mode_l", "mode_n", "mirror", "exact_re", "exact_im"]
    assert list(named.mode_n) == [0, 1] and plain.mode_n.isna().all()
    assert list(named.omega_re) == list(plain.omega_re)
    assert list(kerrtail.Ringdown(signal).named(**HOLE)["exact_im"]) == list(named.exact_im)
    assert "needs --mass too" in command(f"{FLAGS} --spin 1.4", status=2).stderr


def test_amplitudes_and_their_scan(signal):
    line = f"{FLAGS} --mass 2 --spin 1.4 --qnm 2:0..1,2:0:mirror --from 0"
    own = signal.amplitudes([(2, 0), (2, 1), (2, 0, "mirror")], **HOLE, start=0)
    rows, scan = table(command(line).stdout), table(command(line, "--scan").stdout)
    assert list(rows.amplitude_im) == list(own["amplitude_im"])
    assert list(rows.status == "settled") == [True, True, False]
    assert list(scan.start) == list(own.part("scan")["start"]) and scan.start.nunique() > 20
    with pytest.raises(kerrtail.ArgumentError, match="mirror"):
        signal.amplitudes([(2, 0, 1)], **HOLE)


def test_the_remnant_of_a_series_and_of_a_run(signal):
    command(f"{FLAGS} --remnant --output hole.h5")
    own = signal.remnant(spin_weight=-2, m=2)
    with h5py.File("hole.h5") as file:
        assert file["series/chi"][0] == own["chi"][0] == pytest.approx(0.7, abs=1e-5)
        assert len(file["scan/mass"]) == own.part("scan").rows > 20
    line = "ringdown --spin 0 --m 2 --at scri --tolerance 1e-4"
    run = kerrtail.Run(spin=0, m=2, tolerance=1e-4)
    assert table(command(line, "--remnant").stdout).mass[0] == run.remnant("scri")["mass"][0]
    assert (table(command(line, "--qnm", "2:0").stdout).mismatch[0]
            == run.amplitudes([(2, 0)], "scri")["mismatch"][0])


@pytest.mark.parametrize("line, words", [
    ("ringdown --qnm 2", "L:N"), ("ringdown --m 2 --qnm 1:0", "--qnm: l = 1"),
    ("ringdown --spin-weight 2 --qnm 2:8", "no single meaning"), ("tail --remnant", "belongs to"),
    ("ringdown --qnm 0:0 --remnant", "cannot be combined"), ("ringdown --scan", "needs --qnm"),
    ("ringdown --spin 1 --remnant", "--spin: "), (f"{FLAGS} --remnant --l 1", "--l: "),
    (f"{FLAGS} --remnant --spin 0", "cannot be combined")])
def test_spectroscopy_refuses_by_name(signal, line, words):
    assert words in command(line, status=2).stderr
