"""Amplification and greybody factors, against published values, limits and an evolved packet."""

import math
import pickle
import random
from decimal import Decimal

import h5py
import leaver
import numpy as np
import pytest
from conftest import command, table

import kerrtail

# (s, a, l = m, omega), Z and how far it is good. The first two are from Brito, Cardoso and Pani,
# and the others from amplitudes of the Black Hole Perturbation Toolkit.
PUBLISHED = [((0, 0.99, 1, 0.38174784009037566), 0.00366244559, 1e-11),
             ((-1, 0.99, 1, 0.39910001463993816), 0.040670247, 1e-9),
             ((0, 0, 0, 0.5), -0.9999663063476, 1e-12),
             ((-2, 0.9, 2, 0.5), 0.036777113785, 1e-12),
             ((-2, 0, 2, 0.1), -3.0552266e-6, 1e-12)]

pytestmark = pytest.mark.filterwarnings("ignore:some factors are below")


def scatter(s, a, m, omega=None, l=None, **options):
    return kerrtail.Run(spin_weight=s, spin=a, m=m, **options).scatter(omega, l=l)


def exact(result, row=0):
    return Decimal(result.format(row, "amplification"))


@pytest.mark.parametrize("case, Z, allowed", PUBLISHED)
def test_published_values_for_both_signs_of_s_m_and_omega(case, Z, allowed):
    s, a, m, omega = case
    for s, sign in (s, 1), (-s, -1):
        rows = table(command(f"scatter --spin-weight {s} --spin {a} --m {sign * m} --l {m} "
                             f"--omega {sign * omega!r}").stdout)
        assert list(rows) == ["omega", "l", "amplification", "greybody", "error"]
        assert abs(rows.amplification[0] - Z) <= allowed and rows.error[0] <= 1e-10
        assert rows.greybody[0] == -rows.amplification[0]


@pytest.mark.parametrize("s, a, m", [(0, 0.8, 1), (1, -0.3, 2), (-2, 1, -3), (2, 0.999, 2)])
def test_the_gain_is_positive_in_the_superradiant_band_alone_and_zero_at_its_end(s, a, m):
    limit = m * kerrtail.Background(1, a).angular_velocity
    parts = np.array([-2, -0.01, 0.01, 0.5, 1 - 1e-7, 1, 1 + 1e-7, 3])
    Z = scatter(s, a, m, parts * limit)["amplification"]
    assert list(np.sign(Z)) == [-1, -1, 1, 1, 1, 0, -1, -1]


@pytest.mark.parametrize("a", [0, 0.7, 1])
def test_the_cross_section_tends_to_the_area_of_the_horizon(a):
    omega = np.array([1e-4, 1e-5, 1e-6])
    area = 8 * math.pi * (1 + math.sqrt(1 - a * a))
    excess = math.pi * scatter(0, a, 0, omega)["greybody"] / omega**2 / area - 1
    assert np.all(excess > 0) and np.all(excess < 20 * omega)


@pytest.mark.parametrize("s, a, l, m", [(0, 0.5, 3, 2), (-1, 0.9, 12, -5), (2, 0.6, 30, 30)])
def test_the_least_factors_follow_starobinsky_and_page(s, a, l, m):
    omega, r, factorial = 1e-6, 1 + math.sqrt(1 - a * a), math.factorial
    gravity, k = (r - 1) / (2 * r), omega - m * a / (2 * r)
    ratio = Decimal(factorial(l - s) * factorial(l + s)) / factorial(2 * l)
    greybody = ((ratio / math.prod(range(1, 2 * l + 2, 2)))**2
                * math.prod(Decimal(1 + (k / (n * gravity))**2) for n in range(1, l + 1))
                * Decimal(2 * k / gravity) * Decimal(2 * (r - 1) * omega)**(2 * l + 1))
    assert float(-exact(scatter(s, a, m, omega, l)) / greybody) == pytest.approx(1, abs=2e-4)


