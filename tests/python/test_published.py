"""Every published and reference value, through the command. Run by `tools/test --full`."""

import itertools
import resource

import numpy as np
import pandas
import pytest
from conftest import DATA, command, table

import kerrtail

pytestmark = pytest.mark.full

KEYS = ["type", "lprime", "l", "region"]
PUBLISHED = pandas.read_csv(DATA / "published_exponents.csv").set_index(KEYS).exponent
WAVEFORMS = table((DATA / "waveforms.csv").read_text())
FREQUENCIES = [
    (0, 2, 0, 0.4836438722 - 0.0967587760j), (0.5, 1, 1, 0.3447531808 - 0.0943945193j),
    (0.5, 1, -1, 0.2615722128 - 0.0965054592j), (0.5, 2, 0, 0.4919624027 - 0.0946301562j),
    (0.5, 2, 2, 0.5859896293 - 0.0934944190j), (0.5, 4, 0, 0.8823367187 - 0.0943192851j)]


def tables(flags):
    rows = table(command(f"tables --threads 2 {flags}").stdout).set_index(KEYS)
    return rows.assign(error=abs(rows.exponent - PUBLISHED.reindex(rows.index)))


def test_all_240_entries():
    rows = tables("")
    print(f"largest error {rows.error.max():.1e}, uncertainty {rows.uncertainty.max():.1e}")
    assert list(rows.index) == list(PUBLISHED.index) and all(rows.status == "settled")
    assert (rows.error <= 0.02).sum() == 192 and not any(rows.error > rows.uncertainty)
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss < 2e6


@pytest.mark.parametrize("flags", ["--data 1 --m 1", "--data 1 --m -1", "--data 2 --m 1",
                                   "--data 2 --m -1", "--data 1 --spin 0.2",
                                   "--data 1 --spin 0.995"])
def test_other_spins_and_m(flags):
    rows = tables(flags)
    print(f"{rows.error.count()} published entries, largest error {rows.error.max():.1e}")
    assert all(rows.status == "settled") and rows.error.count() >= 12 and rows.error.max() <= 0.02


def test_poor_runs_are_never_settled_and_wrong():
    sweep = [f"--until {until} --precision {precision}" for until, precision in
             [*itertools.product((30, 100, 300, 1000, 3000), ("dd",)),
              *itertools.product((1e3, 1e4, 1e6), ("double",)), (1e4, "dd"), (1e6, "dd")]]
    sweep += [f"--until 1e4 --precision td {coarse}" for coarse in
              ("--nodes 6", "--nodes 8", "--method elements --cells 14", "--stages 2")]
    sweep += [f"--cells {cells} --modes 4 --until {until}" for cells, until in
              ((64, 3000), (128, 1000), (256, 300), (256, 1000))]
    rows = pandas.concat(map(tables, sweep)).dropna(subset="status")
    published = rows[PUBLISHED.reindex(rows.index).notna()]
    wrong = published[(published.status == "settled") & (published.error > 0.02)]
    print(f"{len(published)} verdicts {dict(published.status.value_counts())}, {len(wrong)} wrong")
    assert len(published) == 192 * len(sweep) and len(wrong) == 0


@pytest.mark.parametrize("case", WAVEFORMS.groupby(["m", "type", "lprime"]).groups)
def test_reference_waveforms(case):
    expected = WAVEFORMS.groupby(["m", "type", "lprime"]).get_group(case)
    times = ",".join(map(str, sorted(set(expected["T"]))))
    rows = table(command("evolve --threads 2 --m {} --data {} --lprime {} --at horizon,0.9,scri"
                         .format(*case), "--times", times).stdout)
    both = expected.merge(rows, on=["T", "R", "l"])
    error = abs((both.re_y + 1j * both.im_y) / (both.re_x + 1j * both.im_x) - 1).max()
    print(f"largest error {error:.1e}")
    assert len(both) == len(expected) and error <= 1e-8


@pytest.mark.parametrize("case", [dict(lprime=2, data=2), dict(spin=-0.9, m=1, lprime=1, data=7)])
def test_the_achieved_error_is_within_the_requested_one(case):
    def waveform(tolerance):
        result = kerrtail.Run(tolerance=tolerance, threads=2, **case).evolve(
            [12, 24, 48], ["horizon", 0.9, "scri"])
        return result["re"] + 1j * result["im"]

    truth = waveform(1e-17)
    ratios = [abs(waveform(10.0**-digits) / truth - 1).max() * 10.0**digits
              for digits in range(4, 15)]
    print(f"largest achieved error over requested {max(ratios):.2g}")
    assert max(ratios) <= 1


def test_balances_close():
    rows = table(command("balance --m 1 --lprime 4 --data 2 --until 100 --every 0.5").stdout)
    worst = abs(rows[["delta_energy", "delta_angmom"]]).max()
    print(dict(worst))
    assert worst.max() < 1e-12


@pytest.mark.parametrize("spin, l, m, omega", FREQUENCIES)
@pytest.mark.parametrize("flags, tolerance", [("--data 1", 1e-8), ("--data 2", 1e-8),
                                              ("--data 2 --cells 1024", 1e-6)])
def test_quasinormal_frequencies(spin, l, m, omega, flags, tolerance):
    rows = table(command(f"ringdown --threads 2 --spin {spin} --lprime {l} --m {m} {flags}").stdout)
    errors = abs(rows.omega_re + 1j * rows.omega_im - omega).groupby(rows.R).min()
    print(dict(errors))
    assert len(errors) == 2 and errors.max() <= tolerance


@pytest.mark.parametrize("m, lprime, data", [(0, 0, 1), (0, 1, 1), (0, 2, 2), (1, 1, 1), (1, 2, 2)])
def test_flux_exponents(m, lprime, data):
    run = kerrtail.Run(m=m, lprime=lprime, data=data, threads=2)
    (horizon, scri), fluxes = run.tail()["exponent"], run.flux_tail()
    expected = [2 * horizon + 2, 2 * scri + 2, 2 * horizon, 2 * scri + 2][:fluxes.rows]
    assert all(fluxes["status"] == "settled")
    assert np.allclose(fluxes["exponent"], expected, atol=0.01, rtol=0)


def test_an_extremal_horizon_has_its_own_tail():
    rows = table(command("tail --spin 1 --at horizon,0.5,0.9,scri").stdout)
    assert all(rows.status == "settled") and np.allclose(rows.exponent, [2, 3, 3, 2], atol=1e-3)


def test_a_tail_to_1e8_is_clean():
    result = kerrtail.Run(lprime=2, data=2).tail(until=1e8)
    history = result.part("history").select(R="horizon")
    assert all(result["status"] == "settled") and history["T"][-1] == 1e8
    late = history["T"] >= 1e6
    T, deviation = history["T"][late], history["lpi"][late] + 4
    ripple = abs(deviation - deviation[0] * T[0] / T).max()
    print(f"the index follows -4 {deviation[0] * T[0]:+.1f}/T within {ripple:.1e}")
    assert ripple < 2e-7 and abs(deviation[-1]) < 1e-6
