"""Sources in the one-call layer: densities from a callback, and circular orbits."""

import math
import threading
from pathlib import Path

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


def test_a_static_charge_obeys_gauss_law_for_any_mass_and_spin():
    source = Source(lambda T, l, r: math.erf(T / 80)**2 + 0 * r, l=0, r=(12, 15), T=(0, np.inf),
                    time_scale=50)
    rows = Run(mass=2, spin=1.6, source=source, tolerance=1e-4).evolve([0, 4000], "scri", l=0)
    # The tail of switching it on is 2 M / T of the charge.
    assert list(rows["re"]) == pytest.approx([0, 4 * np.pi * 3 * (1 + 4 / 4000)], rel=1e-4)


def test_both_engines_agree_and_data_add_to_a_source():
    source = flash(lambda T: hump(T, 8, 1.5) * np.exp(-0.5j * T), l=[1, 2], T=(0, 16))

    def wave(**case):
        rows = Run(m=1, **case).evolve([12, 25], "r=12", l=1)
        return rows["re"] + 1j * rows["im"]

    alone = wave(source=source, tolerance=1e-5)
    assert np.allclose(wave(source=source, cells=512, modes=4), alone, rtol=2e-3, atol=0)
    assert np.allclose(wave(source=source, data=4, tolerance=1e-5) - wave(data=4, tolerance=1e-5),
                       alone, rtol=1e-4, atol=0)


def test_a_source_that_is_switched_abruptly_may_start_at_any_time():
    def wave(start):
        source = flash(lambda T: 1, T=(start, start + 7), time_scale=7)
        return Run(spin=0, source=source, tolerance=1e-5).evolve(
            [0, start + 5, start + 40], "scri", l=0)["re"]

    assert np.allclose(wave(np.pi), wave(0), rtol=1e-5, atol=0) and wave(0)[1] > 1


def test_a_time_scale_that_is_too_long_is_corrected():
    waves = [Run(spin=0, source=flash(lambda T: hump(T, 30, 4) * np.cos(T), time_scale=scale),
                 tolerance=1e-4).evolve([30, 45], "scri", l=0) for scale in (1, 50)]
    assert np.allclose(waves[0]["re"], waves[1]["re"], rtol=1e-3, atol=0)
    assert float(waves[1].settings["source"].split()[-1]) == pytest.approx(1, rel=0.3)


def test_a_source_that_jumps_in_time_is_not_passed_off_as_accurate():
    with pytest.raises(kerrtail.AccuracyError, match="source that is not smooth"):
        Run(spin=0, source=flash(lambda T: T < 1.3, T=(0, 4), time_scale=2),
            tolerance=1e-5).evolve([3], "scri", l=0)


@pytest.mark.parametrize("in_time, exponents", [
    (lambda T: hump(T, 30, 3), [3, 2]), (lambda T: (T - 30) * hump(T, 30, 3), [4, 3])])
def test_a_source_leaves_a_tail_that_is_faster_if_its_mean_is_zero(in_time, exponents):
    tail = Run(source=flash(in_time)).tail()
    assert set(tail["status"]) == {"settled"}
    assert list(tail["exponent"]) == pytest.approx(exponents, abs=1e-4)


def test_a_source_rings_the_hole():
    fit = Run(spin=0, source=flash(lambda T: hump(T, 20, 2.5), l=2, T=(0, 40))).ringdown("scri")
    assert complex(fit["omega_re"][0], fit["omega_im"][0]) == pytest.approx(
        0.4836438722 - 0.0967587760j, abs=1e-8)


def test_a_balance_counts_the_work_and_calls_back_on_the_calling_thread():
    callers = set()

    def in_time(T):
        callers.add(threading.get_ident())
        return hump(T, 30, 4) * np.exp(-0.4j * T)

    rows = Run(spin=0.9, m=1, source=flash(in_time, l=1), tolerance=1e-7, threads=2).balance(
        [0, 31, 150])
    for name in "energy", "angmom":
        spent = rows[name] + rows[f"{name}_horizon"] + rows[f"{name}_scri"]
        assert np.allclose(spent, rows[f"{name}_work"], rtol=1e-6, atol=0) and spent[2] > 1
    assert max(abs(rows["delta_energy"])) < 1e-7 and callers == {threading.get_ident()}
    assert len(rows.plot_balance().lines) == 4


