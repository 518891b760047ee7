"""Radii by name."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Protocol, Union

import numpy as np

from ._native import Reals, reals
from .errors import ArgumentError

Radius = Union[float, str]
Radii = Union[Radius, Iterable[Radius]]

BOUNDARIES = ("horizon", "scri")


class Hole(Protocol):
    """What gives names their meaning."""

    @property
    def horizon(self) -> float: ...

    def compactify(self, r: float) -> float: ...


def _number(place: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentError(f"R = {place!r} must be a number, horizon or scri, or "
                            "r=NUMBER") from None


def r_in(place: Any) -> float | None:
    """The number in "r=NUMBER"; None for anything else."""
    name, _, value = place.partition("=") if isinstance(place, str) else ("", "", "")
    return _number(place, value) if name.strip() == "r" else None


def r_of(name: str, place: Any) -> float:
    """r of a place that can only be given so, since no black hole is known."""
    r = r_in(place)
    if r is None:
        raise ArgumentError(f'{name} = {place!r} must be a Boyer-Lindquist radius, as in "r=10"')
    return r


def radius(place: Any, hole: Callable[[], Hole]) -> Any:
    """R for a name. Anything else stays as it is."""
    if not isinstance(place, str):
        return place
    if place in BOUNDARIES:
        return hole().horizon if place == "horizon" else 1.0
    r = r_in(place)
    return _number(place, place.removeprefix("R=")) if r is None else hole().compactify(r)


def listed(places: Any) -> Any:
    """One place or many, as something that can be gone through twice."""
    if isinstance(places, np.ndarray):
        return np.atleast_1d(places)
    many = isinstance(places, Iterable) and not isinstance(places, str)
    return list(places) if many else [places]


def radii(places: Any, hole: Callable[[], Hole]) -> Reals:
    if isinstance(places, np.ndarray) and places.dtype.kind not in "OU":
        return reals(places)
    return reals([radius(place, hole) for place in listed(places)])
