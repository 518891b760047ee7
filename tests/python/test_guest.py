"""The Python package among signals, exit hooks and other processes."""

import copy
import gc
import multiprocessing
import os
import pickle
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import COMMAND, DATA, execute

import kerrtail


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


def expect_same(a, b):
    assert list(a) == list(b) and a.settings == b.settings and repr(a) == repr(b)
    for name in a:
        assert a[name].dtype == b[name].dtype
        np.testing.assert_array_equal(a[name], b[name])
        for row in range(a.rows):
            assert a.format(row, name) == b.format(row, name)
            np.testing.assert_equal(a.value(row, name), b.value(row, name))
    for name in "history", "slices", "fits":
        assert (a.part(name) is None) == (b.part(name) is None)
        if a.part(name) is not None:
            expect_same(a.part(name), b.part(name))


def saved(result):
    result.save("result")
    return kerrtail.Result.load("result")


@pytest.mark.parametrize("store", [lambda result: pickle.loads(pickle.dumps(result)), copy.deepcopy,
                                   saved, lambda result: saved(saved(result))])
def test_a_result_is_stored_whole(store):
    run = kerrtail.Run(m=1, data=4, cells=64, modes=3, slices=3)
    wide = kerrtail.Run(m=1, data=4, cells=32, precision="qd", slices=3).evolve([0, 1e-5])
    assert len(wide.format(wide.rows - 1, "im")) > 60
    for result in (wide, run.evolve([0, 1]), run.tail(until=9), run.flux_tail(until=9),
                   run.tables(4, until=1), run.ringdown(end=5), run.balance([1])):
        expect_same(result, store(result))


def test_a_part_outlives_its_result():
    history = kerrtail.Run(data=4, cells=64).tail(until=9).part("history")
    gc.collect()
    assert float(history.format(0, "re")) == history["re"][0]


def test_a_saved_result_of_format_1_opens():
    result = kerrtail.Result.load(DATA / "version1/result.npz")
    assert result.format(0, "re") == "9.990060253887781816956022823421309e-01"
    assert result.settings["precision"] == "dd" and result.part("slices")["R"][-1] == 1


def test_a_damaged_or_foreign_file_is_refused():
    whole = (DATA / "version1/result.npz").read_bytes()
    np.savez("newer.npz", format_version=99)
    np.savez("foreign.npz", a=1)
    Path("short").write_bytes(whole[:-30])
    Path("altered").write_bytes(whole.replace("mass".encode("utf-32-le"), 16 * b"x"))
    for name in "newer.npz", "foreign.npz", "short", "altered":
        with pytest.raises(kerrtail.FormatError, match="version 99" if "new" in name else name):
            kerrtail.Result.load(name)
    with pytest.raises(kerrtail.FileError, match="No such file"):
        kerrtail.Result.load("missing")


def evolve_at(spin):
    return kerrtail.Run(spin=spin, data=4, nodes=6 if spin == 0 else 0).evolve([8])


def test_results_and_errors_cross_processes():
    with multiprocessing.get_context("fork").Pool(2) as pool:
        expect_same(pool.map(evolve_at, [0.3, 0.6])[1], evolve_at(0.6))
        with pytest.raises(kerrtail.ArgumentError, match="spin = 2") as refused:
            pool.map(evolve_at, [2])
        with pytest.raises(kerrtail.AccuracyError) as missed:
            pool.map(evolve_at, [0])
    assert refused.value.status == "KT_ERROR_ARGUMENT" and missed.value.result.rows > 0


def test_a_notebook_gets_a_table():
    page = kerrtail.Run(data=4, cells=64).evolve([1, 2])._repr_html_()
    assert page.count("<tr>") == 21 and "<th>lpi</th>" in page and "32 rows" in page


