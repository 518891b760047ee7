"""Times quasinormal modes, spectroscopy and extremal holes on one thread. tools/benchmark/run calls
this.

usage: spectroscopy.py UNIT_COMMAND COMMAND [MERGER]

MERGER is a table of the mode l = m = 2 of a strain. By default a sum of overtones stands in.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from particles import cost

import kerrtail

LINES = ("qnm --spin-weight -2 --spin 0.69 --l 2 --m 2 --n 0",
         "qnm --spin-weight -2 --spin 0.9999 --l 12 --m -12 --n 7",
         "qnm --spin 0.9999 --l 0 --m 0 --n 7",
         "qnm --spin-weight -2 --spin 0:0.9999:1000 --l 2 --m 2 --n 0",
         "qnm --spin-weight -2 --spin 0:0.9999:1000 --l 12 --m -12 --n 7",
         "ringdown --series {merger} --spin-weight -2 --m 2 --remnant",
         "tail --spin 1 --m 2 --at horizon,scri",
         "tail --spin 1 --m 1 --spin-weight -1 --at horizon,r=4,scri",
         "tail --spin 1 --m 2 --spin-weight 2 --derivative 2 --at horizon,scri",
         "evolve --spin 1 --m 2 --times 10,100,1e6 --at scri --only-l 2 --tolerance 1e-6",
         *(f"ringdown --spin 0.9999 --m {m} --at scri" for m in (2, -2, 0, 1, 3, 4)),
         *(f"ringdown --spin 0.9999 --m {m} --spin-weight -2 --at scri" for m in (2, 1)))


def write_overtones(path: Path) -> None:
    T = np.arange(0, 160, 0.1)
    omega = [kerrtail.qnm_frequency(0.69, 2, 2, n, spin_weight=-2) for n in range(8)]
    values = np.exp(-1j * np.outer(T, omega)) @ [1, -4.3, 11.5, -23, 33, -29, 14, -3]
    np.savetxt(path, np.c_[T, values.real, values.imag], fmt="%.5f")


def main() -> None:
    unit = min(cost(sys.argv[1], "tail --lprime 2 --data 2")[0] for _ in range(3))
    print(f"U = {unit:.2f} s")
    with tempfile.TemporaryDirectory() as directory:
        merger = Path(sys.argv[3]) if len(sys.argv) > 3 else Path(directory, "overtones.txt")
        if len(sys.argv) == 3:
            write_overtones(merger)
        for line in LINES:
            seconds = cost(sys.argv[2], f"{line.format(merger=merger)} --threads 1")[0]
            print(f"{seconds / unit:7.3f} U  {line.format(merger=merger.name)}", flush=True)


if __name__ == "__main__":
    main()