@pytest.mark.parametrize("case", pandas.read_csv(DATA / "orbit_fluxes.csv").itertuples())
def test_an_orbit_radiates_what_a_frequency_domain_solver_finds(case):
    rows = table(command(f"flux --spin {case.spin} --orbit r={case.r} --m {case.m}").stdout)
    assert list(rows.R) == ["scri", "horizon"] and max(rows.error) <= 1e-8
    assert np.allclose(rows.power, [case.scri, case.horizon], rtol=1e-8, atol=0)
    assert np.allclose(rows.torque, rows.power * (case.r**1.5 + case.spin), rtol=1e-8, atol=0)


@pytest.mark.full
def test_the_total_over_m_is_that_of_warburton_and_barack():
    total = sum(2 * sum(Run(spin=0, m=m, source=Source.orbit("r=10")).orbit_flux()["power"])
                for m in range(1, 14))
    assert total == pytest.approx(3.13766525e-5, rel=1e-8)


def test_the_balance_of_an_orbit_has_its_flux_in_the_units_of_the_paper():
    rows = table(command("balance --mass 2 --spin 1.8 --orbit r=12 --m -2 --times 1600,2000 "
                         "--tolerance 1e-8").stdout).diff().iloc[1] / 400
    assert rows.energy_scri == pytest.approx(8 * np.pi * 2.4937953800e-5 / 4, rel=1e-5)
    assert rows.energy_work == pytest.approx(rows.energy_scri + rows.energy_horizon, rel=1e-5)


@pytest.mark.parametrize("m, harmonic", [(0, math.sqrt(1 / 4 / np.pi)),
                                         (1, -math.sqrt(3 / 8 / np.pi))])
def test_the_field_of_a_far_orbit_is_newtonian_and_where_the_charge_is(m, harmonic):
    hole, T = kerrtail.Background(1, 0.9), 1e5
    t, _, phi = hole.to_boyer_lindquist(T, "r=500")
    rows = Run(spin=0.9, m=m, source=Source.orbit("r=500"), tolerance=1e-4).evolve(
        [T], "r=500", l=m)
    ratio = complex(rows["re"][0], rows["im"][0]) / (
        4 * np.pi / (2 * m + 1) * harmonic * np.exp(-1j * m * (t / (500**1.5 + 0.9) - phi)))
    assert ratio.real == pytest.approx(1, abs=5e-3) and abs(ratio.imag) < 1e-4


@pytest.mark.parametrize("source", [Source.orbit("r=7"), flash(lambda T: hump(T, 30, 4), l=1)])
def test_a_stopped_balance_resumes_bit_for_bit(source):
    def make():
        return Run(m=1, source=source, tolerance=1e-4)

    run, whole = make(), make().balance([25, 300])
    run.set_checkpoint("c")
    with pytest.raises(kerrtail.Stopped):
        run.balance([25, 300], progress=lambda passes, fraction: fraction > 0.1)
    assert Path("c").read_bytes()[8] == 2
    run = make()
    run.resume("c")
    assert repr(run.balance([25, 300])) == repr(whole)
    run = Run(m=1, source=Source.orbit("r=8"), tolerance=1e-4)
    run.resume("c")
    with pytest.raises(kerrtail.MismatchError, match="source"):
        run.balance([25, 300])


@pytest.mark.parametrize("line, words", [
    ("flux --spin 0 --m 1 --orbit r=3", "--orbit: orbit r = 3 must lie outside the light ring"),
    ("flux --spin -1 --m 1 --orbit r=3.9", "light ring, r = 4"), ("flux --orbit 10", "write r=10"),
    ("flux --orbit r=10", "radiates nothing"), ("flux --m 1", "needs --orbit"),
    ("flux --m 1 --orbit r=10 --data 2", "no data"), ("tail --orbit r=10", "never ends"),
    ("evolve --times 1 --orbit r=10 --cells 64", "element boundary"), ("tables --orbit r=10", "source"),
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