def test_handles_show_and_expose_what_they_were_made_with():
    k = kerrtail
    hole, modes = k.Background(2, 1), k.Modes(1, "odd", 4)
    operator = k.Operator(hole, modes, k.Gaunt(4))
    state = k.State(k.Grid.elements(hole, ["horizon", 0.8, "scri"], 7), modes, "dd")
    stepper, T = k.Stepper(operator, state), np.linspace(1, 60, 60)
    stepper.save("c")
    signal, data = k.Signal(T, np.exp(-1j * T)), k.Data(2, 1, width=0.15)
    data.add(k.Data.from_arrays(3, [0.7, "scri"], [1, 2]))
    run = k.Run(spin=0.9, m=2, tolerance=1e-5)
    run.set(precision="dd")
    expected = {
        hole: "Background(mass=2.0, spin=1.0)", modes: "Modes(m=1, parity='odd', l_max=4)",
        operator: "Modes(m=1, parity='odd', l_max=3), gaunt=Gaunt(l_max=4))",
        state: "Grid(method='elements', cells=2, nodes=7,", stepper: "precision='dd', time=0.0",
        k.Series(0.1, 1e-3): "bound=0.1, tolerance=0.001", k.Checkpoint("c"): "path='c'",
        k.Slice(operator, state, 0.7, "scri"): "Slice(R1=0.7, R2=1.0)",
        k.Flux(stepper, state, 0.9): "Flux(R=0.9)", k.Balance(stepper, state, 0.7, 1): "R1=0.7",
        signal: "T=<60 from 1 to 60>", k.Tail(signal): "status='ringing'",
        k.Ringdown(signal, 1, 60): "start=1, end=60, frequencies=[(",
        data: "type=2, lprime=1, centre=0.7, width=0.15, amplitude=1, added=[Data(lprime=3,",
        run: "Run(mass=1, spin=0.9, m=2, lprime=2, data=1, tolerance=1e-05, precision='dd')"}
    for handle, words in expected.items():
        assert words in repr(handle)
    assert (run.spin, run.lprime, run.tolerance, run.cells) == (0.9, 2, 1e-5, None)
    run.spin = 0.9  # Scripts for 1.0 label their runs themselves.
    assert stepper.state is state and list(state.grid.edges) == [hole.horizon, 0.8, 1]
    assert "cells=64" in repr(k.Grid.uniform(hole, 64)) and k.Run(data=data, m=1).data is data


def test_every_public_name_has_a_docstring_of_its_own():
    things = {name: getattr(kerrtail, name) for name in kerrtail.__all__ if name != "SCRI"}
    things.update({f"{name}.{member}": value for name, kind in things.items()
                   if isinstance(kind, type) for member, value in vars(kind).items()
                   if member[0] != "_" and hasattr(value, "__get__")})
    assert len(things) > 150
    assert [name for name, thing in things.items()
            if len(thing.__doc__ or "") < 12 or re.search(r"\.h\b|kt_", thing.__doc__)] == []


@pytest.mark.parametrize("with_tqdm", [True, False])
def test_progress_shows_a_bar(with_tqdm, monkeypatch, capsys):
    if not with_tqdm:
        monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    hole, modes = kerrtail.Background(1, 0.5), kerrtail.Modes(0, "even", 2)
    stepper = kerrtail.Stepper(kerrtail.Operator(hole, modes),
                               kerrtail.State(kerrtail.Grid.uniform(hole, 64), modes))
    quiet, loud = (kerrtail.Run(data=4, cells=64, progress=wish) for wish in (False, True))
    for label, work in (("evolve", lambda: loud.evolve([9], l=0)), ("", lambda: quiet.evolve([9])),
                        ("tail", lambda: quiet.tail(until=9, progress=True)),
                        ("", lambda: loud.balance([1], progress=False)),
                        ("advance", lambda: stepper.advance(5, progress=True))):
        assert work()
        out, err = capsys.readouterr()
        assert out == "" and (f"{label}: 100%|" in err if label else err == "")
        assert ("00:00" in err) == (with_tqdm and bool(label))


def test_the_package_runs_the_command():
    line = "evolve --data 4 --cells 64 --until 99 --every 0.1"
    module = f"'{sys.executable}' -m kerrtail {line}"
    assert execute("sh", "-c", module).stdout == execute(COMMAND, *line.split()).stdout
    assert execute("sh", "-c", f"{module} | head -1").stderr == ""


def test_a_call_leaves_the_handlers_alone():
    """The kernel's view, with SA_RESTART and faulthandler's chain, is the same during and after."""
    assert script("""
import ctypes, faulthandler, signal, sys, kerrtail
def actions():
    found = [ctypes.create_string_buffer(256) for _ in range(3)]
    for number, action in zip((signal.SIGINT, signal.SIGUSR1, signal.SIGTERM), found):
        ctypes.CDLL(None).sigaction(number, None, action)
    return [(each.raw[:16], each.raw[136:140]) for each in found], signal.getsignal(signal.SIGTERM)
for number in signal.SIGUSR1, signal.SIGTERM:
    signal.signal(number, lambda *_: None)
    signal.siginterrupt(number, False)
faulthandler.register(signal.SIGUSR1, chain=True)
before, hook, during = actions(), sys.unraisablehook, []
run = kerrtail.Run(data=4, cells=64)
run.set_progress(lambda *_: during.append(actions()))
run.evolve([1])
print(before == during[0] == actions(), sys.unraisablehook is hook)""").stdout == "True True\n"


