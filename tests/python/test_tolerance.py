"""Achieved against requested error, on seeded random cases, from runs 1e4 times tighter."""

import numpy as np
import pytest

import kerrtail

TIGHTER = 1e4


def compactified(r):
    return (np.sqrt(1 + r * r) - 1) / r


def gaussian(lprime, centre, width, omega):
    def data(R):
        x = (2 * R / ((1 - R) * (1 + R)) - centre) / width
        return np.exp(-x * x) * np.cos(omega * width * x), 0

    ends = max(centre - 7 * width, 0.5), centre + 7 * width
    return kerrtail.Data.from_callback(lprime, *map(compactified, ends), data)


def random_case(seed, latest=1e5):
    """The arguments of a Run, those of its evolve, and the mode of its data."""
    chance = np.random.default_rng(seed)
    spin = chance.choice([0, chance.uniform(-0.95, 0.95), chance.uniform(0, 0.95),
                          1 - 10**chance.uniform(-3, -1)], p=[0.08, 0.3, 0.4, 0.22])
    m = int(chance.integers(-3, 4)) * int(chance.random() < 0.7)
    lprime, digits = abs(m) + int(chance.integers(0, 4)), chance.uniform(3, 12)
    kind = int(chance.integers(1, 11))
    if kind > 8:
        # A callback's doubles would limit the tighter run.
        digits = 3 + (digits - 3) * 0.4
        data = gaussian(lprime, chance.uniform(4, 30), chance.uniform(0.7, 3),
                        chance.choice([0, chance.uniform(0, 1.5)]))
    else:
        moved = kind <= 2 and chance.random() < 0.5
        data = kerrtail.Data(kind, lprime, centre=chance.uniform(0.7, 0.88) if moved else None,
                             width=chance.uniform(0.08, 0.2) if moved else None)
    # The ringing of a nearly extremal hole lasts too long for a sweep to reach the tail each time.
    until = 10**chance.uniform(0.3, np.log10(min(latest, 600 if spin > 0.97 and m else latest)))
    count = int(chance.choice([1, 3, 12, 32, 32]))
    times = [np.linspace(0, until, count + 1)[1:], np.geomspace(until, 1, count),
             until * chance.uniform(0.5, 1, count)][chance.integers(3)]
    places = [["scri"], ["horizon"], ["horizon", chance.uniform(0.65, 0.99), "scri"]]
    at = places[chance.integers(3)]
    lowest = abs(m) + (lprime - m) % 2
    l = [None, lprime, lowest, [lowest + 2, lowest]][chance.integers(4)]
    return (dict(spin=float(spin), m=m, data=data, tolerance=10**-digits),
            dict(times=np.sort(times), at=at, l=l), lprime)


def local_sizes(truth, spin, lprime):
    """As docs/methods.md defines them, but for the imaginary part of the rate, which is not
    reported: this is the stricter measure."""
    T, l, psi = truth["T"], truth["l"], abs(truth["re"] + 1j * truth["im"])
    sizes = np.fmax(psi, psi * abs(truth["lpi"]) / T)
    slices = truth.part("slices")
    largest = np.maximum(abs(slices["re"]), abs(slices["im"]))
    for row in np.flatnonzero(T < float(truth.settings["burst_end"])):
        now = slices["T"] == T[row]
        own = slices["l"] == l[row]
        risen = largest[now].max() * (spin**2 / 200)**(abs(l[row] - lprime) // 2)
        sizes[row] = max(sizes[row], largest[now & own].max(), min(risen, largest[own].max()),
                         risen / 1000)
    return sizes


def achieved_over_requested(seed, latest=1e5, threads=1):
    case, wanted, lprime = random_case(seed, latest)
    result = kerrtail.Run(**case, threads=threads).evolve(**wanted)
    tighter = dict(case, tolerance=case["tolerance"] / TIGHTER)
    modes = sorted({*result["l"], lprime})
    try:
        truth = kerrtail.Run(**tighter, slices=400, threads=threads).evolve(**dict(wanted, l=modes))
    except kerrtail.AccuracyError as missed:
        print(f"seed {seed}: {missed}")
        truth = missed.result
        assert truth["error"].max() < case["tolerance"] / 10
    burst = min(truth.settings["burst_end"], result.settings["burst_end"], key=float)
    truth.settings["burst_end"] = burst
    rows = (np.arange(result.rows) // len(set(result["l"])) * len(modes)
            + np.searchsorted(modes, result["l"]))
    errors = np.hypot(result["re"] - truth["re"][rows], result["im"] - truth["im"][rows])
    sizes = local_sizes(truth, case["spin"], lprime)[rows]
    return np.max(errors[errors > 0] / sizes[errors > 0], initial=0) / case["tolerance"]


@pytest.mark.full
def test_no_case_is_outside_its_tolerance():
    ratios = np.array([achieved_over_requested(seed, threads=2) for seed in range(100)])
    print(f"{sum(ratios > 1)} of {len(ratios)} above tolerance, median ratio "
          f"{np.median(ratios):.1e}, largest {ratios.max():.1e}")
    assert ratios.max() <= 1


@pytest.mark.parametrize("seed", [
    1005, 1007, 1008, 1012, *(pytest.param(seed, marks=pytest.mark.full) for seed in (1002, 1011))])
def test_a_few_cases_are_within_their_tolerance(seed):
    assert achieved_over_requested(seed, latest=2000) <= 1
