"""Runs with a spin weight, against an independent solver and published values."""

import itertools

import h5py
import leaver
import numpy as np
import pandas
import pytest
from conftest import DATA, command, table

import kerrtail

CASE = ["s", "m", "type", "lprime"]
WAVEFORMS = table((DATA / "teukolsky_waveforms.csv").read_text()).groupby(CASE)
EXPONENTS = pandas.read_csv(DATA / "teukolsky_exponents.csv").groupby(CASE)

# Harms, Bernuzzi and Bruegmann, arXiv:1301.1591, as quoted by the GRTools project: for s = -2 and
# (m, type, l'), the exponents at finite R and at scri from l = 2 on. They leave one open.
RISING = [(7, 6), (8, 7), (9, 8), (10, 9)]
PUBLISHED = {(0, 2, 2): RISING, (0, 2, 3): RISING, (0, 2, 4): [(8, 7), (9, 7), (10, 8), (11, 9)],
             (0, 2, 5): [(9, 8), (10, 8), (11, 8), (np.nan, 9)], (2, 1, 2): RISING,
             (2, 1, 3): RISING}

# The fundamental and the first overtone, from Justin Ripley's table, made with Leo Stein's qnm.
FREQUENCIES = {(2, 0, 2): (0.3736716844 - 0.0889623157j, 0.3467109969 - 0.2739148753j),
               (2, 0.7, 2): (0.5326002436 - 0.0807928732j, 0.5211607653 - 0.2442383158j),
               (2, 0.7, -2): (0.3098081304 - 0.0887171911j, 0.2720358992 - 0.2773329847j),
               (2, 0.99, 2): (0.8708926587 - 0.0293904242j, 0.8706451641 - 0.0881753833j),
               (1, 0.7, 1): (0.3266553583 - 0.0818689611j, 0.3124997456 - 0.2513711544j)}


def few_of(cases, *quick):
    return [pytest.param(case, marks=[] if case in quick else pytest.mark.full, id=str(case))
            for case in cases]


def run_of(s, m, data, lprime, **options):
    return kerrtail.Run(spin_weight=s, m=m, data=data, lprime=lprime, threads=2, **options)


@pytest.mark.parametrize("case", few_of(WAVEFORMS.groups, (-2, 2, 2, 2), (2, 2, 3, 2),
                                        (-1, 0, 4, 2), (1, 1, 3, 1), (2, 0, 4, 3)))
def test_reference_waveforms(case):
    expected = WAVEFORMS.get_group(case)
    rows = table(command(
        "evolve --spin-weight {} --m {} --data {} --lprime {} --at horizon,0.9,scri".format(*case),
        "--times", ",".join(map(str, sorted(set(expected["T"]))))).stdout)
    both = expected.merge(rows, on=["T", "R", "l"])
    error = abs((both.re_y + 1j * both.im_y) / (both.re_x + 1j * both.im_x) - 1).max()
    print(f"largest error {error:.1e}")
    assert len(both) == len(expected) and error <= 1e-8


@pytest.mark.parametrize("case", few_of(EXPONENTS.groups, (-2, 0, 2, 4), (2, 0, 1, 2),
                                        (1, 0, 3, 1)))
def test_reference_exponents(case):
    expected = EXPONENTS.get_group(case)
    rows = run_of(*case).tail(["horizon", 0.7, "scri"], l=expected.l)
    error = abs(rows["exponent"] - expected[["horizon", "finite", "scri"]].to_numpy().ravel())
    print(f"largest error {error.max():.1e}")
    assert all(rows["status"] == "settled") and all(error <= rows["uncertainty"])


@pytest.mark.parametrize("case", few_of(PUBLISHED))
def test_published_exponents(case):
    rows = run_of(-2, *case).tail([0.7, "scri"], l=[2, 3, 4, 5])
    assert all(rows["status"] == "settled")
    assert np.nanmax(abs(rows["exponent"] - np.ravel(PUBLISHED[case]))) < 0.01


