"""What a Result does on its own arrays, against the library's functions for the same."""

import ctypes
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from conftest import command

import kerrtail
from kerrtail._native import call
from kerrtail.result import _Owner

ANY = 32767


def test_rows_are_found_as_in_c():
    result = kerrtail.Run(mass=2, m=1, data=4, cells=64, modes=2).evolve([1, 2], ["r=9", "scri"])
    own, row, keys = result.select(l=3, R="r=9"), ctypes.c_size_t(), (3, ANY, "r=9")
    rows = _Owner._made_by("kt_result_select", result._owner, *keys).result()
    assert all(np.array_equal(rows[name], own[name], equal_nan=True) for name in own)
    call("kt_result_row", result._owner, *keys, ctypes.byref(row))
    assert result["re"][row.value] == own["re"][0] != 0
    signal = kerrtail.Signal._made_by("kt_result_signal", result._owner, *keys)
    T, re, im = np.zeros((3, 2))
    call("kt_signal_read", signal, T, re, im, 2)
    assert np.array_equal([T, re, im], [own["T"], own["re"], own["im"]])
    assert call("kt_result_setting_value", result._owner, "step") == float(result.settings["step"])


@pytest.mark.parametrize("suffix", ["csv", "h5"])
def test_python_c_and_the_command_write_the_same_file(suffix):
    run = kerrtail.Run(spin=0.9, m=1, tolerance=1e-6, threads=1)
    result = run.scatter()
    result.write(f"python.{suffix}")
    call("kt_result_write", result._owner, f"c.{suffix}")
    command(f"scatter --spin 0.9 --m 1 --tolerance 1e-6 --threads 1 --output command.{suffix}")
    assert len({path.read_bytes() for path in Path().glob(f"*.{suffix}")}) == 1
    assert len(os.listdir()) == 3
    with pytest.raises(kerrtail.ArgumentError, match="loaded or pickled"):
        pickle.loads(pickle.dumps(result)).write("copy.csv")


def test_polarizations_are_those_of_c():
    line = kerrtail.Worldline.orbit(kerrtail.Background(1, 0.5), 9, 0.1, 0.9)
    modes = kerrtail.Run(spin_weight=-2, source=line, m="all", strain=True,
                         tolerance=1e-3).evolve([0, 30], l=[2, 3, 2])
    waves = _Owner._made_by("kt_result_polarizations", modes._owner, 1, 2).result()
    assert np.allclose(list(waves.values()), modes.polarizations(1, 2), rtol=1e-13, atol=0)
