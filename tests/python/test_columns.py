"""Data files and series, as people save them."""

import os
from pathlib import Path

import numpy as np
import pytest
from conftest import DATA, command, table

import kerrtail
from kerrtail import Data, Run, Signal

CLEAN = (DATA / "columns" / "clean.csv").read_text()
HEADER, *ROWS = CLEAN.splitlines()


def written(content):
    Path("file").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "file"


def field_of(content):
    grid = kerrtail.Grid.uniform(kerrtail.Background(1, 0.5), 64)
    state = kerrtail.State(grid, kerrtail.Modes(1, "odd", 1))
    state.set_data(Data.from_file(1, written(content)))
    return list(state.pack())


@pytest.mark.parametrize("content", [
    (DATA / "columns" / "spreadsheet.csv").read_bytes(),
    (DATA / "columns" / "fortran.dat").read_bytes(),
    *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-be")),
    ("Größe\n" + CLEAN).encode("cp1252"), CLEAN.replace("\n", "\r"), CLEAN.rstrip(),
    CLEAN.replace(",", " , "), CLEAN.replace(",", "\t").replace(".", ","),
    CLEAN.replace(",", "\u00a0"), CLEAN.replace("\n", ",\n\n,,,\n"), CLEAN.replace("\n", " # x\n"),
    "# r psi psi_T\n# r in M and psi as it is\n" + "\n".join(ROWS), "9\n2026 run, r psi\n" + CLEAN,
    "\n".join([f",{HEADER}", *(f"{i},{row}" for i, row in enumerate(ROWS))]),
    "\n".join(",".join(f'"{cell}"' for cell in row.split(",")).replace(".", ",")
              for row in [HEADER, *ROWS]), CLEAN.replace("3.5,", "350.0-002,"),
    CLEAN.replace("\n", ",remark\n")], ids=range(21))
def test_a_file_as_people_save_it_gives_the_same_field(content):
    assert field_of(content) == field_of(CLEAN) and max(field_of(CLEAN)) > 3


@pytest.mark.parametrize("content, words", [
    ("\n".join(ROWS), "line 1: no header"), ("", "no rows"), (HEADER, "no rows"),
    (CLEAN.replace("4.0,3.0", "3.5,3.0"), "line 4: r = 3.5 is repeated from line 3"),
    (CLEAN + "3.1,0,0", "line 11: r = 3.1 after 7 is repeated or out of order"),
    (CLEAN.replace("1.75", "NaN"), 'line 3: "NaN" in column 2'),
    (CLEAN.replace("1.75", "1e999"), "line 3"), (CLEAN.replace("1.75", ""), "line 3"),
    (CLEAN.replace("1.75", "0x10"), "line 3"), (CLEAN.replace("3.0,0.0,0.0", "x,0,0"), "line 2"),
    (CLEAN.replace("3.5,", "#DIV/0!,"), 'line 3: "#DIV/0!" in column 1'),
    (CLEAN.replace(",1.75", ""), "line 3: the row .* too short"),
    (CLEAN.replace(".", ","), "line 2: the row .* too long"),
    (CLEAN.replace(",", ";").replace("1.75", "1,75"), "line 3: .* decimal mark"),
    (CLEAN.replace("psi_T", "psi_dot"), 'line 1: .* unknown column "psi_dot"'),
    (CLEAN.replace("psi,", "phi,"), 'unknown column "phi"'), (CLEAN.replace("psi_T", "R"), "twice"),
    (CLEAN.replace("r,", "R,"), "line 10: R = 7 is beyond scri.* name the column r"),
    (CLEAN.replace("3.0,0.0", "-3,0"), "line 2: r = -3"), (CLEAN + "\0" * 9, "line 11: .* NUL")],
    ids=range(20))
def test_a_broken_file_is_refused_with_its_line_and_cause(content, words):
    with pytest.raises(kerrtail.FormatError, match=words):
        Data.from_file(0, written(content))


