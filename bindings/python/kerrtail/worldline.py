"""The path of a point mass or charge."""

from __future__ import annotations

import math
import os

import numpy as np
from numpy.typing import ArrayLike

from . import _reading
from ._native import Handle, Reals, call, expect, reals
from .background import Background

_QUANTITIES = ("E", "L", "Q", "omega_r", "omega_theta", "omega_phi", "horizon_T", "accuracy")


class _Quantity:
    """Reads a kt_worldline_quantity as an attribute."""

    def __init__(self, meaning: str) -> None:
        self.__doc__ = meaning + " NaN if this worldline has none."

    def __set_name__(self, owner: type, name: str) -> None:
        self._number = _QUANTITIES.index(name)

    def __get__(self, line: Worldline | None, owner: type) -> float:
        return float(call("kt_worldline_value", line, self._number))


class Worldline(Handle):
    """A path around one black hole, in Boyer-Lindquist coordinates. Give it to a Run as its
    `source`, or to Source.particle to choose when it is switched on."""

    _free = "kt_worldline_free"
    _shown = ("E", "L", "Q")

    background: Background

    E = _Quantity("The energy for unit rest mass; of samples, that at their end.")
    L = _Quantity("The angular momentum, likewise.")
    Q = _Quantity("Carter's constant, likewise.")
    omega_r = _Quantity("The frequency in t of an orbit's radial motion.")
    omega_theta = _Quantity("The frequency in t of an orbit's polar motion.")
    omega_phi = _Quantity("The mean of an orbit's dphi/dt.")
    horizon_T = _Quantity("The T at which it crosses the horizon.")
    accuracy = _Quantity("The finest tolerance that its samples allow in l = 2.")

    def __init__(self, background: Background, t: ArrayLike, r: ArrayLike, phi: ArrayLike,
                 theta: ArrayLike | None = None) -> None:
        """Through samples at increasing t, by default on the equator. It need not be a geodesic,
        but goes on as one near the horizon. A phi that wraps at 2 pi is unwrapped."""
        times = reals(t)
        others = [None if each is None else reals(each, times.shape) for each in (r, phi, theta)]
        self._create("kt_worldline_create_from_arrays", expect(background, Background), times,
                     *others, len(times))
        self.background = background

    @classmethod
    def _on(cls, background: Background, name: str, *arguments: object) -> Worldline:
        self = cls._made_by(name, expect(background, Background), *arguments)
        self.background = background
        return self

    @classmethod
    def from_file(cls, background: Background, path: str | os.PathLike[str],
                  columns: _reading.Columns | None = None) -> Worldline:
        """From a table with the columns t, r, phi and perhaps theta."""
        self = (cls._on(background, "kt_worldline_create_from_file", path) if columns is None else
                cls._on(background, "kt_worldline_create_from_columns", path,
                        _reading.listed(columns)))
        _reading.warn("kt_worldline_notice", self, path)
        return self

    @classmethod
    def orbit(cls, background: Background, p: float, e: float = 0, x: float = 1) -> Worldline:
        """The stable bound geodesic with r = p / (1 + e cos chi), |cos theta| <= sqrt(1 - x^2),
        and L of the sign of x. At t = 0 it is at periastron, at its smallest theta and at
        phi = 0."""
        return cls._on(background, "kt_worldline_create_orbit", p, e, x)

    @classmethod
    def circle(cls, background: Background, r: float, x: float = 1) -> Worldline:
        """As `orbit` with e = 0, but down to the light ring, stable or not."""
        return cls._on(background, "kt_worldline_create_circle", r, x)

    @classmethod
    def geodesic(cls, background: Background, r: float, E: float, L: float,
                 Q: float | None = None, theta: float = math.pi / 2) -> Worldline:
        """The geodesic that passes r inward at t = 0 and phi = 0, where theta does not fall.
        Without Q, that theta is a turning point."""
        if Q is None:
            return cls._on(background, "kt_worldline_create_tilted_geodesic", r, E, L, theta)
        return cls._on(background, "kt_worldline_create_geodesic", r, E, L, Q, theta)

    def position(self, t: ArrayLike) -> tuple[Reals, Reals, Reals]:
        """r, theta and phi at Boyer-Lindquist times, in their shape."""
        times = reals(np.ravel(t))
        r, theta, phi = (np.zeros(np.shape(t)) for _ in range(3))
        call("kt_worldline_position", self, times, r, theta, phi, len(times))
        return r, theta, phi
