"""Runs the code blocks of the manual marked c, python, sh or bash. Those marked console are long
runs, or set up a machine; other tests cover them."""

import os
import re
import sys
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, command, execute

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md",
         *sorted(ROOT.glob("docs/*.md"))]
pytestmark = pytest.mark.docs


def anchors_of(page):
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_runs_and_links_lead_somewhere(page):
    text = page.read_text()
    Path("srun").write_text('#!/bin/sh\n[ "$1" = --cpus-per-task=2 ] && shift && exec "$@"\n')
    Path("srun").chmod(0o755)
    environment = dict(os.environ, SLURM_CPUS_PER_TASK="2", SLURM_ARRAY_TASK_ID="4",
                       PATH=f"{BUILD / 'tools'}:{Path.cwd()}:{os.environ['PATH']}")
    for language, code in re.findall(r"^```(c|python|sh|bash)\n(.*?)^```", text, re.S | re.M):
        if language == "c":
            Path("block.c").write_text(code)
            execute("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "block.c", f"-I{ROOT}/include",
                    f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lkerrtail", "-lm", "-o", "block")
            assert execute("./block").stdout
        else:
            execute(*([sys.executable] if language == "python" else ["bash", "-e"]), "-c", code,
                    env=environment)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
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