def test_a_file_beyond_the_limit_is_refused():
    os.truncate(written(CLEAN), 2**28 + 1)
    with pytest.raises(kerrtail.FormatError, match="limit of 268435456 bytes"):
        Signal.from_file("file")


def test_a_sampled_gaussian_evolves_as_the_gaussian_does_for_any_mass():
    r = np.linspace(3, 60, 600)
    psi = np.exp(-(r - 20)**2 / 32)
    np.savetxt("data.txt", np.c_[psi, r, 2 * psi], header="psi r psi_im")
    rows = table(command("evolve --mass 2 --m 1 --data-file data.txt --times 30,90 --only-l 1 "
                         "--at r=40,scri").stdout)
    exact = Run(mass=2, m=1, data=Data.gaussian(1, "r=20", 4, amplitude=1 + 2j)).evolve(
        [30, 90], ["r=40", "scri"], l=1)
    assert np.allclose(rows.re + 1j * rows.im, exact["re"] + 1j * exact["im"], rtol=1e-7, atol=0)


def test_a_file_in_R_is_its_arrays():
    R = np.linspace(0.7, 0.9, 50)
    columns = np.sin(np.outer([9, 11, 13, 15], R))
    np.savetxt("data.txt", np.c_[R, columns.T], header="R psi psi_im psi_T psi_T_im")
    values = [Run(m=1, data=data, cells=64).evolve([1], 0.8)["im"] for data in (
        Data.from_file(1, "data.txt"), Data.from_arrays(1, R, *columns[::2] + 1j * columns[1::2]))]
    assert list(values[0]) == list(values[1])


def test_the_command_keeps_its_data_file_and_notices_a_change():
    line = f"evolve --data-file {written(CLEAN)} --cells 64 --times 1"
    assert "also the file" in command(line, "--output", "./file", status=2).stderr
    assert "cannot be combined" in command(line, "--data", "2", status=2).stderr
    assert command(line, "--checkpoint", "c").stdout == command("evolve --resume c").stdout
    written(CLEAN.replace("1.75", "1.8"))
    assert "initial data" in command("evolve --resume c", status=2).stderr


@pytest.mark.parametrize("header, order", [
    ("", [0, 1, 2]), ("my run\n", [0, 1, 2]), ("Im(h) t/M Re(h)\n", [2, 0, 1]),
    ("# T is the time, in M\n", [0, 1, 2]), ("# re im T\n", [1, 2, 0])])
def test_a_series_has_its_columns_by_name_or_in_order(header, order):
    columns = np.loadtxt(DATA / "columns" / "series.txt")
    signal = Signal.from_file(written(header + "\n".join(" ".join(map(str, row[order]))
                                                         for row in columns)))
    assert np.array_equal(np.c_[signal.T, signal.values.real, signal.values.imag], columns)


@pytest.mark.parametrize("content, words", [
    ("t amp phase\n1 2 3\n2 3 4", '"amp"'), ("1 2 3 4\n2 3 4 5", "these 4 columns"),
    ("0 nan\n1 2\n2 3", "line 1"), ("nan 0\n1 2\n2 3", "line 1"), ("0\n1 2\n2 3", "line 1")])
def test_an_ambiguous_series_is_refused(content, words):
    with pytest.raises(kerrtail.FormatError, match=words):
        Signal.from_file(written(content))


def test_the_command_fits_a_tail_from_files():
    T = np.geomspace(10, 1e4, 300)
    for name, factor in ("fine", 1), ("coarse", 1.001):
        np.savetxt(name, np.c_[T, factor * 7 * T**-2.5 * (1 + 3 / T)])
    assert table(command("tail --series fine").stdout).status[0] == "unresolved"
    row = table(command("tail --series fine --check coarse --until 5000").stdout).iloc[0]
    assert row.status == "settled" and abs(row.exponent - 2.5) <= row.uncertainty < 1e-3
    assert row.amplitude == pytest.approx(7, rel=1e-3)
    fit = kerrtail.Tail(Signal.from_file("fine"), Signal.from_file("coarse"))
    assert fit.result()["exponent"][0] == fit.exponent
    assert "combined with --spin" in command("tail --series fine --spin 0", status=2).stderr
    assert "--series: " in command("tail --series fine --until 11", status=2).stderr


