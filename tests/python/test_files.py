"""Output and checkpoints leave the user's files, links and descriptors as they were meant."""

import fcntl
import os
import select
import signal
import stat
import struct
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from conftest import COMMAND, command, execute, preloaded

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
    line = "ringdown --data 4 --cells 64 --modes 1 --until 20 --output"
    command(line, "first.h5")
    time.sleep(1.1)  # A time stamp counts seconds.
    command(line, "second.h5")
    assert Path("first.h5").read_bytes() == Path("second.h5").read_bytes()


LONG = "evolve --data 4 --cells 64 --until 1 --every 0.002"


def wait_until(condition, process):
    while not condition():
        assert process.poll() is None
        time.sleep(0.001)


def small_pipe():
    """Its ends, and a function that tells whether it is full."""
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    return reading, writing, lambda: not select.select([], [writing], [], 0)[1]


@pytest.mark.parametrize("line, name", [
    (LONG, "stdout"), (LONG + " --output /dev/stdout", "stdout"),
    ("tail --" + 9000 * "x", "stderr")], ids=range(3))
def test_a_pipe_that_does_not_block_gets_everything(line, name):
    reading, writing, is_full = small_pipe()
    os.set_blocking(writing, False)
    with subprocess.Popen([COMMAND, *line.split()], **{name: writing}) as process:
        wait_until(is_full, process)
        os.close(writing)
        time.sleep(0.05)  # Lets it try to write more.
        with open(reading) as stream:
            text = stream.read()
    assert text == getattr(command(line, status=process.returncode), name)


@pytest.mark.parametrize("flags", ["", "--checkpoint c", "--checkpoint c --output /dev/stdout"])
def test_sigterm_ends_a_blocked_write(flags):
    reading, writing, is_full = small_pipe()
    with subprocess.Popen([COMMAND, *f"{LONG} {flags}".split()], stdout=writing) as process:
        wait_until(is_full, process)
        process.terminate()
        try:
            assert process.wait(60) == -signal.SIGTERM
        finally:
            os.close(reading)
            os.close(writing)


def test_an_ignored_signal_stays_ignored():
    line = "evolve --method fd --times 1e6 --checkpoint c --checkpoint-every 0.01"
    with subprocess.Popen(["sh", "-c", f"trap '' INT; exec '{COMMAND}' {line}"]) as process:
        wait_until(Path("c").exists, process)
        ignored = Path(f"/proc/{process.pid}/status").read_text().split("SigIgn:")[1].split()[0]
        process.terminate()
    assert int(ignored, 16) >> (signal.SIGINT - 1) & 1 and process.returncode == -signal.SIGTERM


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_a_signal_during_output_leaves_the_old_file_and_no_other(number):
    Path("out").write_text("old")
    command(LONG, "--output", "out", status=-number, preexec_fn=lambda: signal.signal(
        number, signal.SIG_DFL), env=preloaded(f"""
int raise(int);
long write(int descriptor, const void *bytes, unsigned long size) {{
  return raise({int(number)}) + size;
}}"""))
    assert [path.read_text() for path in Path().glob("out*")] == ["old"]


def test_a_result_that_cannot_be_put_in_place_is_kept():
    failing = preloaded("#include <errno.h>\nint rename(void) { errno = EBUSY; return -1; }")
    message = command(LINE, "--output", "out", env=failing, status=1).stderr
    assert "busy" in message
    assert Path(message.split("kept in ")[1].strip()).read_text() == command(LINE).stdout


@pytest.mark.parametrize("flag", FLAGS)
def test_anothers_file_in_a_sticky_folder_is_refused_before_the_run(flag):
    os.chmod(".", 0o1777)
    Path("theirs").write_text("old")
    stranger = preloaded(f"int geteuid(void) {{ return {os.geteuid() + 1}; }}")
    done = command("evolve --method fd --times 1e6", flag, "theirs", env=stranger, status=1,
                   timeout=60)
    assert "sticky" in done.stderr and Path("theirs").read_text() == "old"


@pytest.mark.parametrize("flag", FLAGS)
def test_an_access_list_stays_as_it_was(flag):
    # The owner and user 4242 may read and write, and the group may do nothing.
    entries = [(1, 6, -1), (2, 6, 4242), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
    attributes = {"system.posix_acl_access": rights, "user.project": b"tails"}
    for name in "listed", "plain":
        Path(name).touch()
    try:
        for name, value in attributes.items():
            os.setxattr("listed", name, value)
        os.setxattr(".", "system.posix_acl_default", rights)
    except OSError as error:
        pytest.skip(f"this file system has no access lists: {error}")
    for name in "listed", "plain":
        command(LINE, flag, name)
    assert {name: os.getxattr("listed", name) for name in attributes} == attributes
    assert "system.posix_acl_access" not in os.listxattr("plain")


def test_an_empty_table_keeps_its_types_in_hdf5():
    Path("flat").write_text("".join(f"{T} 0\n" for T in range(60)))
    command("ringdown --series flat --output out.h5")
    with h5py.File("out.h5") as file:
        types = {name: column.dtype for name, column in file["series"].items() if len(column) == 0}
    assert {name for name in types if h5py.check_string_dtype(types[name])} == {"status", "message"}
