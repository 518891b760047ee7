"""Result.load on the files of the command."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import DATA, command

import kerrtail
from kerrtail import Result, Run

COARSE = dict(data=4, cells=32, modes=2, threads=1)
FLAGS = "--data 4 --cells 32 --modes 2 --threads 1"
REQUESTS = {
    f"evolve {FLAGS} --mass 2 --m 1 --times 1,2 --at horizon,r=9,rstar=9,R=0.7,1 --precision dd":
        lambda: Run(mass=2, m=1, precision="dd", **COARSE).evolve(
            [1, 2], ["horizon", "r=9", "rstar=9", 0.7, 1]),
    f"tail {FLAGS} --until 30 --of flux": lambda: Run(**COARSE).flux_tail(until=30),
    "ringdown --spin 0 --lprime 2 --at scri --from 80 --until 140":
        lambda: Run(spin=0, lprime=2).ringdown("scri", start=80, end=140),
    f"balance {FLAGS} --times 1": lambda: Run(**COARSE).balance([1]),
    f"constants {FLAGS}": lambda: Run(**COARSE).constants(),
    "flux --spin-weight -2 --orbit r=9 --m all --tolerance 0.01":
        lambda: Run(spin_weight=-2, source=kerrtail.Source.orbit("r=9"), m="all",
                    tolerance=0.01).orbit_flux(),
    "scatter --omega 1e-6 --l 30": lambda: Run().scatter([1e-6], l=30),
    "qnm --l 1 --m all": lambda: kerrtail.qnm(0.5, 1, "all"),
}


def expect_same(loaded, live, names):
    for name in names:
        kind = live[name].dtype.kind
        assert loaded[name].dtype.kind == kind, name
        if kind == "U":
            assert all(a.replace(",", "") == b.replace(",", "")
                       for a, b in zip(loaded[name], live[name], strict=True))
        else:
            assert np.array_equal(loaded[name], live[name], equal_nan=True), name


@pytest.mark.filterwarnings("ignore:.*double")
@pytest.mark.parametrize("line", REQUESTS, ids=lambda line: line.split()[0])
def test_both_formats_give_the_result_of_the_same_call(line):
    live = REQUESTS[line]()
    command(line, "--output", "out.csv")
    command(line, "--output", "out.h5")
    text, binary = Result.load("out.csv"), Result.load("out.h5")
    assert list(binary) == list(live) and set(live) - set(text) <= {"error"}
    for loaded in text, binary:
        expect_same(loaded, live, loaded)
        assert loaded.settings["mass"] == live.settings["mass"]
        assert loaded.settings["subcommand"] == line.split()[0]
    for name in {"re", "amplification"} & set(live):
        assert text.format(live.rows - 1, name) == live.format(live.rows - 1, name)
    for name in "history", "fits", "harmonics":
        if live.part(name):
            assert list(binary.part(name)) == list(live.part(name))
            expect_same(binary.part(name), live.part(name), live.part(name))


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_the_files_of_earlier_releases_open_whole(release):
    for name, columns in ("evolve", "T,R,l,re,im,lpi"), ("tail", "l,R,exponent,uncertainty,status"):
        text, binary = (Result.load(DATA / f"output/{release}-{name}.{suffix}")
                        for suffix in ("csv", "h5"))
        assert ",".join(text).startswith(columns) and ",".join(binary).startswith(columns)
        expect_same(text, binary, text)
        assert binary.settings["version"] == release and binary.settings["cells"] == "32"
        assert binary.part("slices" if name == "evolve" else "history")["R"][-1] == 1
        assert len(text.select(l=0, R="horizon")["l"]) == (2 if name == "evolve" else 1)


def test_a_missed_tolerance_is_still_known():
    for name in "out.csv", "out.h5":
        done = command("evolve --spin 0 --data 4 --times 8 --nodes 6 --output", name, status=3)
        assert Result.load(name).settings["warning"] in done.stderr


def test_a_file_from_windows_and_one_from_c_keep_their_places():
    text = command(f"evolve {FLAGS} --times 1 --at r=9").stdout
    Path("saved").write_text(text.replace("# at = r=9\n", ""), "utf-8-sig", newline="\r\n")
    assert " r=9 " in repr(Result.load("saved"))


def test_damaged_and_foreign_files_are_refused(monkeypatch):
    text = (DATA / "output/1.1.0-evolve.csv").read_text()
    for name in "newer.h5", "foreign.h5":
        with h5py.File(name, "w") as file:
            file.attrs.update({"subcommand": "tail", "format_version": 9} if "new" in name else {})
    Path("short.h5").write_bytes((DATA / "output/1.1.0-evolve.h5").read_bytes()[:-900])
    cases = {"newer.h5": "version 9", "foreign.h5": "not the command's", "short.h5": "damaged"}
    for index, (damaged, words) in enumerate([
            (text[:-5], "truncated"), (text + "1,scri\n", "2 cells"), ("t,re\n1,2\n", "from_file"),
            (text.replace("1,scri", "1,skri"), "column 'R'.*skri"),
            (text[:text.index("T,R")], "columns"), (text.replace(",", ";"), "from_file"),
            (text.replace("# spin =", "# spun ="), "lacks 'spin'")]):
        Path(f"{index}.csv").write_text(damaged)
        cases[f"{index}.csv"] = words
    for name, words in cases.items():
        with pytest.raises(kerrtail.FormatError, match=f"{name}: .*{words}"):
            Result.load(name)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(kerrtail.UnavailableError, match="h5py"):
        Result.load("newer.h5")
