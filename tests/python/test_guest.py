"""The Python package among signals, exit hooks and other processes."""

import sys

from conftest import execute


def script(text, status=0):
    return execute(sys.executable, "-c", text, status=status, timeout=120)


def test_an_exit_hook_can_use_a_run():
    assert script("import atexit\n"
                  "atexit.register(lambda: print(run.evolve([1]).rows, first.format(0, 'T')))\n"
                  "import kerrtail\n"
                  "run = kerrtail.Run(data=4, cells=64)\n"
                  "first = run.evolve([2])").stdout == "16 2\n"
