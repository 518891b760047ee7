import gc
import os
import signal
import sys
import threading

import matplotlib.pyplot as plt
import numpy as np
import pytest
from conftest import ROOT, execute

import kerrtail


def compose(m=1, precision="double", data=None):
    hole, modes = kerrtail.Background(1, 0.5), kerrtail.Modes(m, "even", 4)
    operator = kerrtail.Operator(hole, modes, kerrtail.Gaunt(4),
                                 kerrtail.Series(hole.series_bound(), 1e-40))
    state = kerrtail.State(kerrtail.Grid.uniform(hole, 128), modes, precision)
    state.set_data(data or kerrtail.Data(6, 2, centre=0.85, amplitude=2))
    return operator, state, kerrtail.Stepper(operator, state)


def test_single_handles():
    hole = kerrtail.Background(2, 1)
    assert (hole.mass, hole.spin) == (2, 1) and hole.inner_horizon < hole.horizon
    assert hole.angular_velocity == pytest.approx(1 / (8 + 4 * 3**0.5))
    assert hole.from_ingoing(*hole.to_ingoing(3, 0.8)) == pytest.approx((3, 0.8))
    assert hole.from_boyer_lindquist(*hole.to_boyer_lindquist(3, 0.8, 1)) == pytest.approx(
        (3, 0.8, 1))
    assert hole.speeds(1)[0] == 0 and hole.coefficient("a_Delta", 1) == 8
    assert kerrtail.limbs_to_decimal(hole.coefficient_limbs("a_Delta", 0.1), 40) == (
        "1.12211" + "0" * 34 + "e+00")
    assert kerrtail.Gaunt(2).value(0, 0, 2, 1, 2) == pytest.approx(0.5 / np.pi**0.5)
    operator = kerrtail.Operator(hole, kerrtail.Modes(1, "both", 4))
    assert operator.modes.l == [1, 2, 3, 4] and operator.modes.index(3) == 2
    assert operator.matrix(0.7) @ operator.inverse(0.7) == pytest.approx(np.eye(4))
    assert kerrtail.Grid.for_tail(hole, kerrtail.Data(1, 0), 1e4).method == "elements"


def test_arrays_in_and_out():
    operator, state, stepper = compose(precision="qd")
    R = state.grid.radii
    state.write(4, R + 2j, "psi_T")
    assert np.array_equal(state.read(4, "psi_T"), R + 2j)
    assert state.value(4, 0.777, "psi_T") == pytest.approx(0.777 + 2j)
    state.write_limbs(2, np.tile(kerrtail.limbs_from_decimal("0.1"), (len(R), 1)))
    assert state.read_limbs(2)[5, 2].real == kerrtail.limbs_from_decimal("0.1")[2]
    assert state.phi(0.8, 1, 2) == pytest.approx(state.psi(0.8, 1, 2) * 0.36 / 1.6)
    rate = state.copy()
    stepper.rhs(state, rate)
    assert rate.read(4) == pytest.approx(R + 2j)
    with pytest.raises(kerrtail.ArgumentError, match="shape"):
        state.write(2, R[1:])


def test_own_data_outlive_their_python_objects():
    R = np.linspace(0.5, 1, 50)
    data = kerrtail.Data.from_arrays(4, R, psi_T=R**2)
    data.add(kerrtail.Data.from_callback(2, 0, 1, lambda R: (1j * R, 0)))
    gc.collect()
    state = compose(data=data)[1]
    assert state.value(2, 0.7) == pytest.approx(0.7j)
    assert state.value(4, 0.7, "psi_T") == pytest.approx(0.49)


def test_observers_sources_fluxes_and_checkpoints():
    operator, state, stepper = compose()
    balance, flux = kerrtail.Balance(stepper, state, 0.6, 1), kerrtail.Flux(stepper, state, 1)

    def late(seen):
        return seen.time > 1

    stepper.add_observer(late)
    assert not stepper.advance(2) and 1 < state.time < 1 + stepper.step_size
    stepper.remove_observer(late)
    stepper.save("c")
    assert stepper.advance(2)
    assert abs(balance.value("energy", "delta")) < 1e-3
    assert balance.value("angmom", "current") == kerrtail.Slice(operator, state, 0.6, 1).integral(
        "angmom")
    assert flux.rate("energy") == operator.flux(state, "energy", 1) > 0
    saved = kerrtail.Checkpoint("c")
    saved.stepper.advance(2)
    assert saved.flux().integral("energy") == flux.integral("energy")
    stepper.set_source(lambda T, l, R: 1j * R * (l == 4))
    assert stepper.advance(3) and saved.stepper.advance(3)
    assert abs(state.value(4, 0.8) - saved.state().value(4, 0.8)) > 1e-3