def test_an_alarm_interrupts_a_callback_which_may_catch_it():
    assert script("""
import signal, time, kerrtail
def ring(*_):
    raise TimeoutError
def slow(*_):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.01)
        time.sleep(200)
    except TimeoutError:
        print("caught")
signal.signal(signal.SIGALRM, ring)
run = kerrtail.Run(data=4, cells=64)
run.set_progress(slow)
print(run.evolve([1]).rows)""").stdout.endswith("caught\n16\n")


def test_a_child_forked_during_a_call_obeys_its_handlers():
    assert script("""
import os, signal, sys, time, kerrtail
def fork(*_):
    if (child := os.fork()) == 0:
        try:
            signal.raise_signal(signal.SIGTERM)
        except SystemExit:
            os._exit(7)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
signal.signal(signal.SIGTERM, lambda *_: sys.exit())
run = kerrtail.Run(data=4, cells=64)
run.set_progress(fork)
run.evolve([1])""").stdout.startswith("7\n")


def test_an_interrupted_source_leaves_no_step_half_done():
    """The alarms mostly come while C computes, and so are handled as a callback is entered."""
    done = script("""
import signal, numpy as np
from kerrtail import *
def ring(*_):
    raise TimeoutError
def evolve(interval):
    hole, modes = Background(1, 0.5), Modes(0, "even", 0)
    state = State(Grid.uniform(hole, 2048), modes, "dd")
    stepper, stops = Stepper(Operator(hole, modes), state), 0
    stepper.set_source(lambda T, l, R: (1 - R)**2)
    while True:
        try:
            signal.setitimer(signal.ITIMER_REAL, interval)
            stepper.advance(0.2)
            signal.setitimer(signal.ITIMER_REAL, 0)
            return list(state.pack()), stops
        except TimeoutError:
            stops += 1
signal.signal(signal.SIGALRM, ring)
field, stops = evolve(0.01)
print(field == evolve(0)[0], stops > 0)""")
    assert done.stdout == "True True\n" and done.stderr == ""


@pytest.mark.parametrize("call", ["kerrtail.Signal.from_file('pipe')", "result.save('pipe')",
                                  "kerrtail.Result.load('pipe')"])
def test_a_handler_can_end_the_wait_for_a_pipe(call):
    os.mkfifo("pipe")
    script(f"""
import signal, sys, kerrtail
result = kerrtail.Run(data=4, cells=64).evolve([1])
signal.signal(signal.SIGALRM, lambda *_: sys.exit(7))
signal.setitimer(signal.ITIMER_REAL, 0.05)
{call}""", status=7)


def test_a_result_is_saved_to_any_descriptor_and_loaded_from_a_pipe():
    result = kerrtail.Run(data=4, cells=64).evolve(np.linspace(0, 1, 100))
    result.save(os.devnull)
    with open("appended", "ab") as stream:
        result.save(f"/dev/fd/{stream.fileno()}")
    expect_same(result, kerrtail.Result.load("appended"))
    os.mkfifo("pipe")
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with ThreadPoolExecutor() as pool:
        loaded = pool.submit(kerrtail.Result.load, "pipe")
        result.save("pipe")
        expect_same(result, loaded.result())
        loaded = pool.submit(kerrtail.Result.load, f"/dev/fd/{reading}")
        result.save(f"/dev/fd/{writing}")
        os.close(writing)
        expect_same(result, loaded.result())
        pool.submit(Path("pipe").write_text, "1 2\n2 x\n3 4\n")
        with pytest.raises(kerrtail.FormatError, match="^pipe, line 2"):
            kerrtail.Signal.from_file("pipe")
    os.close(reading)
    with pytest.raises(kerrtail.FileError, match="No space"):
        result.save("/dev/full")


def test_an_error_names_its_parameter_even_when_pickled():
    with pytest.raises(kerrtail.ArgumentError) as refused:
        kerrtail.Run(spin_weight=1).constants([1])
    assert pickle.loads(pickle.dumps(refused.value)).parameter == "spin_weight"
