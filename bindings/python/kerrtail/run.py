"""The one-call layer."""

from __future__ import annotations

import contextlib
import os
import warnings
from typing import Any, Callable, Iterable, Iterator, Sequence, Union, cast

from numpy.typing import ArrayLike

from . import _callbacks, _progress
from ._any_hole import check_suits
from ._native import Handle, call, call_for_real, choose, expect, labels, modes, reals
from ._places import BOUNDARIES, Radii, is_named, listed, radii
from .background import Background
from .data import Data, suited
from .errors import AccuracyError, ArgumentError
from .field import METHODS
from .precision import ISAS, PRECISIONS
from .result import Result, _Owner
from .source import Source
from .worldline import Worldline

Ls = Union[int, Iterable[int], None]
Progress = Union[Callable[[int, float], object], bool, None]

_OPTIONS = {
    "slice": "kt_run_set_initial_slice",
    "t0": "kt_run_set_t0",
    "derivative": "kt_run_set_derivative",
    "strain": "kt_run_set_strain",
    "method": "kt_run_set_method",
    "precision": "kt_run_set_precision",
    "tolerance": "kt_run_set_tolerance",
    "floor": "kt_run_set_floor",
    "cells": "kt_run_set_cells",
    "modes": "kt_run_set_modes",
    "nodes": "kt_run_set_nodes",
    "step": "kt_run_set_step",
    "stages": "kt_run_set_stages",
    "steps_per_octave": "kt_run_set_steps_per_octave",
    "dissipation": "kt_run_set_dissipation",
    "threads": "kt_run_set_threads",
    "isa": "kt_run_set_isa",
    "slices": "kt_run_set_slices",
}
_MEASUREMENTS = ("evolve", "density", "balance", "orbit_flux", "constants", "tail", "flux_tail",
                 "ringdown", "scatter", "tables")
_NAMED = {"method": METHODS, "precision": PRECISIONS, "isa": ISAS,
          "slice": ("hyperboloidal", "boyer-lindquist")}


def _counted(values: ArrayLike) -> tuple[Any, int]:
    array = reals(values)
    return array, len(array)


