"""Writes the trajectory of a small mass that spirals into a black hole of unit mass.

    python3 examples/inspiral.py SPIN P E RATIO > trajectory.txt

It starts as the equatorial orbit P, E, and loses angular momentum at the quadrupole rate for the
mass RATIO until it nears the light ring. This stands in for an effective-one-body code.
"""

from __future__ import annotations

import math
import sys

import numpy as np
from numpy.typing import NDArray

import kerrtail

Reals = NDArray[np.float64]

STEP, STEPS_PER_SAMPLE = 0.1, 5


def trajectory(a: float, p: float, e: float, ratio: float) -> Reals:
    """Rows of t, r and phi."""
    orbit = kerrtail.Worldline.orbit(kerrtail.Background(1, a), p, e)
    horizon, light_ring = 1 + math.sqrt(1 - a * a), 2 + 2 * math.cos(2 * math.acos(-a) / 3)

    def rates(state: Reals) -> Reals:
        """Hamilton's equations, in the momentum of r*, which stays finite on the horizon."""
        r = state[0]

        def energy(r: complex, momentum: complex, L: complex) -> complex:
            area, delta = r * r + a * a, r * r - 2 * r + a * a
            norm = area * area - a * a * delta
            square = (delta * (r * r + L * L * r**4 / norm) + (area * momentum)**2) / norm
            return 2 * a * r * L / norm + complex(square)**0.5

        # A complex step gives a derivative to all digits.
        by_r, by_momentum, omega = (energy(*(state[[0, 1, 3]] + 1e-30j * way)).imag / 1e-30
                                    for way in np.eye(3))
        redshift = (r * r - 2 * r + a * a) / (r * r + a * a)
        fading = (1 + math.erf(2 * (r - light_ring) - 4)) / 2
        torque = -32 / 5 * ratio * fading * r**4 * omega**5
        return np.array([redshift * by_momentum, -redshift * by_r, omega, torque])

    state = np.array([p / (1 + e), 0, 0, orbit.L])
    rows: list[list[float]] = []
    while state[0] > horizon + 1e-3:
        rows.append([len(rows) * STEP * STEPS_PER_SAMPLE, state[0], state[2]])
        for _ in range(STEPS_PER_SAMPLE):
            first = rates(state)
            second = rates(state + STEP / 2 * first)
            third = rates(state + STEP / 2 * second)
            state = state + STEP / 6 * (first + 2 * (second + third) + rates(state + STEP * third))
    return np.array(rows)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    np.savetxt(sys.stdout, trajectory(*map(float, sys.argv[1:])), "%.16g", header="t r phi")
