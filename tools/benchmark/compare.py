"""Times whole requests, against release 1.0.0. tools/benchmark/run builds both and calls this.

usage: compare.py OLD_COMMAND NEW_COMMAND ROUNDS
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

UNIT = "tail --lprime 2 --data 2"
CASE = "evolve --spin 0.9 --m 2 --lprime 2 --data 2 --at scri --tolerance 1e-6"
WAVEFORM = f"{CASE} --until 1000 --every 1"
EVEN_IN_LOG = ",".join(repr(10**(6 * i / 1999)) for i in range(2000))
RINGDOWN = "ringdown --spin 0.9 --m 2 --at scri"
GAUSSIAN = ("evolve --data gaussian --centre r=10 --width 2 --lprime 2 --only-l 2 --until 1000 "
            "--every 1 --at horizon,r=20,scri")
BOYER_LINDQUIST = "tail --slice boyer-lindquist --data gaussian --centre r=12 --width 1 --lprime 2"
SPECTRUM = "scatter --spin-weight -2 --spin 0.9 --m 2 --omega 0.001:1"
STEPS = "evolve --method fd --lprime 2 --data 2 --times 40"
OUTSIDE_TOLERANCE = 3

# A short request is repeated for this long in each round.
LEAST_SECONDS = 2


class Request(NamedTuple):
    name: str
    words: str
    old_words: str | None  # What the release is timed on. None: the figure is in units alone.
    status: int = 0


REQUESTS = [
    Request("one exponent", UNIT, UNIT),
    Request("waveform", WAVEFORM, WAVEFORM),
    Request("waveform, l = 2", f"{WAVEFORM} --only-l 2", WAVEFORM),
    Request("waveform, l = 2, to 1e6", f"{CASE} --only-l 2 --times {EVEN_IN_LOG}", None),
    Request("giving up", "evolve --precision double --tolerance 1e-14 --data 6 --times 10", None,
            OUTSIDE_TOLERANCE),
    Request("Gaussian", GAUSSIAN, None),
    Request("Boyer-Lindquist tail", BOYER_LINDQUIST, None),
    Request("orbit", "flux --spin 0.9 --orbit r=6 --m 2", None),
    Request("s = -2, one exponent", "tail --spin-weight -2 --spin 0.9 --m 2", None),
    Request("s = -2, waveform", f"{WAVEFORM} --only-l 2 --spin-weight -2", None),
    Request("s = -2, tables", "tables --spin-weight -2", None),
    Request("spectrum", f"{SPECTRUM}:1000", None),
    Request("spectrum, ten times", f"{SPECTRUM}:10000", None),
    Request("ringdown", RINGDOWN, RINGDOWN),
    Request("ringdown in double", f"{RINGDOWN} --precision double", RINGDOWN),
    Request("tables", "tables", "tables"),
    Request("fd", STEPS, STEPS),
    Request("fd, m = 2", f"{STEPS} --m 2", f"{STEPS} --m 2"),
]
NARROWER_KERNELS = Request("fd, avx2", f"{STEPS} --isa avx2", f"{STEPS} --isa avx2")
THREADED = {"waveform": WAVEFORM, "tables": "tables", "spectrum, ten times": f"{SPECTRUM}:10000"}
OWN_DATA = ["packet", "gain", "callback", "table", "rounded"]


class Cost(NamedTuple):
    cpu: float
    clock: float
    megabytes: float


class Job(NamedTuple):
    command: str
    words: str
    threads: int = 1
    status: int = 0

    def run(self) -> Cost:
        start = time.perf_counter()
        child = subprocess.Popen([self.command, *self.words.split(), f"--threads={self.threads}"],
                                 stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        message = child.stderr.read() if child.stderr else ""
        _, ending, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(ending)
        if child.returncode != self.status:
            sys.exit(f"{self.command} {self.words[:100]}: status {child.returncode}\n{message}")
        return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start,
                    usage.ru_maxrss / 1024)


def measure(jobs: list[Job], rounds: int) -> dict[Job, Cost]:
    """Medians. The jobs take turns, so that a spell of other load does not fall on one alone."""
    costs: dict[Job, list[Cost]] = {job: [] for job in jobs}
    for _ in range(rounds):
        for job, own in costs.items():
            end = time.perf_counter() + LEAST_SECONDS
            while time.perf_counter() < end:
                own.append(job.run())
    return {job: Cost._make(median(column) for column in zip(*own)) for job, own in costs.items()}


def report_own_data(name: str, rounds: int, unit: float) -> None:
    script = Path(__file__).with_name("own_data.py")
    outputs = [subprocess.check_output([sys.executable, "-B", script, name], text=True,
                                       env=dict(os.environ, OMP_NUM_THREADS="1")).splitlines()
               for _ in range(rounds)]
    cpu = median(float(lines[0]) for lines in outputs)
    print(f"{name:24}{cpu:7.2f} s{cpu / unit:7.1f} U   {outputs[0][1]}")


def has_avx512() -> bool:
    return "avx512f" in Path("/proc/cpuinfo").read_text().split()


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    old, new, rounds = sys.argv[1], sys.argv[2], int(sys.argv[3])
    requests = REQUESTS + [NARROWER_KERNELS] * has_avx512()
    jobs = []
    for request in requests:
        jobs += [Job(old, request.old_words)] if request.old_words else []
        jobs.append(Job(new, request.words, status=request.status))
        jobs += [Job(new, request.words, threads=2)] if request.name in THREADED else []
    costs = measure(jobs, rounds)

    unit = costs[Job(old, UNIT)].cpu
    print(f"CPU time on one thread. U = {unit:.3f} s is the release's time for one exponent.")
    for request in requests:
        now = costs[Job(new, request.words, status=request.status)]
        line = f"{request.name:24}{now.cpu:7.2f} s{now.cpu / unit:7.1f} U{now.megabytes:5.0f} MB"
        if request.old_words:
            then = costs[Job(old, request.old_words)]
            line += (f"   release{then.cpu:7.2f} s{then.megabytes:5.0f} MB"
                     f"{then.cpu / now.cpu:8.2f} times as fast")
        print(line)
    for name in OWN_DATA:
        report_own_data(name, rounds, unit)
    for name, words in THREADED.items():
        one, two = costs[Job(new, words)], costs[Job(new, words, threads=2)]
        print(f"{name}: two threads are {one.clock / two.clock:.2f} times as fast by the clock, "
              f"in {two.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
