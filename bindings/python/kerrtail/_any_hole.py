"""Places in data and sources, which are made before their black hole is known."""

from __future__ import annotations

from .background import Background
from .errors import ArgumentError, MismatchError

# The parameters of the hole that places were converted with, by name.
Assumed = frozenset[tuple[str, float]]


class AnyHole:
    """Stands for the black hole, of which at most the mass and the spin are known."""

    def __init__(self, mass: float, spin: float | None) -> None:
        self.mass, self.spin = mass, spin
        self.assumed: Assumed = frozenset()

    def __call__(self) -> AnyHole:
        return self

    @property
    def horizon(self) -> float:
        raise ArgumentError('data serve any black hole, so only R_min can be "horizon"; give a '
                            "number, such as Background.horizon")

    def compactify(self, r: float) -> float:
        self.assumed |= {("mass", self.mass)}
        return Background(self.mass, 0).compactify(r)

    def from_tortoise(self, rstar: float) -> float:
        if self.spin is None:
            raise ArgumentError(f"rstar={rstar} depends on the black hole; give its spin too")
        self.assumed |= {("mass", self.mass), ("spin", self.spin)}
        return Background(self.mass, self.spin).from_tortoise(rstar)


def check_suits(what: str, assumed: Assumed, background: Background) -> None:
    """Refuses places that were meant for another hole."""
    for name, value in sorted(assumed):
        if value != getattr(background, name):
            raise MismatchError(
                f"the {what.lower()} took {'r' if name == 'mass' else 'rstar'}= for {name} = "
                f"{value}, but the black hole has {name} = {getattr(background, name)}; give the "
                f"{what} that {name}")
