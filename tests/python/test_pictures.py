"""What the pictures show, read back from their lines."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from conftest import DATA, command, execute
from PIL import Image

import kerrtail
from kerrtail import Result, Run, Signal, _plot_command

HOLE = dict(mass=1, spin=0.7, spin_weight=-2, m=2)
T = np.arange(0, 90.0)


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    plt.close("all")


def ringing(real=False):
    omega = [kerrtail.qnm_frequency(l=2, n=n, **HOLE) for n in (0, 1)]
    values = np.exp(-1j * np.outer(T, omega)) @ [1, -2j] + 1e-7 * np.sin(T * T)
    return Signal(T, values.real if real else values)


def expect_legible(axes):
    """Labelled, with its legend beside it and inside the figure."""
    axes.figure.canvas.draw()
    legend, own, whole = axes.get_legend().get_window_extent(), axes.bbox, axes.figure.bbox
    assert own.x1 < legend.x0 < legend.x1 <= whole.x1 and legend.y0 >= 0 and axes.get_ylabel()
    assert own.width > 3.5 * axes.figure.dpi


@pytest.mark.parametrize("real", [False, True])
def test_the_residual_of_a_fit_is_its_noise(real):
    signal = ringing(real)
    for fit in signal.ringdown(start=5), signal.amplitudes([(2, 0), (2, 1)], **HOLE):
        upper, lower = fit.plot_ringdown()
        assert 1e-8 < np.nanmax(lower.lines[0].get_ydata()) < 3e-7
        assert np.array_equal(upper.lines[0].get_ydata(), abs(signal.values.real))
    expect_legible(upper)


def test_the_residual_of_a_run_is_what_it_calls_unexplained():
    fit = Run(data=4, lprime=2, cells=64, modes=3).ringdown(["r=5", "scri"], l=2)
    for place, line in zip(["r=5", "scri"], fit.plot()[1].lines, strict=True):
        signal = fit.part("history").select(R=place)["re"]
        assert np.linalg.norm(line.get_ydata()) / np.linalg.norm(signal) == pytest.approx(
            fit.select(R=place)["unexplained"][0], rel=0.01)


def test_terms_lie_over_the_exact_modes_with_their_names():
    fit = ringing().ringdown(**HOLE)
    axes = fit.plot_frequencies()
    exact = axes.lines[-1].get_xydata() @ [1, 1j]
    mirror = -kerrtail.qnm_frequency(l=2, **dict(HOLE, m=-2)).conjugate()
    for omega in (*(fit["omega_re"] + 1j * fit["omega_im"]), mirror):
        assert abs(exact - omega).min() < 1e-5
    assert [text.get_text() for text in axes.texts] == ["2:0", "2:1"]
    assert not ringing().ringdown().plot_frequencies().texts
    expect_legible(axes)


def test_amplitudes_and_the_remnant_hold_still_against_the_start():
    axes = ringing().amplitudes([(2, 0), (2, 1)], start=0, **HOLE).plot()
    assert [line.get_label() for line in axes.lines[:2]] == ["mode 2:0", "mode 2:1"]
    assert np.allclose(axes.lines[1].get_ydata()[:10], 2, rtol=1e-4)
    mass, chi = ringing().remnant(spin_weight=-2, m=2).plot()
    assert np.allclose(chi.lines[1].get_ydata(), 0.7, atol=1e-3)
    expect_legible(mass)


def test_a_power_law_runs_through_its_tail_and_says_if_it_is_not_settled():
    times = np.geomspace(100, 1e4, 100)
    signal = Signal(times, 5 * times**-3)
    coarser = Signal(times, 5.0001 * times**-3)
    for check, words in (coarser, "$T^{-3.000}$"), (None, "(unresolved)"):
        data, law = signal.tail(check=check).plot().lines[:2]
        assert data.get_label().endswith(words)
        assert np.allclose(law.get_ydata(), 5 * law.get_xdata()**-3, rtol=1e-6, atol=0)


def test_a_worldline_is_drawn_from_a_run_and_from_its_file():
    line = kerrtail.Worldline.orbit(kerrtail.Background(1, 0.5), 9, 0.2)
    live = Run(spin_weight=-2, m=2, source=line, strain=True, tolerance=0.1).evolve(3 * T, l=2)
    command("evolve --spin-weight -2 --m 2 --orbit p=9,e=0.2 --strain --tolerance 0.1 --only-l 2 "
            "--until 267 --every 3 --output orbit.csv")
    for result in live, Result.load("orbit.csv"):
        path, waves = result.plot()
        r = np.hypot(*path.lines[0].get_data())
        assert (r.min(), r.max()) == pytest.approx((9 / 1.2, 9 / 0.8), rel=1e-4)
        assert np.array_equal(waves.lines[0].get_ydata(), live["re"])
    with pytest.raises(kerrtail.ArgumentError, match="worldline"):
        Result.load(DATA / "output/1.1.0-evolve.csv").plot_worldline()


def test_a_trajectory_is_read_again_from_its_columns_unless_it_has_changed():
    hole, t = kerrtail.Background(1, 0), np.arange(-40, 45, 0.5)
    r, _, phi = kerrtail.Worldline.geodesic(hole, 10, 1, 2).position(t)
    np.savetxt("path", np.c_[phi, t, r])
    command("evolve --spin 0 --trajectory path --columns 2,3,1 --m 1 --only-l 1 --times 0,5 "
            "--tolerance 0.1 --output out.csv")
    start = Result.load("out.csv").plot()[0].lines[0].get_xydata()[0]
    assert start == pytest.approx([10, 0], abs=1e-6)
    np.savetxt("path", np.c_[phi, t + 1, r])
    with pytest.raises(kerrtail.MismatchError, match="no longer"):
        Result.load("out.csv").plot()


def test_thirty_modes_stay_legible():
    line = kerrtail.Worldline.circle(kerrtail.Background(1, 0.5), 9)
    modes = Run(spin_weight=-2, source=line, m="all", tolerance=0.1).evolve([0, 9], l=[2, 3, 4, 5])
    for axes in modes.plot()[1], modes.plot_waveform():
        assert len(axes.get_legend().texts) == 32
        expect_legible(axes)


@pytest.mark.parametrize("s, plane", [(0, "equatorial"), (-2, "meridional")])
def test_the_plane_shows_the_field_of_a_state(s, plane):
    hole, data = kerrtail.Background(2, 1), kerrtail.Data(4, 3, amplitude=1 + 2j)
    modes = kerrtail.Modes(1, "both", 4, spin_weight=s)
    state = kerrtail.State(kerrtail.Grid.uniform(hole, 32), modes)
    state.set_data(data)
    result = Run(mass=2, m=1, spin_weight=s, data=data, cells=32, slices=33).evolve([0, 1])
    mesh = result.plot_field(T=0, plane=plane).collections[0]
    for (x, y), value in [*zip(mesh.get_coordinates().reshape(-1, 2), mesh.get_array())][200::499]:
        angles = ((np.pi / 2, np.arctan2(y, x)) if plane == "equatorial" else
                  (np.arctan2(abs(x), y), np.pi * (x < 0)))
        assert value == pytest.approx(state.psi(f"r={np.hypot(x, y)}", *angles).real, abs=1e-9)
    for wrong, words in (dict(T=0.5), "slices: 0, 1"), (dict(reach=1), "smallest r"):
        with pytest.raises(kerrtail.ArgumentError, match=words):
            result.plot_field(**wrong)


def plot(*words):
    return _plot_command.main([str(word) for word in words])


def test_an_animation_has_a_frame_for_each_time():
    command("evolve --data 4 --m 1 --cells 32 --modes 1 --times 0,9 --slices 9 --output run.h5")
    assert plot("run.h5", "--picture", "animation", "-o", "run.gif") == 0
    assert Image.open("run.gif").n_frames == 2


@pytest.mark.parametrize("line", [
    "tail --cells 32 --until 30 --of flux --data 4", "balance --cells 32 --times 1 --data 4",
    "flux --orbit r=9 --m 1", "constants --data 6 --cells 32", "qnm --l 1 --m all --spin 0,0.5",
    "ringdown --cells 32 --data 4 --modes 2 --qnm 0:0 --scan", "scatter --omega 0.2,0.3"])
def test_each_kind_of_file_has_a_picture(line):
    command(line, "--output", "out.csv")
    assert Result.load("out.csv").plot().has_data()


def test_the_command_draws_old_files_and_refuses_by_name(capsys):
    old = DATA / "output/1.0.0-tail.h5"
    execute(sys.executable, "-m", "kerrtail", "plot", old, "--at", "scri", "--output", "tail.png")
    assert Image.open("tail.png").width > 1000
    Path("own.svg").write_bytes(old.read_bytes())
    for words, said in ((["--l", 7], "no row has l = 7; there are 0"), (["--at", "skri"], "skri"),
                        (["--picture", "ringdown"], "a ringdown fit"), (["--m", 1], "no column")):
        assert plot(old, *words, "-o", "no.png") == 2 and said in capsys.readouterr().err
    for words, said in ([old], "no window"), (["own.svg", "-o", "own.svg"], "that is read"):
        with pytest.raises(SystemExit):
            plot(*words)
        assert said in capsys.readouterr().err
    assert not Path("no.png").exists() and Path("own.svg").read_bytes() == old.read_bytes()
    assert "python -m kerrtail plot" in command("plot", old, status=2).stderr