@pytest.mark.parametrize("s, spin, m, horizon", [(2, 0.5, 2, 7), (2, 0, 2, 8), (1, 0.9, -1, 5),
                                                 (1, 0.9, 0, 6), (-1, 0.9, 0, 5)])
def test_the_horizon_decays_faster_only_for_positive_s_and_no_rotation(s, spin, m, horizon):
    rows = kerrtail.Run(spin_weight=s, spin=spin, m=m).tail(["horizon", 0.8])
    assert all(rows["status"] == "settled")
    assert np.allclose(rows["exponent"], [horizon, 2 * abs(s) + 3], atol=0.01)


@pytest.mark.parametrize("spin, m, offset", [(1e-9, 1, 0), (0.5, 0, 1e-9)])
def test_the_faster_decay_is_a_false_plateau_close_by(spin, m, offset):
    run = kerrtail.Run(spin_weight=1, spin=spin, m=m)
    rows = run.tail(run.horizon + offset, until=1e4)
    assert rows["exponent"][0] == pytest.approx(6, abs=0.01) and rows["status"][0] == "drifting"


def test_a_plateau_that_a_small_spin_makes_endless_is_withheld():
    rows = run_of(-2, 0, 4, 4, spin=0.01).tail([0.75, "scri"], until=1e4)
    assert np.allclose(rows["exponent"], [8, 7], atol=0.02) and all(rows["status"] == "drifting")
    assert "T^-7.00" in rows["message"][0] and "T^-6.00" in rows["message"][1]
    flux = run_of(-2, 0, 4, 4, spin=0.01).flux_tail(until=1e4)
    assert flux["status"][0] == "drifting" and "T^-10.00" in flux["message"][0]


def test_a_small_spin_still_settles():
    data = kerrtail.Data.from_callback(2, "horizon", 0.9,
                                       lambda R: (np.exp(-((R - 0.7) / 0.03)**2), 0))
    rows = kerrtail.Run(spin_weight=1, spin=-0.1, data=data).tail()
    assert np.allclose(rows["exponent"], [6, 2], atol=0.01) and all(rows["status"] == "settled")


@pytest.mark.parametrize("case", few_of([(sign * s, a, m) for s, a, m in FREQUENCIES
                                         for sign in (-1, 1)], (-2, 0.7, 2), (2, 0, 2)))
def test_published_frequencies(case):
    s, a, m = case
    rows = table(command(f"ringdown --spin-weight {s} --spin {a} --m {m}").stdout)
    for n, (omega, allowed) in enumerate(zip(FREQUENCIES[abs(s), a, m], (1e-8, 1e-5))):
        errors = abs(rows.omega_re + 1j * rows.omega_im - omega).groupby(rows.R).min()
        assert len(errors) == 2 and errors.max() <= allowed
        assert abs(leaver.frequency(a, abs(s), m, n, -abs(s)) - omega) < 1e-9


def test_modes_do_not_mix_without_spin():
    rows = kerrtail.Run(spin_weight=-2, spin=0, m=1, lprime=3, data=4).evolve(5, "scri")
    assert list(rows["l"]) == [2, 3, 4, 5] and list(rows["re"] != 0) == [False, True, False, False]


def test_m_0_alternates_between_real_and_imaginary_and_takes_complex_data():
    rows = kerrtail.Run(spin_weight=1, data=4).evolve(5, "scri")
    values = rows["re"] + 1j * rows["im"]
    assert list(rows["l"]) == [1, 2, 3] and np.all(values != 0)
    assert np.allclose((values / 1j**np.arange(3)).imag / abs(values), 0, atol=1e-9)
    packet = kerrtail.Data.gaussian(1, "r=10", 2, direction="ingoing", frequency=0.5)
    start = kerrtail.Run(spin_weight=1, data=packet).evolve(0, "r=11", l=1)
    assert abs(start["re"] + 1j * start["im"]) == pytest.approx(np.exp(-1 / 8), rel=1e-8)