class _Option:
    """Reads an option as an attribute of a run."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        self.__doc__ = f"The option {name} as it was set; None if the library chooses it."

    def __get__(self, run: Run | None, owner: type) -> Any:
        return self if run is None else run.options.get(self._name)


class Run(Handle):
    """A physical case, and the measurements that can be made of it.

    The spin defaults to half the mass. A `spin_weight` s from -2 to 2 selects Teukolsky's equation
    for Psi = r Delta^s psi; 0 is the scalar field. `data` is one of the eight types that Data
    describes, in the mode `lprime` (default max(|m|, |s|)), or a Data. It defaults to type 1, or
    with a `source` to none. A Worldline as the source is a point mass for s = -2, or a charge,
    and brings its black hole. With a point, `m` may be a list or "all", for `evolve` and
    `orbit_flux`, whose rows then have a last column m.
    Further keywords are those of `set`. All can be read as attributes, but only `set` and
    `set_data` change the run.

    `at` is a radius or several: R up to 1, a Boyer-Lindquist radius such as "r=20", a tortoise
    coordinate such as "rstar=20", "horizon" or "scri". `progress=True`, here or for one
    measurement, shows a bar; see `set_progress`.
    """

    _free = "kt_run_free"
    _shown = ("mass", "spin", "m", "spin_weight", "lprime", "data", "source")

    method, precision, tolerance, floor, cells, modes, nodes = (_Option() for _ in range(7))
    step, stages, steps_per_octave, dissipation = (_Option() for _ in range(4))
    slice, t0, derivative, strain, threads, isa, slices = (_Option() for _ in range(7))

    def __init__(self, *, spin: float | None = None, m: int | Iterable[int] | str = 0,
                 lprime: int | None = None, data: int | Data | None = None,
                 source: Source | Worldline | None = None, mass: float | None = None,
                 spin_weight: int = 0, progress: Progress = None, **options: float | str) -> None:
        self.options: dict[str, float | str] = {}
        source = Source.particle(source) if isinstance(source, Worldline) else source
        line = source.worldline if isinstance(source, Source) else None
        self.mass = mass if mass is not None else line.background.mass if line else 1
        self.spin = spin if spin is not None else line.background.spin if line else self.mass / 2
        self.m = m
        own_m = 0 if isinstance(m, Iterable) else m
        self._create("kt_run_create", self.mass, self.spin, own_m)
        self._set_several_m(m)
        call("kt_run_set_spin_weight", self, spin_weight)
        self.spin_weight = spin_weight
        self.data: int | Data | None = 1 if data is None and source is None else data
        self.lprime: int | None = None
        if self.data is not None and not isinstance(self.data, Data):
            self.lprime = max(abs(own_m), abs(spin_weight)) if lprime is None else lprime
            call("kt_run_set_paper_data", self, self.data, self.lprime)
        elif lprime is not None:
            raise TypeError("lprime goes with a data type; a Data or a Source has its own modes")
        elif self.data is not None:
            self.set_data(self.data)
        self.source = source
        call("kt_run_set_source", self, expect(source, Source))
        if source is not None:
            check_suits("Source", source._assumed, self.background)
        self.set(**options)
        self.set_progress(progress)

    def _set_several_m(self, m: int | Iterable[int] | str) -> None:
        if isinstance(m, str):
            choose("m", m, ("all",))
            call("kt_run_set_all_m", self)
        elif isinstance(m, Iterable):
            values, count = modes(cast(Iterable[int], m))
            if count == 0:
                raise ArgumentError("m is empty; give a number, a list or 'all'")
            call("kt_run_set_m_list", self, values, count)

    def _details(self) -> dict[str, object]:
        return {**super()._details(), **self.options}

    @property
    def horizon(self) -> float:
        """R of the event horizon."""
        return float(call("kt_run_horizon", self))

    def place(self, place: str) -> float:
        """R of "horizon", "scri", "r=20" or "rstar=20"."""
        return call_for_real("kt_run_place", self, place)

    @property
    def background(self) -> Background:
        """The black hole."""
        return Background._made_by("kt_run_background", self)

    @property
    def note(self) -> str:
        """The text that was set, or read from a checkpoint."""
        return str(call("kt_run_note", self))

    def set(self, **options: float | str) -> None:
        """Overrides what the library would choose.

        slice, t0: "boyer-lindquist" puts the data on t = t0 and not on T = 0. Output stays in T,
            and the settings of a result have t0.
        derivative: makes `evolve` and `tail` give that derivative of psi in r, up to 4, along
            ingoing light rays.
        strain: True makes `evolve` give the modes of r (h_+ - i h_x), for s = -2 at scri.
        method: "elements" or "fd" (finite differences), which `cells` alone selects too.
        precision: "double", "dd", "td", "qd" or "quad".
        tolerance, floor: the relative error, and an absolute one that is always accepted.
        cells, nodes, modes: the cells or elements, the nodes in each element, and the modes.
        step, stages, steps_per_octave: the first step in T, its Radau stages, and its growth.
        dissipation: the Kreiss-Oliger strength of finite differences.
        threads, isa: how many to use (default 1), and the widest instruction set.
        slices: the number of radii in the part "slices" of a result.
        """
        # The method goes first, since it decides the range of cells.
        for name in sorted(options, key=lambda name: name != "method"):
            if name not in _OPTIONS:
                raise TypeError(f"unknown option {name!r}; the options are {', '.join(_OPTIONS)}")
            value = options[name]
            call(_OPTIONS[name], self,
                 choose(name, str(value), _NAMED[name]) if name in _NAMED else value)
            self.options[name] = value

    def set_data(self, data: Data) -> None:
        """Starts from a copy of `data`."""
        call("kt_run_set_data", self, suited(data, self.background))
        self._data_callbacks = data._callbacks
        self.data, self.lprime = data, None

    def set_worldline(self, worldline: Worldline) -> None:
        """Makes the source a unit point mass or charge on `worldline`."""
        call("kt_run_set_worldline", self, expect(worldline, Worldline))
        self.source = Source.particle(worldline)

    def set_progress(self, progress: Progress) -> None:
        """True shows a bar during each call, by tqdm if that is installed.

        A function `progress(passes, fraction)` hears instead how many evolutions have begun, and
        what fraction of the whole call is done. It stops the run by returning True.
        """
        if not (progress is None or callable(progress) or progress in (True, False)):
            raise TypeError(f"progress = {progress!r} must be True, False or a function")
        self._progress = progress

    def set_forecast(self, forecast: Callable[[float, float, str, str], object] | None) -> None:
        """`forecast(seconds, bytes, parameter, advice)` hears, as `estimate` gives it, what the
        evolutions that are about to start will cost. It stops the run by returning True."""
        def hear(seconds: float, size: float, parameter: bytes, advice: bytes) -> object:
            return forecast and forecast(seconds, size, parameter.decode(), advice.decode())

        callback = forecast and _callbacks.wrap(_callbacks.FORECAST, hear)
        call("kt_run_set_forecast", self, callback, None)
        self._forecast = callback

    def estimate(self, measurement: str, *arguments: Any, **keywords: Any) -> Result:
        """What a measurement would cost, as in estimate("evolve", times, at="scri"), without
        running it.

        One row. Columns: seconds (CPU time over all threads, as a rule within a factor 3), bytes,
        and the parameter that would cut those most, with advice.
        """
        choose("measurement", measurement, _MEASUREMENTS)
        call("kt_run_set_dry", self, 1)
        try:
            result: Result = getattr(self, measurement)(*arguments, **keywords, progress=False)
        finally:
            call("kt_run_set_dry", self, 0)
        return result

    @contextlib.contextmanager
    def _watched(self, label: str, progress: Progress) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            wanted = self._progress if progress is None else progress
            barred = wanted and not callable(wanted)
            show = stack.enter_context(_progress.bar(label)) if barred else None

            # There is always a callback, so that Python gets to see signals.
            def hear(passes: int, fraction: float) -> object:
                listener = self._progress if progress is None else progress
                if callable(listener):
                    return listener(passes, fraction)
                return show and show(fraction)

            callback = _callbacks.wrap(_callbacks.PROGRESS, hear)
            call("kt_run_set_progress", self, callback, None)
            stack.callback(call, "kt_run_set_progress", self, None, None)
            with _callbacks.guarded():
                yield

    def set_checkpoint(self, path: str | os.PathLike[str] | None,
                       seconds: float | None = None) -> None:
        """Saves the work regularly, and when the run is stopped."""
        call("kt_run_set_checkpoint", self, path, seconds or 0)

    def resume(self, path: str | os.PathLike[str]) -> None:
        """Reads a checkpoint. The same call as before then skips the work that it holds."""
        call("kt_run_resume", self, path)

    def set_note(self, note: str) -> None:
        """Sets a text that checkpoints carry."""
        call("kt_run_set_note", self, note)

    def _measure(self, name: str, progress: Progress, *arguments: Any, **where: Radii) -> Result:
        """The keyword `at` gives the last two arguments."""
        owner = _Owner()
        owner.worldline = self.source.worldline if self.source else None
        if where:
            places = listed(where["at"])
            arguments += _counted(radii(places, lambda: self.background))
            if any(map(is_named, places)):
                owner.places = ",".join(map(str, places))
        try:
            with self._watched(name.removeprefix("kt_run_").removesuffix("_modes"), progress):
                owner._create(name, self, *arguments)
        except AccuracyError as error:
            error.result = owner.result()
            raise
        finally:
            if notice := call("kt_run_notice", self):
                warnings.warn(notice, stacklevel=3)
        return owner.result()

    def evolve(self, times: ArrayLike, at: Radii | None = None, *, l: Ls = None,
               progress: Progress = None) -> Result:
        """The modes of Psi at increasing times. Given `l`, only those are reported and
        verified, which can be far quicker. `at` defaults to the horizon and scri, and for the
        strain or on a worldline to scri.

        Columns: T, R, l, re, im, lpi (d ln|psi| / d ln T) and error (relative; NaN for finite
        differences). A missed tolerance raises AccuracyError.
        """
        if at is None:
            moves = self.source and (self.source.worldline or self.spin_weight)
            at = "scri" if moves or self.strain else BOUNDARIES
        if l is None:
            return self._measure("kt_run_evolve", progress, *_counted(times), at=at)
        return self._measure("kt_run_evolve_modes", progress, *_counted(times), *modes(l), at=at)

    def density(self, times: ArrayLike, at: Radii, *, progress: Progress = None) -> Result:
        """Energy and angular momentum for each unit of R, and their outward fluxes.

        Columns: T, R, energy_density, angmom_density, energy_flux and angmom_flux.
        """
        return self._measure("kt_run_density", progress, *_counted(times), at=at)

    def balance(self, times: ArrayLike, *, progress: Progress = None) -> Result:
        """What is outside the hole at increasing times, and where the rest has gone.

        Columns: T, energy, energy_horizon, energy_scri, delta_energy (the relative mismatch of
        the budget), and the same four for angmom. A source adds energy_work and angmom_work.
        Spin weights -1 and -2, and worldlines, have only T, energy_scri and angmom_scri.
        """
        return self._measure("kt_run_balance", progress, *_counted(times))

    def orbit_flux(self, *, progress: Progress = None) -> Result:
        """The mean of what an orbit radiates in this m, summed over l.

        Columns: R (scri, and the horizon), power, torque and error (relative). They are dE/dt and
        dJ/dt in Gaussian units, 1/(8 pi) of the fluxes elsewhere, and positive for what leaves.
        With m="all" the last two rows, whose m is NaN, have the totals.
        """
        return self._measure("kt_run_orbit_flux", progress)

    def constants(self, times: ArrayLike = 0, *, l: Ls = None, progress: Progress = None) -> Result:
        """The Newman-Penrose constant, and for |a| = M and m = 0 the Aretakis constant, by default
        of the lowest mode.

        Columns: T, constant ("newman-penrose" or "aretakis"), l, re, im and error (relative to the
        constant or to the size of the data, whichever is larger).
        """
        return self._measure("kt_run_constants", progress, *_counted(times), *modes(l))

    def tail(self, at: Radii = BOUNDARIES, *, l: Ls = None, until: float | None = None,
             progress: Progress = None) -> Result:
        """Fits |psi| ~ amplitude T^-exponent, by default to the lowest mode and until it
        settles.

        Columns: l, R, exponent, uncertainty, status, amplitude, settling_time, message, and for the
        limit of psi T^n, with n the whole exponent, amplitude_re, amplitude_im and
        amplitude_uncertainty; and exponent_im. Trust the rows whose status is "settled".
        The part "history" holds the signals. For |a| = M and m != 0 the exponent is complex, and
        that of psi exp(i omega T), with the setting "rotation_frequency" as omega.
        """
        return self._measure("kt_run_tail", progress, until or 0, *modes(l), at=at)

    def flux_tail(self, at: Radii | None = None, *, until: float | None = None,
                  progress: Progress = None) -> Result:
        """As `tail`, for the fluxes: the column quantity, "energy" or "angmom", replaces l.

        `at` defaults to the horizon and scri. Spin weights -1 and -2 have fluxes at scri only.
        """
        at = at if at is not None else "scri" if self.spin_weight else BOUNDARIES
        return self._measure("kt_run_flux_tail", progress, until or 0, at=at)

    def ringdown(self, at: Radii = BOUNDARIES, *, l: Ls = None, start: float | None = None,
                 end: float | None = None, progress: Progress = None) -> Result:
        """Fits terms amplitude exp(-i omega (T - start)), by default to the modes of the data.

        Each row is a term, strongest first. Columns: l, R, omega_re, omega_im, uncertainty,
        amplitude_re, amplitude_im, amplitude_uncertainty, resolution, unexplained, status and
        message (see Ringdown), and mode_l, mode_n, mirror, exact_re and exact_im (see
        Signal.ringdown). The part "fits" has a row for each l and radius, also where no term was
        found, and "history" holds the signals.
        """
        return self._measure("kt_run_ringdown", progress, start or 0, end or 0, *modes(l), at=at)

    def amplitudes(self, qnm: Iterable[Sequence[int | str]], at: Radii = BOUNDARIES, *,
                   l: Ls = None, start: float | None = None, end: float | None = None,
                   progress: Progress = None) -> Result:
        """As Signal.amplitudes, for the modes `qnm` in the signals of `ringdown`. The first columns
        are l and R."""
        return self._measure("kt_run_amplitudes", progress, *labels(qnm), start or 0, end or 0,
                             *modes(l), at=at)

    def remnant(self, at: Radii = BOUNDARIES, *, l: Ls = None, start: float | None = None,
                end: float | None = None, progress: Progress = None) -> Result:
        """As Signal.remnant, likewise. The fit is not told the run's mass and spin."""
        return self._measure("kt_run_remnant", progress, start or 0, end or 0, *modes(l), at=at)

    def scatter(self, omega: ArrayLike | None = None, *, l: Ls = None,
                progress: Progress = None) -> Result:
        """What the hole does to waves exp(-i omega T), by default in the lowest spheroidal mode
        and from the superradiant band to full absorption. The run's data are not used.

        Columns: omega, l, amplification (E_out/E_in - 1), greybody (its negative) and error
        (relative). A missed tolerance raises AccuracyError.
        """
        given, count = _counted([] if omega is None else omega)
        if omega is not None and count == 0:
            raise ArgumentError("omega is empty; give a frequency, or None for the usual ones")
        return self._measure("kt_run_scatter", progress, given, count, *modes(l))

    def tables(self, type: int | None = None, *, until: float | None = None,
               progress: Progress = None) -> Result:
        """The exponents of Racz and Toth's table for one `type` of data, or for all eight.

        The columns are type, lprime, l and region ("finite" or "scri"), and then those of
        `tail`.
        """
        return self._measure("kt_run_tables", progress, until or 0, type or 0)
