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
