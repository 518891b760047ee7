"""The pictures by name, and the one that suits a result."""

from __future__ import annotations

from typing import Any, Callable

from ..errors import ArgumentError
from . import disc, fits, frequencies, series, track
from .canvas import Rows

Picture = Callable[[Rows, Any], Any]

_MANY_RADII = 20  # Whoever asks for more wants to see a field, and not its curves.

PICTURES: dict[str, Picture] = {
    "waveform": lambda result, axes: series.waveform(result.part("history") or result, axes),
    "power-index": lambda result, axes: series.power_index(result.part("history") or result, axes),
    "tail": fits.tail,
    "ringdown": fits.ringdown,
    "frequencies": frequencies.frequencies,
    "amplitudes": fits.amplitudes,
    "remnant": fits.remnant,
    "worldline": track.worldline,
    "field": disc.field,
    "animation": disc.animation,
    "balance": series.balance,
    "density": series.density,
    "spectrum": series.spectrum,
}

# The first column of these that a table has tells its kind.
_BY_COLUMN: dict[str, Picture] = {
    "exponent": fits.tail, "chi": fits.remnant, "mismatch": fits.amplitudes,
    "omega_re": frequencies.frequencies, "energy_scri": series.balance,
    "energy_density": series.density, "amplification": series.spectrum, "power": series.orbit_flux,
    "constant": series.constants, "plus": series.polarizations, "lpi": series.waveform,
    "re": disc.field}


def suitable(result: Rows, has_worldline: bool) -> Picture:
    if "unexplained" in result and "omega_re" in result and result.part("history"):
        return fits.ringdown
    if "lpi" in result and has_worldline:
        return track.worldline
    if "lpi" in result and "R" in result and len(set(result["R"])) > _MANY_RADII:
        return disc.field
    for column, picture in _BY_COLUMN.items():
        if column in result:
            return picture
    raise ArgumentError("this table has no picture; print it")
