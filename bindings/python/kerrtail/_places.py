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

    def from_tortoise(self, rstar: float) -> float: ...


def _number(place: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentError(f"R = {place!r} must be a number, horizon or scri, or "
                            "r=NUMBER or rstar=NUMBER") from None


def named(place: Any, name: str) -> float | None:
    """The number in "NAME=NUMBER"; None for anything else."""
    own, _, value = place.partition("=") if isinstance(place, str) else ("", "", "")
    return _number(place, value) if own.strip() == name else None


def is_named(place: Any) -> bool:
    """True of "r=NUMBER" and "rstar=NUMBER"."""
    return named(place, "r") is not None or named(place, "rstar") is not None


def r_of(name: str, place: Any, hole: Callable[[], Hole]) -> float:
    """r of a place that must be given as r or r*."""
    r, rstar = named(place, "r"), named(place, "rstar")
    if rstar is not None:
        return hole().from_tortoise(rstar)
    if r is None:
        raise ArgumentError(f'{name} = {place!r} must be a Boyer-Lindquist radius, as in "r=10", '
                            'or a tortoise coordinate, as in "rstar=10"')
    return r


def radius(place: Any, hole: Callable[[], Hole]) -> Any:
    """R for a name. Anything else stays as it is."""
    if not isinstance(place, str):
        return place
    if place in BOUNDARIES:
        return hole().horizon if place == "horizon" else 1.0
    if is_named(place):
        return hole().compactify(r_of("R", place, hole))
    return _number(place, place.removeprefix("R="))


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
