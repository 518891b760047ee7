"""Times a point mass on one thread. tools/benchmark/run calls this.

usage: particles.py UNIT_COMMAND COMMAND
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

INSPIRAL = Path(__file__).parents[2] / "examples" / "inspiral.py"
MASS = "--spin-weight -2 --threads 1"
WAVES = "--m 2 --only-l 2,3 --at scri --tolerance 1e-6"
PLUNGE = "--spin 0.7 --geodesic r=10,E=1,L=2 --switch-on -200,15"


def cost(command: str, line: str) -> tuple[float, float]:
    """CPU seconds and megabytes."""
    process = subprocess.Popen([command, *line.split()], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{line} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def inspiral(ratio: float, directory: str) -> str:
    """The request for the whole of one, and 200 M of ringdown."""
    text = subprocess.check_output([sys.executable, "-B", str(INSPIRAL), "0.7", "7", "0.3",
                                    str(ratio)], text=True)
    path = Path(directory, f"inspiral_{ratio}.txt")
    path.write_text(text)
    until = round(float(text.split()[-3])) + 200
    return f"evolve --spin 0.7 --trajectory {path} --until {until} --every 1 {WAVES}"


def main() -> None:
    unit = min(cost(sys.argv[1], "tail --lprime 2 --data 2")[0] for _ in range(3))
    print(f"U = {unit:.2f} s")
    with tempfile.TemporaryDirectory() as directory:
        for line in (f"evolve {PLUNGE} --from -200 --until 100 --every 5 {WAVES}",
                     f"tail {PLUNGE} --m 2 --l 2,3 --at scri",
                     f"evolve --spin 0.9 --orbit p=6,e=0.5 --until 300 --every 10 {WAVES}",
                     f"evolve --spin 0.9 --orbit p=6,e=0.3,x=0.7 --until 300 --every 10 {WAVES}",
                     inspiral(0.03, directory), inspiral(0.003, directory),
                     "flux --spin 0.9 --orbit r=6 --m all",
                     "flux --spin 0.9 --orbit p=6,e=0.5 --m all"):
            seconds, megabytes = cost(sys.argv[2], f"{line} {MASS}")
            print(f"{seconds / unit:7.2f} U {megabytes:5.0f} MB  {line.replace(directory, '.')}",
                  flush=True)


if __name__ == "__main__":
    main()
