"""Times seeded mixtures of the features against release 1.1.0. tools/benchmark/run calls this.

usage: sweep.py UNIT_COMMAND OLD_COMMAND NEW_COMMAND SEED COUNT [verify]

With "verify", each waveform and balance is compared with a run 1000 times tighter, and each tail
with a longer run on more nodes.
"""

from __future__ import annotations

import itertools
import math
import os
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean, median
from typing import NamedTuple

import mixtures
from compare import UNIT

# In U. A run of the release is cut off there, and counts as no longer.
PATIENCE = 25


class Outcome(NamedTuple):
    status: int
    cpu: float
    megabytes: float
    text: str


def run(command: str, words: list[str], seconds: int = 3600) -> Outcome:
    child = subprocess.Popen([command, *words, "--threads=1"], stdout=subprocess.PIPE,
                             stderr=subprocess.DEVNULL, text=True)
    resource.prlimit(child.pid, resource.RLIMIT_CPU, (seconds, seconds))
    text = child.stdout.read() if child.stdout else ""
    _, ending, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(ending)
    return Outcome(child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, text)


def setting(outcome: Outcome, name: str) -> float:
    return float(outcome.text.partition(f"# {name} = ")[2].split()[0])


def amplitude_of(row: dict[str, str]) -> complex:
    return complex(float(row["amplitude_re"]), float(row["amplitude_im"]))


def misses(command: str, words: list[str], own: Outcome) -> list[float]:
    """The errors of a result, over what it claims."""
    if (tolerance := mixtures.tolerance_of(words)) is not None:
        truth = run(command, [*words, f"--tolerance={tolerance / 1000}"])
        return [mixtures.error_of(words, own.text, truth.text) / tolerance] if truth.text else []
    if words[0] != "tail":
        return []
    truth = run(command, [*words, f"--until={min(4 * setting(own, 'until'), 1e12)}",
                          f"--nodes={setting(own, 'nodes') + 4:.0f}", "--steps-per-octave=12"])
    return [abs(amplitude_of(row) - amplitude_of(true)) / float(row["amplitude_uncertainty"])
            for row, true in zip(mixtures.rows_of(own.text), mixtures.rows_of(truth.text))
            if row["status"] == true["status"] == "settled"]


def report_speed(unit: float, words: list[list[str]], old: list[Outcome],
                 new: list[Outcome]) -> None:
    for what in ("", "evolve", "tail", "ringdown", "balance"):
        gains = [then.cpu / now.cpu for own, then, now in zip(words, old, new)
                 if own[0].startswith(what) and then.status <= 0 and now.status == 0]
        if gains:
            print(f"{what or 'all':10}{len(gains):4} requests, {geometric_mean(gains):.2f} times "
                  "as fast in the geometric mean")
    slowest = max(range(len(new)), key=lambda i: new[i].cpu)
    print(f"The release refuses {sum(own.status > 0 for own in old)} and is cut off in "
          f"{sum(own.status < 0 for own in old)}. Now {sum(own.status != 0 for own in new)} fail.")
    print(f"U = {unit:.3f} s. The median is {median(own.cpu for own in new) / unit:.1f} U, and "
          f"{sum(own.cpu > 20 * unit for own in new)} take over 20 U. The most memory is "
          f"{max(own.megabytes for own in new):.0f} MB.")
    print(f"The slowest takes {new[slowest].cpu / unit:.1f} U: {' '.join(words[slowest])}")


def report_estimates(command: str, words: list[list[str]], new: list[Outcome]) -> None:
    def estimate(own: list[str]) -> float:
        return float(mixtures.rows_of(run(command, [*own, "--estimate"]).text)[0]["seconds"])

    ratios = [now.cpu / estimate(own) for own, now in zip(words, new) if now.status == 0]
    print(f"{sum(1 / 3 <= ratio <= 3 for ratio in ratios)} of {len(ratios)} estimates are within a "
          f"factor 3. The median run takes {median(ratios):.2f} times its estimate.")


def report_errors(words: list[list[str]], errors: list[list[float]]) -> None:
    for name, tails in (("waveforms and balances", False), ("amplitudes of tails", True)):
        ratios = [ratio for own, found in zip(words, errors) for ratio in found
                  if (own[0] == "tail") == tails]
        if ratios:
            print(f"{sum(not ratio <= 1 for ratio in ratios)} of {len(ratios)} {name} are beyond "
                  f"what they claim. The median error is {median(ratios):.1g} of that, and the "
                  f"largest {max(ratios):.2g}.")


def main() -> None:
    if len(sys.argv) < 6 or sys.argv[6:] not in ([], ["verify"]):
        sys.exit(__doc__)
    unit_command, old_command, new_command = sys.argv[1:4]
    words = list(itertools.islice(mixtures.requests(int(sys.argv[4])), int(sys.argv[5])))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        unit = median(pool.map(lambda _: run(unit_command, UNIT.split()).cpu, range(6)))
        # The two take turns, so that a spell of other load falls on both.
        pairs = list(pool.map(
            lambda own: (run(old_command, own, math.ceil(PATIENCE * unit)), run(new_command, own)),
            words))
        old, new = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        report_speed(unit, words, old, new)
        report_estimates(new_command, words, new)
        if sys.argv[6:]:
            report_errors(words, list(pool.map(
                lambda own, now: misses(new_command, own, now) if now.status == 0 else [],
                words, new)))


if __name__ == "__main__":
    main()