def test_the_command_fits_a_ringdown_from_its_peak_on():
    T = np.arange(-50, 100, 0.5)
    wave = np.exp(-0.5j * T - 0.08 * abs(T))
    np.savetxt("wave", np.c_[T, wave.real, wave.imag])
    for flags, amplitude in ("", 1), ("--from 10 --until 80", np.exp(-0.8 - 5j)):
        row = table(command(f"ringdown --series wave {flags}").stdout).iloc[0]
        assert row.omega_re + 1j * row.omega_im == pytest.approx(0.5 - 0.08j, abs=1e-9)
        assert row.amplitude_re + 1j * row.amplitude_im == pytest.approx(amplitude, abs=1e-7)
    np.savetxt("flat", np.c_[T, 0 * T])
    assert "zero" in command("ringdown --series flat").stderr
    assert "zero" in repr(kerrtail.Ringdown(Signal.from_file("flat"), 0, 90).result())


def test_what_evolve_writes_is_a_series():
    command("evolve --data 4 --cells 64 --until 9 --every 1 --at scri --only-l 0 --output run.csv")
    assert list(Signal.from_file("run.csv").values) == list(table(Path("run.csv").read_text()).re)


def test_the_command_says_what_it_read_and_what_it_dropped():
    T = 4000 + np.arange(1, 601) * 5.0
    for name, factor in ("fine", 1), ("coarse", 1.001):
        rows = np.c_[64 * np.arange(600), T, 0 * T, factor * (T - 4000)**-3]
        np.savetxt(name, np.r_[rows[:300], rows[280:]], header="1:it 2:u 3:a 4:b")
    refusal = command("tail --series fine", status=2).stderr
    assert "--columns" in refusal and "1:it 2:u 3:a 4:b" in refusal
    assert "--origin" in command("tail --series fine --columns u,b").stdout
    done = command("tail --series fine --check coarse --columns 2,b --origin 4000 --until 2900")
    row = table(done.stdout).iloc[0]
    assert row.status == "settled" and abs(row.exponent - 3) < 1e-6
    assert "--check: dropped 20 rows" in done.stderr and "# notice = dropped 20" in done.stdout
    for setting in "columns = T: 2 (u), re: 4 (b)", "rows = 600", "origin = 4000":
        assert f"# {setting}\n" in done.stdout
    with pytest.warns(UserWarning, match="fine: dropped 20 rows"):
        signal = Signal.from_file("fine", ["u", 4], origin=4000, until=2900)
    fit = kerrtail.Tail(signal)
    assert signal.T[-1] == 2900 and fit.result().settings["rows"] == "600"
    assert fit.exponent == row.exponent


def test_chosen_columns_of_data_outlast_a_checkpoint():
    line = "evolve --cells 64 --times 1 --data-file"
    plain = command(line, written(CLEAN)).stdout
    written("\n".join(f"7,{row}" for row in ROWS))
    chosen = command(line, "file", "--columns", "2,3,psi_T=4", "--checkpoint", "c").stdout
    assert table(chosen).equals(table(plain)) and chosen == command("evolve --resume c").stdout
    assert "# columns = r: 2, psi: 3, psi_T: 4\n# rows = 9\n" in chosen


@pytest.mark.parametrize("line, words", [
    ("tail --columns 1,2", "--columns needs"), ("tail --origin 3", "--origin needs"),
    ("tail --series file --columns 1", "--columns: "),
    ("tail --series file --columns 1,2 --origin 1e30", "--origin: "),
    ("tail --series file --columns 1,2 --until 1", "--until: ")])
def test_a_misused_flag_of_tables_is_named(line, words):
    written(CLEAN)
    assert words in command(line, status=2).stderr
