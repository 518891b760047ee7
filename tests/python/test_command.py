import os
import pty
import resource
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import COMMAND, ROOT, command, execute, table

import kerrtail

QUICK = "--lprime 2 --data 4 --cells 64 --modes 3"


def settings(text):
    return dict(line[2:].split(" = ", 1) for line in text.splitlines() if " = " in line)


def on_terminal(line):
    ours, theirs = pty.openpty()
    process = subprocess.Popen([COMMAND, *line.split()], stdout=theirs, stderr=theirs)
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as screen:
        try:
            while chunk := screen.read(4096):
                yield chunk.decode()
        except OSError:
            pass
        finally:
            process.kill()
            process.wait()


def test_evolve_has_its_columns_settings_and_exact_numbers():
    text = command(f"evolve {QUICK} --times 6,12 --at horizon,0.90,1,scri").stdout
    rows = table(text)
    assert list(rows) == ["T", "R", "l", "re", "im", "lpi"]
    assert list(rows.R[:12:3]) == ["horizon", "0.90", "1", "scri"]
    assert list(rows.l[:3]) == [0, 2, 4]
    assert settings(text).items() >= {
        "version": kerrtail.version(), "spin": "0.5", "method": "fd", "precision": "double",
        "inner_edge": "0.58", "dissipation": "0.02", "step": "0.065625"}.items()
    direct = kerrtail.Run(lprime=2, data=4, cells=64, modes=3).evolve([6, 12],
                                                                      ["horizon", 0.9, 1, 1])
    assert list(rows.re) == list(direct["re"]) and list(rows.lpi) == list(direct["lpi"])


def test_every_counts_in_decimals_and_ends_on_until():
    rows = table(command(f"evolve {QUICK} --until 0.45 --every=0.1 --at scri").stdout)
    assert list(rows["T"][::3]) == [0, 0.1, 0.2, 0.3, 0.4, 0.45]


def test_mass_scales_spin_and_times():
    unit = table(command("evolve --spin 0.9 --data 3 --times 3 --tolerance 1e-3").stdout)
    heavy = table(command("evolve --mass 100 --spin 90 --data 3 --times 300 --tolerance 1e-3")
                  .stdout)
    assert list(heavy.re) == list(unit.re) and list(heavy.lpi) == list(unit.lpi)


def test_a_chosen_precision_prints_its_digits():
    values = [command(f"evolve {QUICK} --times 1 --at scri --precision {name}").stdout
              .splitlines()[-2].split(",")[3] for name in ("dd", "qd")]
    assert values[0][:29] == values[1][:29] and len(values[1]) > 64


@pytest.mark.parametrize("line, columns", [
    ("tail --until 300", "l,R,exponent,uncertainty,status"),
    ("tail --until 300 --of flux", "quantity,R,exponent,uncertainty,status"),
    ("ringdown", "l,R,omega_re,omega_im,uncertainty"),
    ("balance --times 1", "T,energy,energy_horizon,energy_scri,delta_energy,angmom,"
                          "angmom_horizon,angmom_scri,delta_angmom"),
    ("tables --until 10", "type,lprime,l,region,exponent,uncertainty,status")])
def test_subcommand_columns(line, columns):
    rows = table(command(f"{line} {QUICK}").stdout)
    assert ",".join(rows).startswith(columns) and len(rows) > 0


@pytest.mark.parametrize("flags, words", [
    ("--spin 1.5", "--spin: spin = 1.5 is outside the allowed range -1 to 1"),
    ("--spin 0,5", "--spin: \"0,5\" has a comma"), ("--mass 0", "--mass"), ("--mass -1", "--mass"),
    ("--m 3", "--lprime: lprime = 2 must be at least |m| = 3"), ("--lprime 6", "--modes"),
    ("--data 9", "1 to 8"), ("--cells 4", "--cells"), ("--cells 99999999999", "--cells"),
    ("--modes 0", "--modes"), ("--threads 0", "--threads"), ("--step 1", "unstable"),
    ("--at 0.1", "--at: R = 0.1"), ("--at 1.01", "--at"), ("--at skri", "skri"),
    ("--times 2,1", "--times"), ("--times -1", "--times"), ("--times 1,,2", "empty"),
    ("--times 1e13", "T = 1"), ("--until 3", "cannot be combined"), ("--method rk", "fd|elements"),
    ("--precision half", "half"), ("--tolerance 1e-6", "--tolerance"), ("--spun 1", "--spun"),
    ("--spin", "needs a value"), ("--data 2 --width 0.001", "cannot resolve"),
    ("--centre 0.8", "no bump"), ("extra", "extra")])
def test_bad_flags_exit_with_2_and_keep_the_output(flags, words):
    Path("out.csv").write_text("precious")
    done = command(f"evolve {QUICK} --output out.csv --times 1 {flags}", status=2)
    assert words in done.stderr and done.stdout == ""
    assert os.listdir() == ["out.csv"] and Path("out.csv").read_text() == "precious"


