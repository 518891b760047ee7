"""Runs the code blocks of the manual marked c, cpp, python, sh or bash. Those marked console are
long runs, or set up a machine; other tests cover them."""

import os
import re
import sys
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, command, execute

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md",
         *sorted(ROOT.glob("docs/*.md"))]
TASKS = re.findall(r"docs/(\w+\.md)",
                   re.search(r"^\| Task.*?\n\n", PAGES[0].read_text(), re.S | re.M).group())
COMPILERS = {"c": ["cc", "-std=c99"], "cpp": ["c++", "-std=c++17"]}
pytestmark = pytest.mark.docs


def anchors_of(page):
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)]


def output_of(language, code, environment):
    if language not in COMPILERS:
        return execute(*([sys.executable] if language == "python" else ["bash", "-e"]), "-c", code,
                       env=environment).stdout
    Path(f"block.{language}").write_text(code)
    execute(*COMPILERS[language], "-Wall", "-Wextra", "-Werror", "-pedantic", f"block.{language}",
            f"-I{ROOT}/include", f"-I{BUILD}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib",
            "-lkerrtail", "-lm", "-o", "block")
    printed = execute("./block").stdout
    assert printed
    return printed


def shows(output, figure):
    """Whether one of its numbers rounds to the figure."""
    numbers = map(float, re.findall(r"-?\d+\.\d+(?:e[-+]?\d+)?", output))
    return any(abs(number - float(figure)) <= 0.6 * 10.0**-len(figure.split(".")[1])
               for number in numbers)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_runs_and_links_lead_somewhere(page):
    text = page.read_text()
    Path("srun").write_text('#!/bin/sh\n[ "$1" = --cpus-per-task=2 ] && shift && exec "$@"\n')
    Path("srun").chmod(0o755)
    Path("python3").symlink_to(sys.executable)
    environment = dict(os.environ, SLURM_CPUS_PER_TASK="2", SLURM_ARRAY_TASK_ID="4",
                       PATH=f"{BUILD / 'tools'}:{Path.cwd()}:{os.environ['PATH']}")
    blocks = re.findall(r"^```(c|cpp|python|sh|bash)\n(.*?)^```", text, re.S | re.M)
    outputs = [output_of(*block, environment) for block in blocks]
    if page.name in TASKS:
        assert [language for language, _ in blocks[:3]] == ["sh", "c", "python"]
    for figure in re.findall(r"All three give (-?\d+\.\d+)", text):
        assert all(shows(output, figure) for output in outputs[:3]), outputs[:3]
    prose = re.sub(r"^```.*?^```", "", text, flags=re.S | re.M)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        other = page.parent / target if target else page
        assert other.exists() and (not anchor or anchor in anchors_of(other)), (target, anchor)


@pytest.mark.parametrize("name", ["evolve", "tail", "ringdown", "qnm", "balance", "flux", "scatter",
                                  "constants", "tables"])
def test_the_examples_of_the_help_run(name):
    examples = re.findall(r"^  kerrtail (.*)", command(f"{name} --help").stdout, re.M)
    assert examples and all(command(example).stderr == "" for example in examples)


def test_the_api_reference_has_no_undocumented_symbol(tmp_path):
    settings = (ROOT / "docs" / "Doxyfile").read_text() + f"OUTPUT_DIRECTORY = {tmp_path}\n"
    assert execute("doxygen", "-", input=settings, cwd=ROOT).stderr == ""
    assert "kt_stepper_advance" in (tmp_path / "api" / "stepper_8h.html").read_text()
