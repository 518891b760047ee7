"""Calls every public function with each argument in turn NULL, NaN, infinite or absurd."""

import ctypes
import math
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, ROOT

import kerrtail
from kerrtail import _callbacks
from kerrtail._native import Handle, _library
from kerrtail._signatures import SIGNATURES

SOURCE = re.sub(r"/\*.*?\*/", "", "".join(map(lambda path: path.read_text(),
                                              ROOT.glob("include/kerrtail/*.h"))), flags=re.S)
FUNCTIONS = {
    name: (result.strip(), [" ".join(each.split()) for each in text.split(",") if each != "void"])
    for result, name, text in re.findall(r"\nKT_API ([^;(]*?)(kt_\w+)\(([^;]*)\);", SOURCE)}

# What the headers allow to be NULL.
OPTIONAL = {"im", "user", "check", "psi_re", "psi_im", "psi_T_re", "psi_T_im", "columns", "notes",
            "kt_operator_create gaunt", "kt_operator_create series", "kt_stepper_set_source source",
            "kt_stepper_set_monitor monitor", "kt_run_set_progress progress",
            "kt_run_set_forecast forecast", "kt_run_set_checkpoint path",
            *(f"kt_result_{finder} place" for finder in ("row", "select", "signal")),
            "kt_run_set_source source", "kt_worldline_create_from_arrays theta",
            *(f"kt_worldline_position {output}" for output in ("r", "theta", "phi"))}


# A Python result may have been loaded, and have no kt_result. So it does these on its own arrays,
# and waits for a pipe by itself. test_results.py holds the two ways together.
ON_ARRAYS = ("kt_result_write", "kt_result_row", "kt_result_select", "kt_result_signal",
             "kt_result_polarizations", "kt_result_setting_value")


def code_of(declaration):
    if declaration.startswith("const char *"):
        return "s"
    if re.search(r"[*\[]|_callback", declaration):
        return "p"
    return {"double": "d", "size_t": "z", "void": "v"}.get(declaration.split()[0], "i")


def test_every_public_function_has_a_binding():
    assert len(FUNCTIONS) > 150
    assert SIGNATURES == {
        name: ("S" if result == "kt_status" else code_of(result)) + ":"
        + "".join(map(code_of, arguments)) for name, (result, arguments) in FUNCTIONS.items()}
    package = "".join(path.read_text() for path in ROOT.glob("bindings/python/**/*.py")
                      if path.name != "_signatures.py")
    assert sorted(name for name in FUNCTIONS if f'"{name}"' not in package) == sorted(ON_ARRAYS)


def test_every_public_function_has_a_counterpart_in_cpp():
    header = (BUILD / "include/kerrtail/kerrtail.hpp").read_text()
    assert set(re.findall(r"\b(kt_\w+)[(>]", re.sub(r"/\*.*?\*/", "", header, flags=re.S))
               ) >= set(FUNCTIONS)


class File(Handle):
    _free = "kt_file_free"


def make_handles(name):
    hole, modes = (kerrtail.Background(1, 0.5 + ("aretakis" in name) / 2),
                   kerrtail.Modes(0, "even", 2))
    op, data = kerrtail.Operator(hole, modes), kerrtail.Data(6, 0)
    data = kerrtail.Data.gaussian(0, "r=5", 1) if "packet" in name else data
    grid = (kerrtail.Grid.elements(hole, [hole.horizon, 0.8, 1], 9) if "stages" in name
            or "octave" in name else kerrtail.Grid.uniform(hole, 16))
    state = kerrtail.State(grid, modes)
    stepper = kerrtail.Stepper(op, state)
    T = np.linspace(1, 100, 100)
    signal = kerrtail.Signal(T, np.exp(-0.1 * T - 1j * T))
    run = kerrtail.Run(data=4, cells=64 if "tables" in name else 16, modes=3)
    orbit = kerrtail.Source.orbit("r=6")
    if "orbit_flux" in name:
        run = kerrtail.Run(m=1, source=orbit, tolerance=0.1)
    run = kerrtail.Run() if "scatter" in name else run
    run.set_checkpoint("run")
    handles = [hole, modes, op, data, grid, state, stepper, signal, run, kerrtail.Gaunt(2),
               kerrtail.Series(0.1, 1e-3), kerrtail.Slice(op, state, 0.7, 1), kerrtail.Tail(signal),
               kerrtail.Flux(stepper, state, 1), kerrtail.Balance(stepper, state, 0.7, 1),
               kerrtail.Ringdown(signal, 1, 100), orbit, kerrtail.Worldline.orbit(hole, 9, 0.1)]
    stepper.save("stepper")
    Path("table").write_text("r psi\n3 1\n4 2\n" if "data" in name else "3 1\n4 2\n")
    if "worldline" in name:
        np.savetxt("table", np.c_[T, 0 * T + 9, 0 * T])
    handles.append(kerrtail.Checkpoint("stepper"))
    named = {"kt_" + type(handle).__name__.lower(): handle for handle in handles}
    named["kt_file"] = File._made_by("kt_file_create", "file")
    named.update(kt_result=run.evolve([1, 2] if "signal" in name else [1], 1)._owner,
                 other=state.copy())
    if "polarizations" in name:
        mass = kerrtail.Run(spin_weight=-2, source=named["kt_worldline"], strain=True)
        named.update(kt_result=mass.evolve([0], l=2)._owner)
    return named


