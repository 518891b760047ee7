"""The Python package among signals, exit hooks and other processes."""

import sys

import pytest
from conftest import execute


def script(text, status=0):
    return execute(sys.executable, "-c", text, status=status, timeout=120)


def test_an_exit_hook_can_use_a_run():
    assert script("import atexit\n"
                  "atexit.register(lambda: print(run.evolve([1]).rows, first.format(0, 'T')))\n"
                  "import kerrtail\n"
                  "run = kerrtail.Run(data=4, cells=64)\n"
                  "first = run.evolve([2])").stdout == "16 2\n"


@pytest.mark.parametrize("name", ["SIGTERM", "SIGALRM", "SIGUSR1"])
@pytest.mark.parametrize("work", ["run.evolve([1e6])", "stepper.advance(1e9)"])
def test_any_signal_handler_can_end_the_script(name, work):
    done = script(f"""
import os, signal, sys, threading
from kerrtail import *
hole, modes = Background(1, 0.5), Modes(0, "even", 2)
stepper = Stepper(Operator(hole, modes), State(Grid.uniform(hole, 512), modes))
run = Run(method="fd")
signal.signal(signal.{name}, lambda *_: sys.exit(7))
threading.Timer(0.1, os.kill, (os.getpid(), signal.{name})).start()
{work}
print("went on")""", status=7)
    assert done.stdout == done.stderr == ""


def test_a_handler_that_returns_or_replaces_itself_stops_nothing():
    assert script("""
import signal, kerrtail
signal.signal(signal.SIGUSR1, lambda *_: signal.signal(signal.SIGUSR1, signal.SIG_IGN))
run = kerrtail.Run(data=4, cells=64)
run.set_progress(lambda *_: signal.raise_signal(signal.SIGUSR1))
print(run.evolve([1]).rows, signal.getsignal(signal.SIGUSR1).name)""").stdout == "16 SIG_IGN\n"
