"""Runs that earlier releases were stopped in, at several points, resume. It builds those releases
from the git history."""

import os
import sys

import numpy as np
import pytest
from conftest import ROOT, execute

import kerrtail

pytestmark = [pytest.mark.full, pytest.mark.filterwarnings("ignore:work in the checkpoint")]

# A run, its call, the column that is compared, and how well.
CASES = [
    ("Run(m=1, tolerance=1e-5)", "evolve([5, 30, 200], 'scri')", "re", 1e-4),
    ("Run(m=1, cells=128, data=4)", "evolve([5, 10], 'scri')", "re", 1e-9),
    ("Run(tolerance=1e-7)", "balance([5, 30])", "energy_scri", 1e-6),
    ("Run(cells=128, data=4)", "balance([5, 10])", "energy_scri", 1e-9),
    ("Run(tolerance=1e-5)", "density([5, 30], 0.8)", "energy_flux", 1e-3),
    ("Run(data=2, lprime=2)", "tail()", "exponent", 1e-3),
    ("Run(cells=128, modes=3)", "tail(until=300)", "exponent", 1e-3),
    ("Run(lprime=2)", "ringdown('scri')", "omega_im", 1e-7),
    ("Run(lprime=2, cells=256, modes=3)", "ringdown('scri')", "omega_im", 1e-4),
    ("Run(spin=0.2)", "tables(1, until=2000)", "exponent", 1e-2),
]
SINCE_1_1 = [
    ("Run(spin_weight=-2, m=2, tolerance=1e-5)", "balance([5, 30])", "energy_scri", 1e-4),
    ("Run(spin_weight=-1, cells=128, data=4)", "balance([5, 10])", "energy_scri", 1e-9),
    ("Run(m=1, source=Source.orbit('r=7'), tolerance=1e-5)", "orbit_flux()", "power", 1e-4),
    ("Run(data=Data.gaussian(0, 'r=9', 1), slice='boyer-lindquist')", "tail()", "exponent", 1e-3),
    ("Run(data=Data.gaussian(0, 'r=9', 1), slice='boyer-lindquist', tolerance=1e-5)",
     "evolve([30], 'scri', l=0)", "re", 1e-4),
    ("Run(spin=1, data=4, tolerance=1e-6)", "constants([0, 9])", "re", 1e-5),
    ("Run(m=1)", "flux_tail()", "exponent", 1e-3),
    ("Run(cells=256, modes=2, source=Source(lambda T, l, r: T * (r - 4)**4 * (9 - r)**4, l=0, "
     "r=(4, 9), T=(0, 5), time_scale=2))", "balance([4, 9])", "energy_work", 1e-9),
]
FRACTIONS = 0.02, 0.3, 0.6

STOP = """
from kerrtail import *
for fraction in {fractions}:
    run = {run}
    run.set_checkpoint(str(fraction))
    run.set_progress(lambda passes, done: done > fraction)
    try:
        run.{call}
        raise SystemExit("it did not stop")
    except Stopped:
        pass
"""


@pytest.mark.parametrize("commit, cases", [("3ed8c58", CASES), ("966db57", CASES + SINCE_1_1)],
                         ids=["1.0.0", "1.1.0"])
def test_stopped_runs_resume(commit, cases):
    execute("git", "-C", ROOT, "archive", "-o", os.path.abspath("old.tar"), commit)
    execute("tar", "xf", "old.tar")
    execute("meson", "setup", "build", "--auto-features=disabled")
    execute("ninja", "-C", "build", "tools/kerrtail")
    old = dict(os.environ, KERRTAIL_LIBRARY=os.path.abspath("build/lib/libkerrtail.so"),
               PYTHONPATH="bindings/python")
    for run, call, column, tolerance in cases:
        execute(sys.executable, "-c", STOP.format(fractions=FRACTIONS, run=run, call=call), env=old)
        fresh = eval(f"{run}.{call}", vars(kerrtail))[column][:2]
        for fraction in FRACTIONS:
            resumed = eval(run, vars(kerrtail))
            resumed.resume(str(fraction))
            found = eval(f"resumed.{call}")[column][:2]
            assert np.allclose(found, fresh, rtol=tolerance, atol=1e-6 * tolerance), (run, call)