@pytest.mark.parametrize("s, a, m, omega", [(0, 1, 2, 10), (-1, 0.5, -1, 10), (2, 0.99, 2, -30)])
def test_short_waves_are_absorbed_whole(s, a, m, omega):
    assert np.allclose(scatter(s, a, m, omega, [2, 5])["greybody"], 1, rtol=0, atol=1e-10)


def test_an_evolved_packet_gains_what_the_spectrum_says():
    """What comes back in each spheroidal mode, divided by 1 + Z, is what went in."""
    a, ls, step, until = 0.99, [1, 3], 1, 700
    packet = kerrtail.Data.gaussian(1, "r=120", 16, direction="ingoing", frequency=0.33)
    run = kerrtail.Run(spin=a, m=1, data=packet, modes=len(ls), tolerance=1e-7)
    gained = -run.balance([until])["energy_horizon"][0]
    run.set(tolerance=1e-5, floor=1e-6)
    rows = run.evolve(np.arange(60, until, step), "scri")
    waves = (rows["re"] + 1j * rows["im"]).reshape(-1, len(ls))
    omega = -2 * np.pi * np.fft.fftfreq(len(waves), step)
    kept = (omega > 0.02) & (omega < 0.66)
    Z = scatter(0, a, 1, omega[kept], ls)["amplification"].reshape(-1, len(ls))
    every, _, square = leaver.cosines(1, 1, 0)
    predicted = 0
    for w, modes, own in zip(omega[kept], np.fft.fft(waves, axis=0)[kept], Z):
        harmonics = np.linalg.eigh(np.diag(every * (every + 1)) - (a * w)**2 * square)[1]
        out = 2 * w * w * abs(modes @ harmonics[:len(ls), :len(ls)])**2 * step / len(waves)
        predicted += np.sum(out * own / (1 + own))
    print(f"gained {gained:.10g}, predicted {predicted:.10g}")
    assert gained > 0 and gained == pytest.approx(predicted, rel=1e-6)


@pytest.mark.parametrize("count", [25, pytest.param(600, marks=pytest.mark.full)])
def test_the_error_is_within_the_tolerance_over_the_whole_range(count):
    rng, worst = random.Random(count), 0
    for _ in range(count):
        s = rng.randint(-2, 2)
        l = max(abs(s), rng.choice([rng.randint(0, 4), rng.randint(0, 30), 30]))
        m = rng.choice([l, -l, rng.randint(-l, l)])
        a = rng.choice([0, 1, -1, 1 - 10**rng.uniform(-12, -2), rng.uniform(-1, 1)])
        limit = m * kerrtail.Background(1, a).angular_velocity
        omega = rng.choice([1, -1]) * rng.choice([1e-4, 10**rng.uniform(-4, 1), 10])
        if abs(limit) > 1e-4 and rng.random() < 0.3:
            omega = limit * (1 + rng.choice([1, -1]) * 10**rng.uniform(-9, -1))
        usual, finer = (exact(scatter(s, a, m, omega, l, tolerance=tolerance))
                        for tolerance in (1e-10, 1e-13))
        worst = max(worst, 0 if usual == finer else abs(usual / finer - 1))
    print(f"largest error {worst:.1e}")
    assert worst <= 1e-10


@pytest.mark.parametrize("m", [2, 0, -2])
def test_the_usual_frequencies_show_the_band_and_full_absorption(m):
    rows = table(command(f"scatter --spin 0.1 --m {m} --l 3,2").stdout)
    assert list(rows.l[:4]) == [3, 2, 3, 2] and rows.omega.is_monotonic_increasing
    assert (rows.amplification > 0).sum() == (2 * 49 if m else 0)
    assert (rows.amplification == 0).sum() == (2 if m else 0) and rows.greybody.iloc[-2] > 0.999


def test_units_threads_ranges_and_more_digits():
    one = table(command("scatter --m 1 --omega 0.1:0.7:7,-1 --threads 1").stdout)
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
