import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import COMMAND, DATA, command, table

import kerrtail

LINES = {"fd": "balance --m 1 --lprime 1 --data 6 --cells 256 --modes 3 --until 150 --every 10",
         "elements": "tail --lprime 2 --data 2 --until 1e7",
         "windows": "evolve --lprime 1 --data 2 --until 2000 --every 10 --tolerance 1e-3"}


def interrupt(line, number, delay=0.0):
    """Signals the command once it has written a checkpoint of its own."""
    before = os.stat("c").st_mtime_ns if os.path.exists("c") else None
    process = subprocess.Popen([COMMAND, *line.split(), "--checkpoint", "c"],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while process.poll() is None and not (os.path.exists("c")
                                          and os.stat("c").st_mtime_ns != before):
        time.sleep(0.001)
    time.sleep(delay)
    process.send_signal(number)
    return process.wait()


@pytest.mark.parametrize("method", LINES)
def test_signals_and_kills_lose_no_bit(method):
    line, name = LINES[method], LINES[method].split()[0]
    assert interrupt(line, signal.SIGTERM) == -signal.SIGTERM
    assert interrupt(f"{name} --resume c", signal.SIGINT) == -signal.SIGINT
    chance = random.Random(1)
    for _ in range(6):
        interrupt(f"{name} --resume c --checkpoint-every 1e-6", signal.SIGKILL,
                  chance.uniform(0, 0.02))
    resumed = command(f"{name} --resume c")
    assert resumed.stdout == command(line).stdout and resumed.stderr == ""


def test_ctrl_c_ends_a_shell_loop():
    loop = f"for i in 1 2; do '{COMMAND}' evolve --method fd --times 1e5 --checkpoint c$i; done"
    with subprocess.Popen(["bash", "-c", loop], start_new_session=True, stderr=subprocess.DEVNULL,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as shell:
        while not os.path.exists("c1") and shell.poll() is None:
            time.sleep(0.01)
        os.killpg(shell.pid, signal.SIGINT)
        while not os.path.exists("c2") and shell.poll() is None:
            time.sleep(0.01)
        if shell.poll() is None:
            os.killpg(shell.pid, signal.SIGKILL)
    assert shell.returncode == -signal.SIGINT and os.listdir() == ["c1"]


@pytest.mark.parametrize("options", ["--cells 64 --precision td", "--tolerance 1e-2"])
def test_a_finished_run_can_be_extended(options):
    command(f"evolve --data 4 {options} --times 1,2 --checkpoint c")
    longer = command("evolve --resume c --times 2,3").stdout
    assert longer == command(f"evolve --data 4 {options} --times 2,3").stdout


def test_a_tail_that_was_too_short_can_be_extended():
    command("tail --data 4 --cells 64 --until 50 --checkpoint c")
    longer = command("tail --resume c --until 90").stdout
    assert longer == command("tail --data 4 --cells 64 --until 90").stdout


def test_another_case_or_a_damaged_file_is_refused():
    command("evolve --data 4 --cells 64 --times 2 --checkpoint c")
    saved = Path("c").read_bytes()
    for flags, words in (("evolve --spin 0.6", "spin = 0.6 differs from the checkpoint's 0.5"),
                         ("evolve --times 1", "not in the checkpoint"),
                         ("evolve --at 0.8", "radii"), ("tail", "not of \"tail\"")):
        assert words in command(f"{flags} --resume c --checkpoint c", status=2).stderr
    command("evolve --resume c --checkpoint c --times 3", status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert os.listdir() == ["c"] and Path("c").read_bytes() == saved
    Path("c").write_bytes(saved[:-1])
    assert "truncated" in command("evolve --resume c", status=1).stderr


@pytest.mark.parametrize("name", ["evolve", "balance"])
def test_version_1_runs_still_resume(name):
    done = command(name, "--resume", DATA / "version1" / f"run-{name}.ckpt")
    resumed = table(done.stdout)
    assert ("being redone" in done.stderr) == ("method = elements" in done.stdout)
    expected = table((DATA / "version1" / f"run-{name}.csv").read_text())
    assert np.allclose(resumed.select_dtypes("number"), expected.select_dtypes("number"),
                       rtol=1e-9, atol=1e-12, equal_nan=True)


def driven(T, l, R):
    return T * R**l


def driven_balance():
    hole, modes = kerrtail.Background(1, 0.5), kerrtail.Modes(0, "even", 2)
    state = kerrtail.State(kerrtail.Grid.uniform(hole, 16), modes)
    stepper = kerrtail.Stepper(kerrtail.Operator(hole, modes), state)
    stepper.set_source(driven)
    balance = kerrtail.Balance(stepper, state, "horizon", "scri")
    balance.count_work()
    stepper.advance(1)
    return stepper, balance


def test_a_version_2_stepper_still_has_its_work():
    saved = kerrtail.Checkpoint(DATA / "version2" / "stepper-work.ckpt")
    saved.stepper.set_source(driven)
    works = []
    for stepper, balance in driven_balance(), (saved.stepper, saved.balance()):
        stepper.advance(2)
        works.append(balance.value("energy", "work"))
    assert works[0] == pytest.approx(works[1], rel=1e-9) and works[0] > 1e-3


def test_a_version_2_run_still_resumes():
    resumed = table(command("balance --resume", DATA / "version2" / "run-orbit.ckpt").stdout)
    fresh = table(command("balance --orbit r=7 --modes 1 --tolerance 0.01 --times 600").stdout)
    assert resumed.energy_work[0] == pytest.approx(fresh.energy_work[0], rel=0.01)


def test_a_version_2_run_with_a_spin_weight_still_continues():
    done = command("balance --times 1,2 --resume", DATA / "version2" / "run-spin-weight.ckpt")
    fresh = command("balance --spin-weight -2 --m 1 --data 4 --cells 16 --modes 2 --times 1,2")
    assert np.allclose(table(done.stdout), table(fresh.stdout), rtol=1e-9) and done.stderr == ""
