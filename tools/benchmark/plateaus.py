"""Counts the tails that are settled and wrong, over seeded spins, distances, slices and sources.

usage: plateaus.py SEED COUNT

An exponent depends on neither the distance nor a spin between 0 and M. So the truth is that of the
same drive beside a fast hole, where no plateau lasts.
"""

from __future__ import annotations

import random
import sys
from concurrent.futures import ProcessPoolExecutor
from time import process_time
from typing import Any, NamedTuple

import numpy as np

from kerrtail import Data, Result, Run, Source

FAST, NEAR = 0.8, 8.0


class Case(NamedTuple):
    spin: float
    s: int
    m: int
    l: int
    r: float
    drive: str
    direction: str


def draw_case(draw: random.Random) -> Case:
    s, m = draw.choice((0, 0, 0, -2, -1, 1, 2)), draw.choice((0, 1, 1, 2, -2))
    drives = ("boyer-lindquist", "boyer-lindquist", "hyperboloidal") + ("source",) * (s == 0)
    return Case(float(f"{10**min(draw.uniform(-5, 0.2), 0):.2g}"), s, m,
                max(abs(s), abs(m)) + draw.choice((0, 0, 1, 2)), round(8 * 25**draw.random()),
                draw.choice(drives), draw.choice(("static", "static", "ingoing", "outgoing")))


def measure(case: Case) -> Result:
    width = max(case.r / 20, 0.6)

    def charge(T: float, l: int, r: Any) -> Any:
        """Its integral over time vanishes, unless it is called static."""
        pulse = np.exp(-(T - 30)**2 / 18) * (1 if case.direction == "static" else T - 30)
        return pulse * np.exp(-((r - case.r) / width)**2 / 2)

    hole: dict[str, Any] = dict(spin=case.spin, spin_weight=case.s, m=case.m)
    if case.drive == "source":
        run = Run(source=Source(charge, l=case.l, r=(case.r - 9 * width, case.r + 9 * width),
                                T=(0, 60), time_scale=3), **hole)
    else:
        run = Run(data=Data.gaussian(case.l, f"r={case.r}", width, direction=case.direction),
                  slice=case.drive, **hole)
    return run.tail(["horizon", "r=20", "scri"])


def judge(case: Case) -> tuple[list[str], float]:
    start = process_time()
    rows = measure(case)
    seconds = process_time() - start
    truth = measure(case._replace(r=NEAR, spin=FAST if case.spin < 1 else 1))
    return ["unsettled" if status != "settled" else
            "without a truth" if true_status != "settled" else
            "right" if abs(exponent - true) < 0.05 else "wrong"
            for status, exponent, true_status, true in zip(
                rows["status"], rows["exponent"], truth["status"], truth["exponent"])], seconds


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw = random.Random(int(sys.argv[1]))
    cases = [draw_case(draw) for _ in range(int(sys.argv[2]))]
    verdicts = []
    with ProcessPoolExecutor() as pool:
        for case, (own, seconds) in zip(cases, pool.map(judge, cases)):
            verdicts += own
            if set(own) != {"right"}:
                print(f"{case}: {', '.join(own)}, in {seconds:.1f} s", flush=True)
    print(", ".join(f"{verdicts.count(name)} {name}"
                    for name in ("right", "wrong", "unsettled", "without a truth")))


if __name__ == "__main__":
    main()
