"""Seeded commands that mix the features, and the cost that they announce."""

import itertools
import subprocess
import sys

import pytest
from conftest import COMMAND, ROOT, command, table

from kerrtail import Run, Stopped

sys.path.insert(0, str(ROOT / "tools" / "benchmark"))
import mixtures  # noqa: E402


def drawn(seed, count, quick=()):
    return [pytest.param(words, id=f"{seed}-{index}",
                         marks=() if index in quick else pytest.mark.full)
            for index, words in enumerate(itertools.islice(mixtures.requests(seed), count))]


@pytest.mark.parametrize("words", drawn(16, 20, quick=(2, 8, 9, 10, 15, 18)) + drawn(77, 20))
def test_a_mixture_ends_well_and_is_within_its_tolerance(words):
    text = command(*words).stdout
    if (tolerance := mixtures.tolerance_of(words)) is not None:
        truth = command(*words, f"--tolerance={tolerance / 30}").stdout
        assert mixtures.error_of(words, text, truth) <= tolerance
    elif words[0] == "tail":
        settled = table(text).query("status == 'settled'")
        assert all(abs(settled.exponent - settled.exponent.round()) <= settled.uncertainty)
    else:
        assert all(table(text).omega_im < 0)


def test_a_long_run_says_so_before_it_starts():
    line = "evolve --m 2 --orbit r=10 --times 1e9".split()
    with subprocess.Popen([COMMAND, *line], stderr=subprocess.PIPE, text=True) as child:
        message = child.stderr.readline() + child.stderr.readline()
        child.kill()
    assert "this will take about" in message and "(--times or --until)" in message


def test_the_command_and_python_give_the_estimate_without_running():
    assert list(table(command("evolve --m 300 --times 100 --estimate").stdout).parameter) == ["m"]
    assert "takes no value" in command("tail --estimate=yes", status=2).stderr
    run, heard = Run(m=300), []
    estimate = run.estimate("evolve", 100, at="scri")
    run.set_forecast(lambda *cost: not heard.append(cost))
    with pytest.raises(Stopped):
        run.evolve(100, at="scri")
    assert heard[0][1:] == tuple(estimate[name][0] for name in ("bytes", "parameter", "advice"))
