"""Times one request on data that a user might bring, and checks its answer.

usage: own_data.py packet|gain|callback|table|rounded
It prints the CPU seconds of the request, and then a remark on the answer.
"""

from __future__ import annotations

import sys
import time
from functools import partial
from typing import Any, Callable, NamedTuple

import numpy as np

import kerrtail

FAST_SPIN = 0.99
TIGHTER = 100
SLICES = 1000


def compactified(r: Any) -> Any:
    return (np.sqrt(1 + r * r) - 1) / r


def ingoing_packet(centre: float, width: float, omega: float, widths: float) -> kerrtail.Data:
    """l = 1, and a Gaussian in the advanced time, cut off so many widths from its centre."""
    hole = kerrtail.Background(1, FAST_SPIN)

    def advanced_time(R: float) -> float:
        return sum(hole.to_ingoing(0, R))

    def wave(R: float) -> tuple[complex, complex]:
        lag = advanced_time(R) - centre
        psi = np.exp(-(lag / width)**2 / 2 - 1j * omega * lag)
        return psi, -(lag / width**2 + 1j * omega) * psi

    R = compactified(np.geomspace(1.5, 1000, 4000))
    low, high = np.interp([centre - widths * width, centre + widths * width],
                          [advanced_time(each) for each in R], R)
    return kerrtail.Data.from_callback(1, low, high, wave)


def gaussian_callback() -> kerrtail.Data:
    return kerrtail.Data.from_callback(0, compactified(3), compactified(17),
                                       lambda R: (np.exp(-(2 * R / (1 - R * R) - 10)**2), 0))


def gaussian_samples(digits: int) -> kerrtail.Data:
    def rounded(column: Any) -> Any:
        return np.array([float(f"{value:.{digits}g}") for value in column])

    r = np.linspace(3, 17, 200)
    return kerrtail.Data.from_arrays(0, compactified(rounded(r)), rounded(np.exp(-(r - 10)**2)))


class Waveform(NamedTuple):
    spin: float
    m: int
    until: int
    at: tuple[str, ...]
    tolerance: float
    data: Callable[[], kerrtail.Data]
    exact_data: Callable[[], kerrtail.Data]

    def evolve(self, data: kerrtail.Data, **options: Any) -> kerrtail.Result:
        run = kerrtail.Run(spin=self.spin, m=self.m, data=data, **options)
        return run.evolve(np.arange(self.until + 1.0), at=self.at)

    def measure(self) -> kerrtail.Result:
        return self.evolve(self.data(), tolerance=self.tolerance)

    def judge(self, result: kerrtail.Result) -> str:
        """Against the exact data at a tighter tolerance, relative to each mode's peak at any R."""
        truth = self.evolve(self.exact_data(), tolerance=self.tolerance / TIGHTER, slices=SLICES)
        error = np.hypot(result["re"] - truth["re"], result["im"] - truth["im"])
        slices = truth.part("slices")
        assert slices is not None
        size = np.hypot(slices["re"], slices["im"])
        worst = max(error[truth["l"] == l].max() / size[slices["l"] == l].max()
                    for l in set(truth["l"]))
        return (f"tolerance {self.tolerance:g}, estimate {result.settings['error_estimate']}, "
                f"{worst:.1g} of the peak from a tighter run")


class Gain:
    """The superradiant amplification of a long packet."""

    def measure(self) -> kerrtail.Result:
        run = kerrtail.Run(spin=FAST_SPIN, m=1, data=ingoing_packet(295, 50, 0.39, 5.5),
                           tolerance=1e-5)
        return run.balance(np.linspace(0, 720, 30))

    def judge(self, result: kerrtail.Result) -> str:
        return f"gain {-result['energy_horizon'][-1] / result['energy'][0]:.5%}"


def gaussian_waveform(data: Callable[[], kerrtail.Data]) -> Waveform:
    return Waveform(0.5, 0, 100, ("scri",), 1e-4, data, gaussian_callback)


short_packet = partial(ingoing_packet, 120, 5, 0.35, 8)
REQUESTS: dict[str, Waveform | Gain] = {
    "packet": Waveform(FAST_SPIN, 1, 60, ("horizon", "scri"), 1e-3, short_packet, short_packet),
    "gain": Gain(),
    "callback": gaussian_waveform(gaussian_callback),
    "table": gaussian_waveform(partial(gaussian_samples, 17)),
    "rounded": gaussian_waveform(partial(gaussian_samples, 7)),
}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in REQUESTS:
        sys.exit(__doc__)
    request, start = REQUESTS[sys.argv[1]], time.process_time()
    result = request.measure()
    print(time.process_time() - start)
    print(request.judge(result))


if __name__ == "__main__":
    main()
