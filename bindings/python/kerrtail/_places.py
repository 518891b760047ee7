"""Radii by name."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Union

import numpy as np

from ._native import Reals, reals
from .errors import ArgumentError

Radius = Union[float, str]
Radii = Union[Radius, Iterable[Radius]]

BOUNDARIES = ("horizon", "scri")


def radius(place: Any, horizon: Callable[[], float]) -> Any:
    """The number for a name. Anything else stays as it is."""
    if not isinstance(place, str):
        return place
    if place in BOUNDARIES:
        return horizon() if place == "horizon" else 1.0
    try:
        return float(place)
    except ValueError:
        raise ArgumentError(f"R = {place!r} must be a number, horizon or scri") from None


def radii(places: Any, horizon: Callable[[], float]) -> Reals:
    if isinstance(places, np.ndarray) and places.dtype.kind not in "OU":
        return reals(places)
    many = isinstance(places, Iterable) and not isinstance(places, str)
    return reals([radius(place, horizon) for place in (places if many else [places])])
