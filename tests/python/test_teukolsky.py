"""Spin weights in the command and the package. tests/run/spin_weights.c has their physics."""

import h5py
import pytest
from conftest import command, table

import kerrtail


def test_files_carry_the_spin_weight():
    flags = "--spin-weight -1 --data 4 --cells 32 --modes 3"
    command(f"evolve {flags} --times 1 --checkpoint c --output first.h5")
    with h5py.File("first.h5") as file:
        assert file.attrs["spin_weight"] == -1 and set(file["slices/l"]) == {1, 2, 3}
    resumed = table(command("evolve --resume c --times 1,2").stdout)
    assert resumed.equals(table(command(f"evolve {flags} --times 1,2").stdout))
    other = command("evolve --resume c --spin-weight 1", status=2)
    assert "spin weight = 1 differs from the checkpoint's -1" in other.stderr


@pytest.mark.parametrize("flags, words", [
    ("constants", "Newman-Penrose"), ("flux --orbit r=10 --m 1", "orbit"),
    ("balance --times 1", "fluxes"), ("tail --of flux", "fluxes"),
    ("tail --of flux --spin-weight -2 --at 0.8", "must be 1 (scri)"),
    ("tail --lprime 1", "lprime = 1 must be at least |spin weight| = 2"),
    ("tail --l 1", "l = 1"), ("tail --spin-weight 3", "-2 to 2")])
def test_refusals_name_their_cause(flags, words):
    name, *rest = flags.split()
    assert words in command(f"{name} --spin-weight 2", *rest, status=2).stderr


def test_python_refuses_what_is_scalar():
    source = kerrtail.Source.orbit("r=10")
    for call in (lambda: kerrtail.Run(spin_weight=-2).density(1, "scri"),
                 lambda: kerrtail.Run(spin_weight=-1, m=2, source=source).evolve(1),
                 lambda: kerrtail.Modes(0, "even", 4, spin_weight=-2)):
        with pytest.raises(kerrtail.ArgumentError, match="spin weight"):
            call()