def test_horizon_and_scri_work_wherever_a_radius_does():
    operator, state, stepper = compose(data=kerrtail.Data(4, 2))
    hole = operator.background
    stepper.save("c")
    loaded = kerrtail.Checkpoint("c").state()

    def uses(inner, outer):
        data = kerrtail.Data.from_callback(2, inner, outer, lambda R: (R, 0))
        other = state.copy()
        other.set_data(data)
        yield other.value(2, 0.8)
        yield kerrtail.Grid.elements(hole, [inner, 0.8, outer], 6).radii
        yield kerrtail.Grid.uniform(hole, 16, inner).radii
        yield kerrtail.Slice(operator, state, inner, outer).integral("energy")
        yield kerrtail.Balance(stepper, state, inner, outer).value("energy", "initial")
        yield hole.to_ingoing(0, inner), hole.series_bound(inner)
        for R in inner, outer:
            yield hole.speeds(R), hole.coefficient("a_RR", R), hole.coefficient_limbs("a_RR", R)
            yield loaded.value(2, R), state.value_limbs(2, R), state.power_index(2, R)
            yield state.psi(R, 1, 2), state.phi(R, 1, 2), operator.matrix(R), operator.inverse(R)
            yield operator.density(state, "energy", R), operator.flux(state, "energy", R)
            yield kerrtail.Flux(stepper, state, R).rate("energy")

    np.testing.assert_equal(list(uses("horizon", "scri")), list(uses(hole.horizon, 1)))
    with pytest.raises(kerrtail.ArgumentError, match="a number, horizon or scri"):
        state.value(2, "skri")


def test_analysis():
    T = np.linspace(10, 1000, 1000)
    tail = kerrtail.Tail(kerrtail.Signal(T, T**-2.5), kerrtail.Signal(T, 1.001 * T**-2.5))
    assert (tail.status, tail.exponent) == ("settled", pytest.approx(2.5))
    fit = kerrtail.Ringdown(kerrtail.Signal(T, np.exp(-0.01 * T - 0.3j * T)), 10, 300)
    assert len(fit) == 1 and fit.frequency()[0] == pytest.approx(0.3 - 0.01j)


def test_exceptions_carry_the_message():
    with pytest.raises(ValueError, match="spin = 2 is outside the allowed range -1 to 1") as caught:
        kerrtail.Run(spin=2)
    assert caught.value.status == "KT_ERROR_ARGUMENT"
    with pytest.raises(kerrtail.ArgumentError, match="C integer"):
        kerrtail.Run(cells=2**32 + 64)
    with pytest.raises(TypeError, match="Background"):
        kerrtail.Grid.uniform(kerrtail.Gaunt(2), 64)
    with pytest.raises(ZeroDivisionError):
        kerrtail.Run(data=kerrtail.Data.from_callback(0, 0.7, 1, lambda R: (1 / 0, 0))).tail()
    with pytest.raises(kerrtail.AccuracyError) as missed:
        kerrtail.Run(spin=0, data=4, nodes=6).evolve([8])
    assert missed.value.result["error"].max() > 1e-8


@pytest.mark.parametrize("use", [kerrtail.Run().set_note, kerrtail.Run().set_checkpoint,
                                 kerrtail.Checkpoint, kerrtail.limbs_from_decimal])
def test_a_nul_does_not_cut_a_string(use):
    with pytest.raises(kerrtail.ArgumentError, match="NUL"):
        use("1\0x")


@pytest.mark.parametrize("work", [lambda: kerrtail.Run(method="fd").evolve([1e6]),
                                  lambda: compose()[2].advance(1e9)])
def test_ctrl_c_stops_the_work(work):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_a_stopped_run_continues():
    run, calls = kerrtail.Run(data=4, cells=64), []
    run.set_progress(lambda _, fraction: calls.append(fraction) or len(calls) == 20)
    with pytest.raises(kerrtail.Stopped):
        run.evolve([3])
    assert np.array_equal(run.evolve([3])["re"], kerrtail.Run(data=4, cells=64).evolve([3])["re"])
    assert calls == sorted(set(calls))


def test_results_plot_themselves():
    run, times = kerrtail.Run(data=6, cells=64, modes=2), np.linspace(0, 9, 10)
    waves = run.evolve(times, "scri")
    drawn = waves.plot_waveform().lines[0].get_ydata()
    assert np.array_equal(drawn[1:], abs(waves.select(l=0, R="scri")["re"][1:]))
    assert len(run.tail(until=50).plot_power_index().lines) == 2
    assert len(run.balance(times).plot_balance().lines) == 3
    assert len(run.density([1, 2], np.linspace(0.6, 1, 9)).plot_density().lines) == 2
    with pytest.raises(kerrtail.ArgumentError, match="Run.balance"):
        waves.plot_balance()
    plt.close("all")


def test_nine_curves_stay_legible():
    result = kerrtail.Run(data=6, cells=64, modes=3).evolve([1, 2, 3], ["horizon", 0.9, "scri"])
    for axes in result.plot_waveform(), result.plot_power_index():
        looks = [(line.get_color(), line._unscaled_dash_pattern) for line in axes.lines]
        colours, dashes = [colour for colour, _ in looks], [str(dash) for _, dash in looks]
        assert colours == [each for each in colours[::3] for _ in range(3)]
        assert dashes == dashes[:3] * 3 and len(set(colours)) == len(set(dashes)) == 3
        axes.figure.canvas.draw()
        legend = axes.get_legend().get_window_extent()
        assert axes.get_window_extent().x1 < legend.x0 < legend.x1 <= axes.figure.bbox.x1
    plt.close("all")


@pytest.mark.docs
def test_the_figures_are_drawn(tmp_path):
    execute(sys.executable, ROOT / "examples" / "figures.py", tmp_path, "--quick")
    assert len([path for path in tmp_path.glob("*.png") if path.stat().st_size > 5000]) == 15