def test_files_carry_the_spin_weight():
    flags = "--spin-weight -1 --data 4 --cells 32 --modes 3"
    command(f"evolve {flags} --times 1 --checkpoint c --output first.h5")
    with h5py.File("first.h5") as file:
        assert file.attrs["spin_weight"] == -1 and set(file["slices/l"]) == {1, 2, 3}
    resumed = table(command("evolve --resume c --times 1,2").stdout)
    assert resumed.equals(table(command(f"evolve {flags} --times 1,2").stdout))
    other = command("evolve --resume c --spin-weight 1", status=2)
    assert "spin weight = 1 differs from the checkpoint's -1" in other.stderr


@pytest.mark.parametrize("flags, words", [
    ("constants", "Newman-Penrose"), ("flux --orbit r=10 --m 1", "orbit"),
    ("tail --slice boyer-lindquist --data gaussian --width 1", "boyer-lindquist"),
    ("balance --times 1", "fluxes"), ("tail --of flux", "fluxes"),
    ("tail --of flux --spin-weight -2 --at 0.8", "must be 1 (scri)"),
    ("tail --lprime 1", "lprime = 1 must be at least |spin weight| = 2"),
    ("tail --l 1", "l = 1"), ("tail --spin-weight 3", "-2 to 2")])
def test_refusals_name_their_cause(flags, words):
    name, *rest = flags.split()
    assert words in command(f"{name} --spin-weight 2", *rest, status=2).stderr


def test_python_refuses_what_is_scalar():
    source = kerrtail.Source.orbit("r=10")
    for call in (lambda: kerrtail.Run(spin_weight=-2).density(1, "scri"),
                 lambda: kerrtail.Run(spin_weight=-2, m=2, source=source).evolve(1),
                 lambda: kerrtail.Modes(0, "even", 4, spin_weight=-2)):
        with pytest.raises(kerrtail.ArgumentError, match="spin weight"):
            call()


@pytest.mark.full
def test_poor_runs_are_never_settled_and_wrong():
    sweep = [dict(until=until, precision=precision) for until, precision in
             [*itertools.product((30, 100, 300, 1000, 3000), ("dd",)), (1e3, "double"),
              (1e4, "double"), (1e6, "double"), (1e4, "dd"), (1e5, "dd"), (1e6, "dd"), (1e6, "td")]]
    sweep += [dict(until=1e4, precision="td", **coarse) for coarse in
              (dict(nodes=6), dict(nodes=8), dict(method="elements", cells=14), dict(stages=2),
               dict(modes=3))]
    sweep += [dict(cells=cells, modes=4, until=until) for cells, until in
              ((64, 3000), (128, 1000), (256, 300))]
    statuses, wrong = [], []
    for (case, expected), options in itertools.product(EXPONENTS, sweep):
        options = dict(options)
        until = options.pop("until")
        rows = run_of(*case, **options).tail(["horizon", 0.7, "scri"], l=expected.l, until=until)
        error = abs(rows["exponent"] - expected[["horizon", "finite", "scri"]].to_numpy().ravel())
        statuses += list(rows["status"])
        wrong += [(case, options, until)] * sum((rows["status"] == "settled") & (error > 0.02))
    print(f"{len(statuses)} verdicts {dict(pandas.Series(statuses).value_counts())}")
    assert wrong == [] and "settled" in statuses


@pytest.mark.full
def test_a_steep_mode_is_confirmed_by_a_driver_that_settles_after_it_is_lost():
    rows = run_of(-2, 0, 3, 4).tail("scri", l=[3, 6])
    assert all(rows["status"] == "settled") and np.allclose(rows["exponent"], [6, 9], atol=0.01)


def test_a_wave_that_grows_on_its_way_in_has_not_blown_up():
    packet = kerrtail.Data.gaussian(2, "r=600", 12, direction="ingoing", frequency=0.4)
    rows = kerrtail.Run(spin_weight=-2, spin=0, data=packet, tolerance=0.01).evolve(
        np.arange(1150, 1300, 5), "horizon", l=2)
    assert 1e8 < abs(rows["re"]).max() < 1e12
