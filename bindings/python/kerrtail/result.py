"""What a Run returns."""

from __future__ import annotations

import html
import os
from typing import Any, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from . import _observer, _stored, _table
from ._native import Handle, Reals, call, choose
from ._pictures import choice, disc, fits, frequencies, series, track
from ._places import is_named, radius
from .background import Background
from .errors import ArgumentError
from .spectral import QUANTITIES
from .worldline import Worldline

_SHOWN_ROWS = 20
_NUMBERED = {"status": tuple(call("kt_verdict_name", number) for number in range(5)),
             "quantity": QUANTITIES}


class _Owner(Handle):
    _free = "kt_result_free"
    places = ""  # As the caller named them, if any was named by r.
    worldline: Worldline | None = None  # Of the run.

    def result(self) -> Result:
        settings = {name: call("kt_result_setting", self, name)
                    for name in _table.names("kt_result_setting_name", self.pointer)}
        if warning := call("kt_result_warning", self):
            settings["warning"] = warning
        if self.places:
            settings["at"] = self.places
        return Result(_table.read(self.pointer), settings, self)


class Result(Mapping[str, NDArray[Any]]):
    """A table, as a mapping from column names to arrays, with the `settings` behind it.

    `rows` is its length. It can be pickled, and saved. The plot methods draw on `axes`, or on a new
    figure, and return the matplotlib Axes. Those with two panels take and return a pair.
    """

    def __init__(self, table: _table.Table, settings: dict[str, str],
                 owner: _Owner | None = None) -> None:
        self._table, self.settings, self._owner = table, settings, owner
        self.rows = len(next(iter(table.columns.values())))

    def __reduce__(self) -> tuple[type[Result], tuple[_table.Table, dict[str, str]]]:
        return Result, (self._table.detached(), self.settings)

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._table.columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._table.columns)

    def __len__(self) -> int:
        return len(self._table.columns)

    def _background(self) -> Background:
        return Background(float(self.settings["mass"]), float(self.settings["spin"]))

    def _named_by_r(self) -> dict[float, str]:
        """The names, such as "r=20", of the values of R that were asked for that way."""
        return {radius(place, self._background): place.replace(" ", "")
                for place in self.settings.get("at", "").split(",") if is_named(place)}

    def _place_names(self) -> dict[float, str]:
        """Those, and the names of the two ends."""
        ends = {self._background().horizon: "horizon", 1.0: "scri"} if "R" in self else {}
        return {**self._named_by_r(), **ends}

    def _shown(self) -> tuple[list[list[str]], list[str]]:
        """The header and the first rows, and what to say below them."""
        count, summary, names = min(self.rows, _SHOWN_ROWS), self.part("fits"), self._named_by_r()
        notes = [f"... {self.rows} rows"] * (self.rows > count)
        if summary is not None:
            notes += [(f"l = {summary['l'][row]}, R = {summary['R'][row]:g}: " if "l" in summary
                       else "") + summary["message"][row]
                      for row in np.flatnonzero(summary["terms"] == 0)]
        cells = [[name == "R" and names.get(self["R"][row]) or self.format(row, name)
                  for name in self] for row in range(count)]
        return [list(self), *cells], notes

    def __repr__(self) -> str:
        lines, notes = self._shown()
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join(["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
                         + notes)

    def _repr_html_(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        (header, *body), notes = self._shown()
        settings = ", ".join(f"{name} = {value}" for name, value in self.settings.items())
        return "\n".join([
            f"<table><thead>{row(header, 'th')}</thead><tbody>",
            *(row(cells, "td") for cells in body), "</tbody></table>",
            *(f"<p>{html.escape(note)}</p>" for note in notes),
            f"<details><summary>settings</summary>{html.escape(settings)}</details>"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table, its settings and its parts to `path`, as a NumPy .npz archive."""
        _stored.save(self._table.detached(), self.settings, path)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's CSV, or its HDF5 if `path` ends in .h5. The library does that, so a
        result that was loaded or pickled has only `save`."""
        _stored.write(self._table, self.settings, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Result:
        """Reads what `save` wrote, or the CSV or HDF5 that the command of any release wrote. HDF5
        needs h5py. CSV has no parts. If the tolerance was missed, the setting "warning" says so."""
        return cls(*_stored.load(path))

    def value(self, row: int, column: str) -> float:
        """The number in a cell; NaN if there is none. A status counts from 0, "unresolved", through
        "noise", "ringing" and "drifting" to 4, "settled"."""
        if self._table.pointer:
            return float(call("kt_result_value", self._table.pointer, row, column))
        cell = self[column][row] if column in self and 0 <= row < self.rows else np.nan
        if column in _NUMBERED and isinstance(cell, str):
            return float(_NUMBERED[column].index(cell))
        return np.nan if isinstance(cell, str) else float(cell)

    def format(self, row: int, column: str) -> str:
        """A cell as text, with all the digits that it has."""
        if column not in self:
            raise ArgumentError(f"column = {column!r} must be one of {', '.join(self)}")
        if not 0 <= row < self.rows:
            raise ArgumentError(f"row = {row} is outside the allowed range 0 to {self.rows - 1}")
        return self._table.text(row, column)

    def part(self, name: str) -> Result | None:
        """The table "history", "slices", "fits", "scan" or "harmonics", if there is one."""
        part = self._table.parts.get(name)
        return Result(part, self.settings, self._owner) if part else None

    def _matching(self, values: Mapping[str, float | str]) -> NDArray[np.bool_]:
        keep = np.ones(self.rows, dtype=bool)
        for name, value in values.items():
            wanted = radius(value, self._background) if name == "R" else value
            keep &= np.isnan(self[name]) if (name, value) == ("m", "all") else self[name] == wanted
        return keep

    def select(self, **values: float | str) -> dict[str, NDArray[Any]]:
        """The rows with these values, as in select(l=0, R="scri") or select(R="r=20"). The
        totals of a flux are select(m="all")."""
        keep = self._matching(values)
        return {name: column[keep] for name, column in self.items()}

    def _narrowed(self, values: Mapping[str, float | str]) -> _table.Table:
        """Of a table that is detached."""
        table = self._table
        keep = self._matching({name: value for name, value in values.items() if name in self})
        parts = {name: Result(part, self.settings)._narrowed(values)
                 for name, part in table.parts.items()}
        return _table.Table({name: column[keep] for name, column in table.columns.items()}, parts,
                            {name: texts[keep] for name, texts in table.digits.items()})

    def where(self, **values: float | str) -> Result:
        """As `select`, but gives a Result, whose parts are narrowed too. It can be drawn."""
        for name, value in values.items():
            if name not in self:
                raise ArgumentError(f"{name} is no column of this table, which has "
                                    + ", ".join(self))
            if not self._matching({name: value}).any():
                raise ArgumentError(f"no row has {name} = {value}; there are " + ", ".join(
                    map(str, np.unique(self[name])[:_SHOWN_ROWS])))
        if not values:
            return self
        if not self._matching(values).any():
            raise ArgumentError("no row has " + " and ".join(f"{name} = {value}"
                                                             for name, value in values.items()))
        whole = Result(self._table.detached(), self.settings)
        return Result(whole._narrowed(values), self.settings, self._owner)

    def polarizations(self, theta: float, phi: float = 0) -> tuple[Reals, Reals, Reals]:
        """T, r h_+ and r h_x for an observer in this direction, from the modes of the strain."""
        return _observer.polarizations(self, self.settings, theta, phi)

    def _worldline(self) -> Worldline | None:
        return self._owner.worldline if self._owner else None

    def plot(self, axes: Any = None, picture: str | None = None) -> Any:
        """Draws the picture that suits this result, or one by its name, such as "power-index"."""
        names = list(choice.PICTURES)
        draw = (choice.PICTURES[names[choose("picture", picture, names)]] if picture else
                choice.suitable(self, self._worldline() is not None or track.is_at_hand(self)))
        return self.plot_worldline(axes) if draw is track.worldline else draw(self, axes)

    def plot_waveform(self, axes: Any = None) -> Any:
        """Draws |psi| against T, for evolve, tail and ringdown."""
        return self.plot(axes, "waveform")

    def plot_power_index(self, axes: Any = None) -> Any:
        """d ln|psi| / d ln T against T, for evolve and tail."""
        return self.plot(axes, "power-index")

    def plot_tail(self, axes: Any = None) -> Any:
        """Each signal of a tail, with its fitted power law."""
        return fits.tail(self, axes)

    def plot_ringdown(self, axes: Any = None) -> Any:
        """Two panels: the signals with the sums of their fitted terms, and what those leave."""
        return fits.ringdown(self, axes)

    def plot_frequencies(self, axes: Any = None) -> Any:
        """The terms of a ringdown in the complex plane, over the exact modes if the hole is known.
        Or the modes of `qnm`, as they move with the spin."""
        return frequencies.frequencies(self, axes)

    def plot_amplitudes(self, axes: Any = None) -> Any:
        """The amplitudes of given modes against the start of the fit, with their uncertainties."""
        return fits.amplitudes(self, axes)

    def plot_remnant(self, axes: Any = None) -> Any:
        """Two panels: the fitted mass and spin against the start of the fit."""
        return fits.remnant(self, axes)

    def plot_worldline(self, axes: Any = None, worldline: Worldline | None = None) -> Any:
        """Two panels: the path of a point from above, and its waves. A stored result needs the
        `worldline` if that came from arrays."""
        return track.worldline(self, axes, worldline or self._worldline())

    def plot_field(self, axes: Any = None, T: float | None = None, plane: str | None = None,
                   reach: float | None = None) -> Any:
        """Re Psi in the "equatorial" or the "meridional" `plane`, by default on the last slice.

        It sums the modes of the part "slices", or of the rows if they have many radii. The disc
        ends at r = `reach` (default 20 M). An infinite one shows all up to scri, in R.
        """
        return disc.field(self, axes, T, plane, reach)

    def animate_field(self, axes: Any = None, plane: str | None = None, reach: float | None = None,
                      scale: float | None = None) -> Any:
        """`plot_field` at each time, as a matplotlib animation to show or save. The colours follow
        the size of the field, unless their `scale` is given."""
        return disc.animation(self, axes, plane, reach, scale)

    def plot_balance(self, axes: Any = None, quantity: str = "energy") -> Any:
        """What is left of the "energy" or "angmom", and where the rest has gone."""
        return series.balance(self, axes, quantity)

    def plot_spectrum(self, axes: Any = None) -> Any:
        """The amplification against omega, for scatter. A small gain is drawn magnified too."""
        return series.spectrum(self, axes)

    def plot_density(self, axes: Any = None, quantity: str = "energy") -> Any:
        """The density against R, at each time."""
        return series.density(self, axes, quantity)
