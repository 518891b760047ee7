"""Output and checkpoints leave the user's files, links and descriptors as they were meant."""

import os
import stat
import subprocess
import time
from pathlib import Path

import pytest
from conftest import COMMAND, command, execute

LINE = "evolve --data 4 --cells 64 --times 1"
FLAGS = ["--output", "--checkpoint"]


@pytest.mark.parametrize("redirect", [">", ">>"])
@pytest.mark.parametrize("path", ["/dev/stdout", "/dev/stderr", "/dev/fd/3", "/proc/self/fd/1",
                                  "/proc/thread-self/fd/1", "link"])
def test_a_descriptor_is_written_where_it_stands(path, redirect):
    Path("log").write_text("old\n")
    os.symlink("/dev/stdout", "link")
    execute("sh", "-c", f"{{ echo before; '{COMMAND}' {LINE} --output {path}; echo after; }} "
            f"{redirect} log 2>&1 3>&1")
    old = "old\n" if redirect == ">>" else ""
    assert Path("log").read_text() == f"{old}before\n{command(LINE).stdout}after\n"


def test_a_descriptor_of_another_process_is_appended_to():
    with open("log", "a") as log:
        print("before", file=log, flush=True)
        command(LINE, "--output", f"/proc/{os.getpid()}/fd/{log.fileno()}")
    assert Path("log").read_text() == f"before\n{command(LINE).stdout}"


@pytest.mark.parametrize("flag, path, words", [
    ("--output", "/dev/stdin", "Bad file descriptor"), ("--output", "/dev/fd/77", "Bad file"),
    ("--output", ".", "Is a directory"), ("--checkpoint", "loop", "symbolic links"),
    ("--checkpoint", "/dev/stdout", "not a regular"), ("--checkpoint", "pipe", "not a regular"),
    ("--resume", "pipe", "not a regular"), ("--resume", "missing", "No such file")])
def test_what_cannot_serve_is_refused_at_once(flag, path, words):
    Path("input").write_text("precious")
    os.symlink("loop", "loop")
    os.mkfifo("pipe")
    with open("input") as given:
        done = command("evolve --method fd --times 1e6", flag, path, stdin=given, status=1,
                       timeout=60)
    assert words in done.stderr and Path("input").read_text() == "precious"


def test_a_named_pipe_stays_one():
    os.mkfifo("pipe")
    with subprocess.Popen([COMMAND, *LINE.split(), "--output", "pipe"]):
        assert Path("pipe").read_text() == command(LINE).stdout
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("dangling", [False, True])
def test_symbolic_links_stay(flag, dangling):
    os.makedirs("far/away")
    os.symlink("far/next", "link")
    os.symlink("away/file", "far/next")
    if not dangling:
        Path("far/away/file").write_text("old")
    command(LINE, flag, "link")
    assert os.path.islink("link") and os.path.islink("far/next")
    assert os.listdir("far/away") == ["file"] and os.path.getsize("far/away/file") > 100


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("mode", [0o600, 0o664, None])
def test_permissions_stay_or_follow_the_umask(flag, mode):
    name = "x" * 255
    if mode:
        Path(name).touch()
        os.chmod(name, mode)
    command(LINE, flag, name, umask=0o027)
    assert stat.S_IMODE(os.stat(name).st_mode) == (mode or 0o640)


def test_equal_runs_give_equal_hdf5_files():
    line = "ringdown --data 4 --cells 64 --modes 1 --output"
    command(line, "first.h5")
    time.sleep(1.1)  # A time stamp counts seconds.
    command(line, "second.h5")
    assert Path("first.h5").read_bytes() == Path("second.h5").read_bytes()
