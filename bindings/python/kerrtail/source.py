"""Sources."""

from __future__ import annotations

import math
from typing import Callable, Iterable

from numpy.typing import ArrayLike

from . import _callbacks
from ._any_hole import AnyHole, Assumed
from ._native import Handle, Reals, expect, modes
from ._places import r_of
from .worldline import Worldline


class Source(Handle):
    """The charge density rho in box Phi = -4 pi rho, for a Run.

    `charge(T, l, r)` returns the factor of Y_l^m in Sigma rho, with Sigma = r^2 + a^2 cos^2(theta),
    on the slice T at an array of Boyer-Lindquist radii. It is asked only for the modes `l`, for
    radii in the range `r` and for times in the range `T`, which may end at infinity. `time_scale`
    is the shortest time over which it changes, such as the width of a Gaussian or 1/omega.
    """

    _free = "kt_source_free"
    _shown = ("l", "r", "T", "time_scale", "worldline")
    _assumed: Assumed = frozenset()

    charge: Callable[[float, int, Reals], ArrayLike] | None = None
    l: list[int] | None = None
    r: tuple[float, float] | float | None = None
    worldline: Worldline | None = None
    T: tuple[float, float] | None = None
    time_scale: float | None = None

    def __init__(self, charge: Callable[[float, int, Reals], ArrayLike], *,
                 l: int | Iterable[int], r: tuple[float, float], T: tuple[float, float],
                 time_scale: float) -> None:
        (r_min, r_max), (start, end), (ls, count) = r, T, modes(l)
        # To the library an end of 0 means none.
        end = 0 if end == math.inf else end or math.nan
        self._callback = _callbacks.wrap(_callbacks.CHARGE, _callbacks.filling(charge))
        self._create("kt_source_create", ls, count, r_min, r_max, start, end, time_scale,
                     self._callback, None)
        self.charge, self.l, self.r, self.T = charge, ls.tolist(), r, T
        self.time_scale = time_scale

    @classmethod
    def orbit(cls, place: str, *, mass: float = 1, spin: float | None = None) -> Source:
        """A unit point charge on the circular equatorial geodesic at a `place` such as "r=10".

        It is at phi = 0 when t = 0, and phi grows, so a negative spin makes it retrograde. It is
        switched on smoothly from T = 0 to 500 M. A place such as "rstar=10" needs the hole's
        `mass` and `spin`. For spin weight -2 it is the `particle` on that circle.
        """
        hole = AnyHole(mass, spin)
        r = r_of("orbit", place, hole)
        self = cls._made_by("kt_source_create_orbit", r)
        self.r, self._assumed = r, hole.assumed
        return self

    @classmethod
    def particle(cls, worldline: Worldline,
                 switch_on: tuple[float, float] | None = None) -> Source:
        """A unit point mass (spin weight -2) or charge (0) on a worldline.

        `switch_on` = (t0, width) multiplies it by (1 + erf((t - t0) / width)) / 2. Without that an
        orbit has always been there, and on other worldlines the library chooses. The setting
        "false_burst_until" of a result says how long the switch shows.
        """
        expect(worldline, Worldline)
        if switch_on is None:
            self = cls._made_by("kt_source_create_particle", worldline)
        else:
            t0, width = switch_on
            self = cls._made_by("kt_source_create_switched_particle", worldline, t0, width)
        self.worldline = worldline
        return self