def test_every_flag_is_documented_and_refuses_nonsense():
    flags = [line.split()[0] for line in command("--help").stdout.splitlines()
             if line.startswith("  --") and "--help" not in line]
    manuals = [(ROOT / "docs/command.md").read_text(),
               (ROOT / "tools/command/kerrtail.1").read_text().replace("\\-", "-")]
    assert len(flags) > 30
    for flag in flags:
        assert all(flag in manual for manual in manuals), flag
        takes_a_path = flag in ("--output", "--checkpoint", "--resume")
        for value in ("",) if takes_a_path else ("nan", "inf", ""):
            takes_none = flag in ("--estimate", "--strain", "--remnant", "--scan")
            words = [f"{flag}={value}"] if takes_none else [flag, value]
            assert flag in command("tail --checkpoint c", *words, status=2).stderr


def test_a_missed_tolerance_is_written_and_exits_with_3():
    done = command("evolve --spin 0 --data 4 --times 8 --nodes 6", status=3)
    assert "exceeds the tolerance" in settings(done.stdout)["warning"]


def test_only_l_chooses_the_rows_and_l_points_to_it():
    line = "evolve --lprime 2 --data 4 --times 3 --tolerance 1e-5"
    whole, ignored = command(line), command(line, "--l", "2")
    assert table(ignored.stdout).equals(table(whole.stdout)) and "use --only-l" in ignored.stderr
    rows, some = table(whole.stdout), table(command(line, "--only-l", "4,0").stdout)
    assert list(some.l) == [4, 0, 4, 0]
    assert np.allclose(some.re, rows.re[[2, 0, 5, 3]], rtol=1e-5, atol=0)
    direct = kerrtail.Run(lprime=2, data=4, tolerance=1e-5).evolve([3], l=[4, 0])
    assert list(direct["re"]) == list(some.re)
    assert "--only-l: l = 3 must be even" in command(line, "--only-l", "3", status=2).stderr
    assert list(table(command(f"evolve {QUICK} --times 1 --only-l 2").stdout).l) == [2, 2]


def test_a_floor_is_accepted_and_echoed():
    line = "evolve --data 4 --times 900 --precision double"
    assert "rounding in precision double" in command(line, status=3).stderr
    assert settings(command(line, "--floor", "1e-9").stdout)["floor"] == "1e-09"
    assert "--floor" in command(f"evolve {QUICK} --times 1 --floor 1e-9", status=2).stderr


def test_the_command_takes_the_cores_that_it_is_allowed():
    def threads(*flags, cores=None, **variables):
        environment = {**os.environ, "OMP_NUM_THREADS": "", **variables}
        done = command(f"evolve {QUICK} --times 1", *flags, env=environment,
                       preexec_fn=lambda: cores and os.sched_setaffinity(0, cores))
        return int(settings(done.stdout)["threads"])

    allowed = os.sched_getaffinity(0)
    assert 1 <= kerrtail.allowed_cores() <= threads() <= len(allowed)
    assert threads() == threads(OMP_NUM_THREADS="999")
    assert threads(OMP_NUM_THREADS="1,4") == threads(cores=[min(allowed)]) == 1
    assert threads("--threads", "3", OMP_NUM_THREADS="1") == 3


