"""Seeded requests that mix the features, and how far the rows of two runs of one are apart."""

from __future__ import annotations

import csv
import random
from typing import Iterator

SPINS = (0, 1e-3, 0.05, 0.3, 0.5, 0.7, -0.7, 0.9, 0.95, 0.99, 0.998)
SPIN_WEIGHTS = (0, 0, 0, -2, -2, -2, -1, 1, 2)
AZIMUTHAL = (0, 1, 2, 2, 2, -2, 3, 4)
PLACES = ("scri", "scri", "r=20", "horizon,r=10,scri")

Flags = dict[str, object]
Rows = list[dict[str, str]]


def _data(draw: random.Random) -> Flags:
    if draw.random() < 0.3:
        return {"data": draw.randint(1, 4)}
    r = draw.choice((6, 10, 15, 25, 50, 100))
    flags: Flags = {"data": "gaussian", "centre": f"r={r}",
                    "width": draw.choice([w for w in (0.5, 1, 2, 4, 8) if 5 <= r / w <= 50]),
                    "direction": draw.choice(("static", "ingoing", "outgoing"))}
    if draw.random() < 0.25:
        flags["frequency"] = draw.choice((0.2, 0.5, 1))
    if draw.random() < 0.3:
        flags["slice"] = "boyer-lindquist"
    return flags


def requests(seed: int) -> Iterator[list[str]]:
    """The words of one command after another."""
    draw = random.Random(seed)
    while True:
        spin, s, m = draw.choice(SPINS), draw.choice(SPIN_WEIGHTS), draw.choice(AZIMUTHAL)
        what = draw.choice(4 * ["evolve"] + 3 * ["tail"] + 2 * ["ringdown"]
                           + (s <= 0) * ["balance"])
        l = max(abs(s), abs(m)) + draw.choice((0, 0, 0, 1, 2))
        flags: Flags = {"spin": spin, "spin-weight": s, "m": m, "lprime": l, **_data(draw)}
        at, until = draw.choice(PLACES), draw.choice((200, 500, 1000))
        tolerance = draw.choice((1e-4, 1e-6, 1e-8))
        if what == "balance":
            flags |= {"until": 300, "every": 20, "tolerance": 1e-6}
        elif what == "evolve":
            flags |= {"at": at, "until": until, "every": 1, "only-l": l, "tolerance": tolerance}
        else:
            flags["at"] = at
        yield [what, *(f"--{name}={value}" for name, value in flags.items())]


def rows_of(text: str) -> Rows:
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def tolerance_of(words: list[str]) -> float | None:
    return next((float(word.partition("=")[2]) for word in words if "--tolerance" in word), None)


def waveform_error(rows: Rows, truth: Rows, burst_end: float) -> float:
    """The largest error, relative to the local size: that of the mode or of its rate, or in the
    burst the mode's peak."""
    def psi(row: dict[str, str]) -> complex:
        return complex(float(row["re"]), float(row["im"]))

    places = len({row["R"] for row in truth})
    peak, worst = max(abs(psi(row)) for row in truth), 0.0
    for i, (row, true) in enumerate(zip(rows, truth)):
        # A row has only the modulus of its rate, so the next times stand in for that.
        size = max(abs(psi(truth[j])) for j in (i - places, i, i + places) if 0 <= j < len(truth))
        size = peak if float(row["T"]) < burst_end else size
        worst = max(worst, abs(psi(row) - psi(true)) / size)
    return worst


def balance_error(rows: Rows, truth: Rows) -> float:
    """The largest error, relative to the largest energy."""
    columns = [name for name in truth[0] if name.startswith(("energy", "angmom"))]
    size = max(abs(float(row[name])) for row in truth for name in columns if "energy" in name)
    return max(abs(float(row[name]) - float(true[name]))
               for row, true in zip(rows, truth) for name in columns) / size


def error_of(words: list[str], text: str, true_text: str) -> float:
    """Of the output of a waveform or a balance, against that of a tighter run."""
    if words[0] == "balance":
        return balance_error(rows_of(text), rows_of(true_text))
    burst_end = float(text.partition("# burst_end = ")[2].split()[0])
    return waveform_error(rows_of(text), rows_of(true_text), burst_end)