def valid_arguments(name, handles):
    """Arguments with which the function succeeds, by their names."""
    count = {"kt_operator": 4, "kt_result": 3, "kt_signal": 100, "kt_data": 2, "kt_modes": 2}.get(
        "_".join(name.split("_")[:2]), 17 * 6 if "pack" in name else 17)
    values = {"mass": 1, "spin": 0.5, "T": 0.1, "tau": 9, "t": 9, "r": 5, "R": 0.8, "R1": 0.7,
              "R2": 0.9, "R_min": 0.7, "R_max": 0.9, "theta": 1, "tolerance": 0.1, "bound": 0.1,
              "until": 0.01, "centre": 0.9, "width": 0.4, "step": 0.01, "start": 1, "end": 60,
              "type": 4, "cells": 16, "nodes": 6, "l_max": 2, "stages": 2, "threads": 1,
              "r_max": 9, "p": 9, "e": 0.1, "x": 1, "E": 1, "L": 1, "Q": 1, "m_count": 1,
              "time_scale": 1, "spin_count": 1, "label_count": 1,
              "n_count": 1, "omega_count": 1,
              "digits": 9, "size": 256, "precision": 1, "time_count": 1, "radius_count": 1,
              "l_count": 1, "count": 2 if "create_elements" in name else count, "text": b"1",
              "place": b"scri", "column": b"re", "name": b"spin", "note": b"",
              "notes": b"a = 1", "columns": b"1,2",
              "path": b"run" if "run" in name else b"table" if "_from_" in name else b"stepper"}
    arrays = {"edges": [0.59, 1], "times": [0.1], "radii": [1], "R": [0.6, 1], "T": range(1, 101),
              "omega": [0.5], "t": range(100), "r": [9] * 100}
    if "worldline" in name or "particle" in name:
        values.update(columns=None, width=9)
    for declaration in FUNCTIONS[name][1]:
        kind, stars, label = re.match(r"(?:const )?(\w+) (\**)(\w+)", declaration).groups()
        if kind.endswith("_callback"):
            value = _callbacks.wrap(getattr(_callbacks, kind.split("_")[1].upper()), lambda *_: 0)
        elif stars == "*" and kind in handles:
            second = label == "rate" or (label == "state" and "add_state" in name)
            value = handles["other" if second else kind].pointer
        elif code_of(declaration) == "p":
            given = list(arrays.get(label, [])) if "const" in declaration else []
            value = (ctypes.c_double * 512)(*given)
        else:
            value = values.get(label, 0)
        yield label, declaration, value


def bad_values(name, label, declaration):
    code = code_of(declaration)
    if code == "d":
        chosen = name.startswith("kt_signal") and label in ("start", "end") and "trunc" not in name
        return [math.nan, math.inf, -math.inf][chosen:]
    if code == "i":
        return [-2**31, 2**31 - 1]
    if code == "z":
        return [] if label == "size" else [2**64 - 1]
    optional = OPTIONAL & {label, f"{name} {label}"}
    values = [] if optional else [None]
    if declaration.startswith("const double"):
        values.append((ctypes.c_double * 512)(math.nan))
    return values


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if FUNCTIONS[name][1]])
def test_bad_arguments_get_a_status_and_a_message(name):
    function, handles = getattr(_library, name), make_handles(name)
    labels, declarations, good = zip(*valid_arguments(name, handles))
    if FUNCTIONS[name][0] != "kt_status":
        answer = function(*[None if code in "ps" else -1 for code in SIGNATURES[name][2:]])
        expected = (1, 2, 3, 4) if name == "kt_isa_best" else (None, 0, -1, b"unknown status")
        assert answer in expected or math.isnan(answer)
        return
    if "remove_observer" in name:
        assert _library.kt_stepper_add_observer(*good) == 0
    for i, (label, declaration) in enumerate(zip(labels, declarations)):
        for value in bad_values(name, label, declaration):
            status = function(*good[:i], value, *good[i + 1:])
            assert status == 1 and len(_library.kt_error_message()) > 15, (label, value)
            assert re.fullmatch(rb"\w+", _library.kt_error_parameter()), (label, value)
    assert function(*good) == 0, _library.kt_error_message()