def test_failed_writes_are_errors():
    line = f"evolve {QUICK} --until 9 --every 0.1"
    assert "No space left" in command(line, "--output", "/dev/full", status=1).stderr
    assert "cannot write" in command(line, "--output", "missing/out.csv", status=1).stderr
    execute("sh", "-c", f"'{COMMAND}' {line} > /dev/full", status=1)
    for name in ("out.csv", "out.h5"):
        Path(name).write_text("precious")
        command(line, "--output", name, status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
        assert Path(name).read_text() == "precious"
    assert sorted(os.listdir()) == ["out.csv", "out.h5"]


@pytest.mark.parametrize("flags", ["--until 1 --cells 16000000",
                                   "--until 5 --modes 256 --nodes 64 --precision qd",
                                   "--until 5 --cells 64 --modes 256 --every 1e-5"])
def test_too_little_memory_is_refused_at_once(flags):
    done = execute("sh", "-c", f"ulimit -v 600000; '{COMMAND}' evolve {flags}",
                   status=1, timeout=120)
    assert "memory" in done.stderr


def test_hdf5_holds_series_slices_and_settings():
    line = f"evolve {QUICK} --m 1 --times 1,2 --at 0.9,scri"
    text = command(line).stdout
    command(line, "--output", "run.h5")
    with h5py.File("run.h5") as file:
        assert list(file["series/im"]) == list(table(text).im)
        assert set(file.attrs) >= set(settings(text)) - {"times", "at"}
        assert file.attrs["spin"] == 0.5 and file.attrs["method"] == "fd"
        at_scri = file["slices/R"][:] == 1
        assert len(at_scri) == 2 * 257 * 3
        assert np.array_equal(file["slices/re"][at_scri],
                              file["series/re"][file["series/R"][:] == 1])
    command(f"tail {QUICK} --until 50 --output tail.h5")
    with h5py.File("tail.h5") as file:
        assert file["series/status"].asstr()[0] != "settled" and len(file["history/lpi"]) > 100


def test_a_terminal_gets_aligned_tables():
    lines = "".join(on_terminal(f"balance {QUICK} --times 0,1,2")).splitlines()[-4:]
    assert len(set(map(len, lines))) == 1 and "," not in "".join(lines)
    assert "Table 4\r\n l'|     l = 0" in "".join(on_terminal(f"tables {QUICK} --until 10"))


def test_a_terminal_gets_progress():
    assert any("% " in chunk.replace(",", " ") and "left" in chunk
               for chunk in on_terminal("evolve --method fd --until 1000"))


@pytest.mark.parametrize("name, own, foreign", [
    ("evolve", "--only-l", "--l "), ("tail", "--of", "--tolerance"), ("balance", "--every", "--at"),
    ("ringdown", "--from", "--every"), ("tables", "--data", "--lprime"),
    ("constants", "--l ", "--at"), ("flux", "--orbit", "What to measure"),
    ("qnm", "--n ", "--tolerance")])
def test_each_subcommand_has_its_own_help_with_examples(name, own, foreign):
    text = command(f"{name} --help").stdout
    assert text == command(f"help {name}").stdout == command(f"{name} --spin 2 -h").stdout
    assert own in text and foreign not in text and "\nFiles:\n" in text
    assert max(map(len, (text + command("--help").stdout).splitlines())) <= 80
    examples = [line.removeprefix("  kerrtail ") for line in text.splitlines()
                if line.startswith("  kerrtail ")]
    assert len(examples) >= 2 and all(example.startswith(name) for example in examples)


@pytest.mark.parametrize("line, meant", [
    ("tail --lprim 2", "--lprime"), ("tail --spn=0.3", "--spin"), ("tail --sipn 0", "--spin"),
    ("evolve --tol 1e-4", "--tolerance"), ("evolve --only_l 2", "--only-l"),
    ("tail -spin 0", "--spin"), ("tail --M 1", "--m"), ("tials", None), ("evlove", "evolve"),
    ("tail --method element", "elements"), ("tail --at horizn", "horizon"), ("tail --x 1", None),
    ("tail --colour red", None), ("tail --" + 99 * "s", None)])
def test_a_near_miss_gets_a_suggestion(line, meant):
    message = command(line, status=2).stderr
    assert f"did you mean {meant}?" in message if meant else "did you mean" not in message


def test_center_is_centre():
    line = "evolve --data 6 --cells 64 --times 1"
    assert command(line, "--center=0.85").stdout == command(line, "--centre", "0.85").stdout
    assert settings(command(line, "--center", "0.85").stdout)["centre"] == "0.85"


@pytest.mark.parametrize("line", [
    "tail --m 1 --of flux --at 0.923456789012345,scri --until 1e4", "tail --lprime 4 --until 60",
    "balance --m 1 --data 4 --amplitude 1e-60 --times 0,1.23456789012 --tolerance 1e-3",
    "ringdown --mass 1e-5 --spin 0 --l 0,2 --at scri", f"tables {QUICK} --m 10 --until 10"])
def test_terminal_tables_fit_80_columns(line):
    lines = [text.rpartition("\033[K")[2] for text in "".join(on_terminal(line)).split("\r\n")]
    assert len(lines) > 7 and max(len(text) for text in lines if "kerrtail:" not in text) <= 80


def test_a_terminal_shows_digits_down_to_the_uncertainty():
    line = "ringdown --m 2 --at scri --tolerance 1e-6"
    exact = table(command(line).stdout)
    shown = [text.split() for text in "".join(on_terminal(line)).splitlines()[-len(exact):]]
    for cells, row in zip(shown, exact.itertuples()):
        last_digit = 10.0**-len(cells[0].partition(".")[2])
        assert last_digit <= row.uncertainty < 10 * last_digit
        assert abs(float(cells[0]) - row.omega_re) <= 0.51 * last_digit


@pytest.mark.parametrize("line, flag", [
    ("constants --spin-weight 1", "spin-weight"),
    ("balance --spin-weight 2 --until 1", "spin-weight"),
    ("tail --spin 2", "spin"), ("tail --cells 64 --steps-per-octave 4", "steps-per-octave"),
    ("ringdown --from 9 --until 8", "until"), ("evolve --until 1 --m 2 --only-l 1", "only-l"),
    ("tail --m 2 --l 1", "l"), ("tail --width 3", "width"), ("tail --t0 3", "t0"),
    ("tail --checkpoint c --checkpoint-every 1e10", "checkpoint-every"),
    ("flux --orbit r=6", "m"), ("scatter --method fd", "method")])
def test_the_flag_at_fault_is_named(line, flag):
    assert command(line, status=2).stderr.startswith(f"kerrtail: --{flag}: ")
