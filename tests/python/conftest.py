"""The tests run against the build in KERRTAIL_BUILD, by default build/ in the checkout."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pandas
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("KERRTAIL_BUILD", ROOT / "build")).resolve()
DATA = ROOT / "tests" / "data"
COMMAND = str(BUILD / "tools" / "kerrtail")

os.environ.update(KERRTAIL_LIBRARY=str(BUILD / "lib" / "libkerrtail.so"), MPLBACKEND="Agg",
                  PYTHONPATH=str(ROOT / "bindings" / "python"))
sys.path.insert(0, os.environ["PYTHONPATH"])


def execute(*words, status=0, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done


def command(line, *more, **options):
    return execute(COMMAND, *line.split(), *more, **options)


def preloaded(source):
    """An environment in which these C functions replace the system's."""
    Path("preload.c").write_text(source)
    execute("cc", "-shared", "-fPIC", "preload.c", "-o", "preload.so")
    return dict(os.environ, LD_PRELOAD=str(Path("preload.so").resolve()))


def table(text):
    return pandas.read_csv(io.StringIO(text), comment="#", dtype={"R": str},
                           float_precision="round_trip")


@pytest.fixture(autouse=True)
def in_scratch_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
