/* The C++ interface: ownership, arguments, exceptions and callbacks. */
#include <kerrtail/kerrtail.hpp>

#include <check.h>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <thread>
#include <unistd.h>

namespace kt = kerrtail;

namespace {

static_assert(std::is_nothrow_move_constructible_v<kt::Run> && !std::is_copy_assignable_v<kt::Run>);
static_assert(std::is_nothrow_copy_constructible_v<kt::AccuracyError>);

/* No relative of std::exception. */
struct Own {
  int code;
};

template <class Thrown, class Action> Thrown thrown_by(Action action) {
  try {
    action();
  } catch (const Thrown &thrown) {
    return thrown;
  }
  ck_abort_msg("nothing was thrown");
  std::terminate();
}

kt::Run coarse_run() {
  kt::Run run(1, 0.5, 1);
  run.set_paper_data(4, 1);
  run.set_cells(32);
  run.set_modes(2);
  return run;
}

struct Evolution {
  kt::Background hole{1, 0.5};
  kt::Modes modes{1, KT_PARITY_ODD, 3};
  kt::Operator op{hole, modes};
  kt::State state{kt::Grid::uniform(hole, 32), modes, KT_PRECISION_DD};
  kt::Stepper stepper{op, state};
};

START_TEST(a_measurement_is_that_of_c) {
  kt::Run run = coarse_run();
  const kt::Result wave = run.evolve_modes({1, 2}, {"r=9", 0.8, std::string("scri")}, {3});
  const double T = 2, R = KT_SCRI;
  kt_result *raw = nullptr;
  kt::check(kt_run_evolve(run.get(), &T, 1, &R, 1, &raw));
  const kt::Result same = kt::Result::adopt(raw);
  const auto [times, values] = wave.signal(3, "scri").read();
  ck_assert(times == kt::Reals({1, 2}) && values[1].imag() != 0);
  ck_assert(values[1] == kt::Complex(same.value(1, "re"), same.value(same.row(3), "im")));
  ck_assert(wave.column("R")[0] == run.place("r=9") && wave.setting("method") == "fd");
  ck_assert(std::stod(wave.format(5, "re")) == values[1].real());
  ck_assert_uint_eq(run.evolve({1}, kt::Reals{0.7, 1}).rows(), 4);
}
END_TEST

START_TEST(handles_move_and_parts_outlive_their_result) {
  kt::Run first = coarse_run();
  std::vector<kt::Run> runs;
  runs.push_back(std::move(first));
  const kt::Result history = runs[0].tail("scri", {1}, 20).part("history");
  runs.clear();
  ck_assert(history.column("T").back() == 20 && !history.part("nothing"));
  const auto error = thrown_by<kt::Error>([] { kt::Run().set_progress([](int, double) {}); });
  ck_assert(error.parameter() == "run");
}
END_TEST

START_TEST(an_error_has_its_status_message_and_parameter) {
  auto error = thrown_by<kt::Error>([] { return kt::Run(1, 2, 0); });
  ck_assert(error.status() == KT_ERROR_ARGUMENT && error.parameter() == "spin");
  ck_assert_ptr_nonnull(strstr(error.what(), "spin = 2"));
  error = thrown_by<kt::Error>([] { coarse_run().tail("skri"); });
  ck_assert(error.parameter() == "place");
  error = thrown_by<kt::Error>([] { return kt::Signal({1, 2, 3}, {1.0, 2.0}); });
  ck_assert_str_eq(error.what(), "values has 2 values, and needs 3");
  error = thrown_by<kt::Error>([] { kt::Signal::from_file(std::filesystem::path("missing")); });
  ck_assert_ptr_nonnull(strstr(error.what(), "missing"));
  error = thrown_by<kt::Error>([] { coarse_run().set_note(std::string("a\0b", 3)); });
  ck_assert_ptr_nonnull(strstr(error.what(), "NUL"));
}
END_TEST

START_TEST(a_missed_tolerance_brings_its_result) {
  kt::Run run(1, 0, 0);
  run.set_paper_data(4, 0);
  run.set_modes(1);
  run.set_nodes(6);
  const auto error = thrown_by<kt::AccuracyError>([&] { run.evolve({8}, "scri"); });
  const kt::Result kept = std::move(error.result());
  ck_assert(error.status() == KT_ERROR_ACCURACY && kept.warning() == error.what());
  ck_assert(kept.value(0, "error") > 1e-8);
}
END_TEST

START_TEST(arrays_go_in_and_come_out) {
  Evolution it;
  const kt::Reals R = it.state.grid().radii();
  kt::Complexes values(R.begin(), R.end());
  values[3] = {1, 2};
  it.state.write(KT_FIELD_PSI, 3, values);
  ck_assert(it.state.copy().read(KT_FIELD_PSI, 3) == values);
  it.state.write_limbs(KT_FIELD_PSI, 1, it.state.read_limbs(KT_FIELD_PSI, 3));
  ck_assert(std::abs(it.state.value(KT_FIELD_PSI, 1, R[3]) - values[3]) < 1e-12);
  thrown_by<kt::Error>([&] { it.state.write_limbs(KT_FIELD_PSI, 1, kt::Reals(4 * R.size() + 1)); });
  ck_assert(it.op.matrix(0.8).size() == 4 && it.modes.harmonics(1).size() == 2);
  ck_assert(kt::limbs_to_decimal(kt::limbs_from_decimal("0.1"), 3) == "1.00e-01");
  const auto place = kt::Worldline::circle(it.hole, 9, 1).position({0, 1});
  ck_assert(std::abs(place.r[1] - 9) < 1e-12 && std::abs(place.phi[1] - 1 / 27.5) < 1e-12);
}
END_TEST

START_TEST(a_fit_takes_labels_and_complex_samples) {
  const kt::Background hole(1, 0.7);
  const kt::Complex omega = kt::qnm_frequency(hole, -2, 2, 2, 0).value, amplitude(2, 1);
  kt::Reals T;
  kt::Complexes values;
  for (int i = 0; i < 80; i++) {
    T.push_back(i);
    values.push_back(amplitude * std::exp(kt::Complex(0, -i) * omega));
  }
  const kt::Signal signal(T, values);
  const kt::Result fit = signal.amplitudes(hole, -2, 2, {{2, 0}, {2, 0, true}}, 0);
  ck_assert(std::abs(fit.value(0, "amplitude_im") - 1) < 1e-9 && fit.value(1, "mirror") == 1);
  const auto [start, end] = kt::Ringdown::choose_window(signal, 5);
  ck_assert(start == 5);
  ck_assert(std::abs(kt::Ringdown(signal, start, end).frequency(0).value - omega) < 1e-9);
  const kt::Signal silence(T, kt::Reals(T.size()));
  ck_assert(silence.ringdown(0, 79).column("omega_re").empty());
}
END_TEST

START_TEST(a_callback_lives_as_long_as_c_may_call_it) {
  auto token = std::make_shared<int>(0);
  kt::Run run = coarse_run();
  {
    kt::Data sum(4, 3);
    sum.add(kt::Data::from_callback(1, 0, 1, [token, size = std::make_unique<double>(3)](double) {
      return std::pair(kt::Complex(0, *size), 0.0);
    }));
    sum.add(sum);
    run.set_data(sum);
  }
  thrown_by<kt::Error>([&] { run.set_data(kt::Data(4, 0)); });
  ck_assert(std::abs(run.evolve({0}, "scri").value(0, "im") - 6) < 1e-12);
  run.set_data(kt::Data(4, 1));
  ck_assert_int_eq(token.use_count(), 1);
}
END_TEST

START_TEST(a_stepper_of_a_checkpoint_keeps_its_callbacks) {
  Evolution it;
  const auto path = std::filesystem::temp_directory_path() / ("saved-" + std::to_string(getpid()));
  kt::Checkpoint::save(it.stepper, path);
  const auto checkpoint = kt::Checkpoint::load(path);
  std::filesystem::remove(path);
  checkpoint.stepper().set_source([factor = std::make_shared<double>(2)](double T, int, double R) {
    return kt::Complex(0, *factor * T * R);
  });
  checkpoint.stepper().advance(1);
  ck_assert(checkpoint.state(0).value(KT_FIELD_PSI, 1, 0.8).imag() != 0);
}
END_TEST

START_TEST(callbacks_watch_and_stop) {
  Evolution it;
  double seen = 0;
  const auto id = it.stepper.add_observer([&](const kt::State &state) { seen = state.time(); });
  it.stepper.advance(1);
  it.stepper.remove_observer(id);
  it.stepper.set_monitor([](double T) { return T > 2; });
  ck_assert(thrown_by<kt::Error>([&] { it.stepper.advance(9); }).status() == KT_STOPPED);
  ck_assert(seen == 1 && it.state.time() > 2 && it.state.time() < 3);
  it.stepper.set_monitor(nullptr);
  it.stepper.advance(4);
  std::string text;
  coarse_run().evolve({1}, "scri").stream(KT_OUTPUT_CSV, [&](auto bytes) { text += bytes; });
  ck_assert(text.find("\n1,scri,3,") != std::string::npos);
}
END_TEST

void throw_from(int which, kt::Run &run, Evolution &it) {
  const auto thrower = [which](auto &&...) -> bool { throw Own{which}; };
  const auto source = [which](double, int, double) -> double { throw Own{which}; };
  const auto data = [which](double) -> std::pair<double, double> { throw Own{which}; };
  switch (which) {
  case 0:
    return run.set_progress(thrower);
  case 1: // The last word of a call, which C does not heed.
    return run.set_progress([=](int, double fraction) { return fraction == 1 && thrower(); });
  case 2:
    return run.set_forecast(thrower);
  case 3:
    return run.set_data(kt::Data::from_callback(1, 0, 1, data));
  case 4:
    return run.set_source(kt::Source({1}, 3, 9, 0, 1, 1, source));
  case 5:
    return run.evolve({1}, "scri").stream(KT_OUTPUT_CSV, thrower);
  case 6:
    it.stepper.add_observer(thrower);
    break;
  case 7:
    it.stepper.set_monitor(thrower);
    break;
  default:
    it.stepper.set_source(source);
  }
  it.stepper.advance(1);
}
constexpr int CALLBACKS = 9;

START_TEST(what_a_callback_throws_reaches_the_caller) {
  kt::Run run = coarse_run();
  Evolution it;
  run.set_threads(2);
  it.stepper.set_threads(2);
  const Own own = thrown_by<Own>([&] {
    throw_from(_i, run, it);
    run.evolve({1}, "scri");
  });
  ck_assert_int_eq(own.code, _i);
  run.set_progress(nullptr);
  run.set_forecast(nullptr);
  run.set_source({});
  run.set_paper_data(4, 1);
  ck_assert_uint_eq(run.evolve({1}, "scri").rows(), 2);
}
END_TEST

START_TEST(each_thread_gets_its_own_exception) {
  int codes[2] = {};
  const auto work = [&](int index) {
    kt::Run run = coarse_run();
    run.set_progress(
        [index](int, double done) { return done > 0.5 ? throw Own{index + 1} : false; });
    try {
      run.evolve({20}, "scri");
    } catch (const Own &own) {
      codes[index] = own.code;
    }
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  ck_assert(codes[0] == 1 && codes[1] == 2);
}
END_TEST

} // namespace

int main() {
  Suite *suite = suite_create("cpp");
  TCase *all = tcase_create("interface");
  tcase_set_timeout(all, 0);
  for (const TTest *test :
       {a_measurement_is_that_of_c, handles_move_and_parts_outlive_their_result,
        an_error_has_its_status_message_and_parameter, a_missed_tolerance_brings_its_result,
        arrays_go_in_and_come_out, a_fit_takes_labels_and_complex_samples,
        a_callback_lives_as_long_as_c_may_call_it, a_stepper_of_a_checkpoint_keeps_its_callbacks,
        callbacks_watch_and_stop, each_thread_gets_its_own_exception})
    tcase_add_test(all, test);
  tcase_add_loop_test(all, what_a_callback_throws_reaches_the_caller, 0, CALLBACKS);
  suite_add_tcase(suite, all);
  SRunner *runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  const int failed = srunner_ntests_failed(runner);
  srunner_free(runner);
  return failed != 0;
}
