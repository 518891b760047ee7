"""Data on a slice of constant Boyer-Lindquist t."""

import numpy as np
import pytest
from conftest import ROOT, command, table

import kerrtail
from kerrtail import Data, Run

SLICE = "--slice boyer-lindquist --data gaussian --centre r=12 --width 1"


def on_slice(data, **case):
    return Run(data=data, slice="boyer-lindquist", **case)


def values(rows):
    return rows["re"] + 1j * rows["im"]


@pytest.mark.parametrize("l", [0, 1])
def test_time_symmetric_data_decay_one_power_faster(l):
    rows = table(command(f"tail --spin 0 {SLICE} --lprime {l} --at horizon,r=20,scri").stdout)
    assert set(rows.status) == {"settled"}
    assert list(rows.exponent) == pytest.approx([2 * l + 4, 2 * l + 4, l + 3], abs=1e-3)


def test_so_do_coarse_samples_of_them_but_not_data_that_move():
    r = np.linspace(2, 25, 70)
    np.savetxt("data", np.c_[r, np.exp(-(r - 12)**2 / 2)], header="r psi", fmt="%.5g")
    for data, exponent in ((Data.from_file(0, "data"), 3), (Data(1, 0), 2)):
        tail = on_slice(data).tail("scri")
        assert tail["status"][0] == "settled" and abs(tail["exponent"][0] - exponent) < 1e-3


def test_at_t0_the_field_is_the_data_in_one_harmonic_of_phi():
    def profile(R):
        hump = np.exp(-(2 * R / (1 - R * R) - 9)**2 / 2)
        return (1 + 2j) * hump, (0.3 - 1j) * hump

    hole = kerrtail.Background(2, 1.8)
    run = on_slice(Data.from_callback(2, "r=4", "r=33", profile, mass=2), mass=2, spin=1.8, m=2,
                   tolerance=1e-6, t0=50)
    T, R, varphi = hole.from_boyer_lindquist(50, 17)
    rows = run.evolve([T], R, l=[2, 4])
    psi, psi_t = profile(R)
    assert list(values(rows) * np.exp(2j * varphi)) == pytest.approx([psi, 0], abs=2e-6)
    assert rows["lpi"][0] / T == pytest.approx((psi_t / psi).real / 2, abs=1e-5)
    assert rows.settings["t0"] == "50"
    assert T + float(rows.settings["t_minus_T"]) == pytest.approx(50, abs=1e-12)


def test_the_energy_of_the_slice_is_that_on_T_0_plus_what_has_left():
    a, m, l, omega = 0.9, 1, 1, 0.4
    r = np.linspace(3, 21, 3001)
    delta, area = r * r - 2 * r + a * a, r * r + a * a
    k = -omega * (144 + a * a) / (120 + a * a)
    psi = np.exp(-(r - 12)**2 / 2 + 1j * k * (r - 12))
    psi_r = (12 - r + 1j * k) * psi
    inertia = area**2 / delta - a * a * 4 / 5  # The mean of sin^2(theta) in Y_1^1.
    density = (inertia * abs(delta / area * psi_r)**2 + delta * abs(psi_r - psi / r)**2
               + (l * (l + 1) - m * m * a * a / delta) * abs(psi)**2) / r**2
    rows = table(command(f"balance --spin {a} --m {m} {SLICE} --direction ingoing --frequency "
                         f"{omega} --times 0,45,80 --tolerance 1e-9").stdout)
    total = rows.energy + rows.energy_horizon + rows.energy_scri
    assert np.allclose(total, density.sum() * (r[1] - r[0]), rtol=1e-9, atol=0)
    assert rows.energy[2] < 0.1 * total[2]


def test_the_result_does_not_depend_on_t0_nor_on_the_way_from_the_slice():
    case = dict(spin=0.9, m=1, tolerance=1e-5)
    data, T = Data.gaussian(1, "r=9", 1), np.array([15, 120, 900])
    first = on_slice(data, **case).evolve(T, ["r=10", "scri"], l=1)
    assert "plan_tail" in first.settings
    # With the stages fixed there is one window, and so the data are carried back for all times.
    later = on_slice(data, **case, stages=12, t0=float(first.settings["t0"]) + 6.5).evolve(
        T + 6.5, ["r=10", "scri"], l=1)
    assert np.allclose(values(first), values(later), rtol=1e-5, atol=0)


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


def test_a_stopped_tail_resumes_bit_for_bit_and_only_on_its_own_slice():
    run = on_slice(Data(2, 0))
    whole = run.tail("scri")
    run.set_checkpoint("c")
    with pytest.raises(kerrtail.Stopped):
        run.tail("scri", progress=lambda passes, fraction: fraction > 0.2)
    again, other = on_slice(Data(2, 0)), Run(data=2)
    for each in again, other:
        each.resume("c")
    assert repr(again.tail("scri")) == repr(whole)
    with pytest.raises(kerrtail.MismatchError, match="initial data"):
        other.tail("scri")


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
