/* Holes that are extremal or nearly so, with m != 0. */
#include "runs.h"
#include "spectral/ladder.h"

/* Gralla and Zimmerman's exponent, for the slowest harmonic in the
 * data. */
static double complex theory(run_recipe wish, bool on_horizon) {
  int m = wish.spin > 0 ? wish.m : -wish.m, s = wish.s, l = kt_lowest_l(s, m);
  kt_ladder ladder;
  double parts[32], c = m / 2.0;
  kt_ladder_make(s, m, &ladder);
  l += s == 0 && (wish.lprime - l) % 2;
  double E = kt_ladder_spheroidal(&ladder, l, c, LENGTH(parts), parts) + s * (s + 1) -
             c * (c - 2 * m),
         square = 0.25 + E - 1.75 * m * m;
  double complex h = 0.5 + (square > 0 ? sqrt(square) : -I * copysign(sqrt(-square), m));
  return on_horizon ? h + s + I * m - wish.derivative : 2 * h;
}

static double complex exponent_in(const kt_result *rows, size_t row) {
  return kt_result_value(rows, row, "exponent") + I * kt_result_value(rows, row, "exponent_im");
}

static const run_recipe EXTREMAL[] = {
    {.spin = 1, .m = 2, .lprime = 2, .type = 1},
    {2, -2, .s = -1, .m = 1, .lprime = 1, .type = 2},
    {.spin = 1, .m = -1, .lprime = 1, .type = 4, .derivative = 1},
    {.spin = 1, .m = 1, .lprime = 2, .type = 1},
    {.spin = 1, .s = -2, .m = 2, .lprime = 3, .type = 1},
    {.spin = 1, .s = 2, .m = 2, .lprime = 2, .type = 1},
    {.spin = -1, .s = 2, .m = 1, .lprime = 2, .type = 6},
    {.spin = 1, .s = 1, .m = -3, .lprime = 3, .type = 2, .derivative = 2},
    {.spin = 1, .m = 4, .lprime = 4, .type = 1}};

TESTS(the_complex_exponent_is_that_of_the_theory, CASES(LENGTH(EXTREMAL), 1, 1)) {
  run_recipe wish = EXTREMAL[_i];
  kt_result *rows = tail(make_run(wish), KT_AUTO, -1, LIST(HORIZON, compactified(4), KT_SCRI));
  for (size_t row = 0; row < 3; row++) {
    ck_assert_str_eq(kt_result_text(rows, row, "status"), "settled");
    CLOSE(exponent_in(rows, row), theory(wish, row == 0),
          kt_result_value(rows, row, "uncertainty"));
    AT_MOST(kt_result_value(rows, row, "uncertainty"), 0.01);
  }
  /* That tail is the faster of the two at scri. */
  ck_assert(_i != 3 || strstr(kt_result_text(rows, 2, "message"), "ordinary tail"));
  CLOSE(strtod(kt_result_setting(rows, "rotation_frequency"), NULL), wish.m / wish.spin / 2, 0);
  kt_result_free(rows);
}

TESTS(poor_runs_of_them_are_never_settled_and_wrong, CASES(12 * LENGTH(EXTREMAL), 1, 0)) {
  static const struct {
    double until;
    kt_precision precision;
    int nodes, cells, stages, more_modes;
  } poor[] = {{2e4, .nodes = 7},      {2e4, .precision = KT_PRECISION_DOUBLE},
              {.until = 300},         {.until = 5e3},
              {.until = 1.6e4},       {1e6, .precision = KT_PRECISION_DD},
              {5e4, .nodes = 6},      {5e4, .cells = 16},
              {5e4, .cells = 24},     {5e4, .stages = 2},
              {5e4, .more_modes = 1}, {5e4, .more_modes = 2}};
  run_recipe wish = EXTREMAL[_i / LENGTH(poor)];
  int own = _i % LENGTH(poor), lowest = kt_lowest_l(wish.s, wish.m);
  wish.precision = poor[own].precision;
  wish.stages = poor[own].stages;
  wish.modes =
      poor[own].more_modes ? poor[own].more_modes + (wish.s ? wish.lprime - lowest : 0) : 0;
  kt_run *run = make_run(wish);
  OK(kt_run_set_method(run, KT_METHOD_ELEMENTS));
  OK(kt_run_set_nodes(run, poor[own].nodes));
  OK(kt_run_set_cells(run, poor[own].cells));
  kt_result *rows;
  kt_status status = kt_run_tail(run, poor[own].until * fabs(wish.spin), NULL, 0,
                                 LIST(kt_run_horizon(run), KT_SCRI), &rows);
  ck_assert(status == KT_OK || status == KT_ERROR_DIVERGED);
  for (size_t row = 0; row < kt_result_rows(rows); row++)
    if (kt_result_value(rows, row, "status") == KT_VERDICT_SETTLED)
      CLOSE(exponent_in(rows, row), theory(wish, row == 0),
            kt_result_value(rows, row, "uncertainty"));
    else
      ck_assert_str_ne(kt_result_text(rows, row, "message"), "");
  kt_result_free(rows);
  kt_run_free(run);
}

/* Up to the second term, which turns the other way. */
TEST(the_tail_is_the_late_waveform) {
  run_recipe wish = EXTREMAL[0];
  kt_result *late = tail(make_run(wish), 2e4, -1, LIST(HORIZON));
  wish.tolerance = 1e-3;
  kt_result *wave = evolve(make_run(wish), LIST(1e6), 2, LIST(HORIZON));
  CLOSE(
      psi_in(wave, 0) * cexp(1e6 * I) * cpow(1e6, exponent_in(late, 0)) /
          (kt_result_value(late, 0, "amplitude_re") + I * kt_result_value(late, 0, "amplitude_im")),
      1, 0.02);
  kt_result_free(late);
  kt_result_free(wave);
}

/* Fixed stages keep an evolution whole. At these times each branch is a good part of the field. */
TESTS(the_two_branches_add_up_to_the_whole_field, CASES(2, 1, 0)) {
  run_recipe wish = {
      .spin = _i ? 1 : 0.9999, .m = 2 - _i, .lprime = 2, .type = 1, .tolerance = 1e-3};
  wish.modes = thorough() ? 0 : 1;
  kt_result *parted = evolve(make_run(wish), LIST(_i ? 8000 : 8200), 2, LIST(KT_SCRI));
  wish.stages = 12;
  kt_result *whole = evolve(make_run(wish), LIST(_i ? 8000 : 8200), 2, LIST(KT_SCRI));
  ck_assert(kt_result_setting(parted, "plan_static") && !kt_result_setting(whole, "plan_static"));
  expect_same_modes(parted, whole, 1e-3);
}

TEST(a_stopped_run_resumes_in_its_frame_bit_for_bit) {
  kt_result *rows[2];
  for (int stopped = 0; stopped < 2; stopped++) {
    kt_run *run = RUN(.spin = 1, .m = 2, .lprime = 2, .type = 4, .tolerance = 0.01, .modes = 2);
    OK(kt_run_set_checkpoint(run, scratch_path("run"), KT_AUTO));
    for (double fraction = 0.1; stopped && fraction < 0.8; fraction += 0.3) {
      OK(kt_run_set_progress(run, stop_past, &fraction));
      FAILS(kt_run_evolve(run, LIST(1e4), LIST(KT_SCRI), &rows[1]), KT_STOPPED, "stop");
      OK(kt_run_resume(run, scratch_path("run")));
    }
    OK(kt_run_set_progress(run, NULL, NULL));
    OK(kt_run_evolve(run, LIST(1e4), LIST(KT_SCRI), &rows[stopped]));
    kt_run_free(run);
  }
  expect_same_table(rows[0], rows[1]);
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}

/* Its samples are several cycles apart. */
TESTS(a_long_ringing_is_fitted_without_aliases, CASES(4, 1, 0)) {
  const int m = (const int[]){-2, 1, 3, 1}[_i], s = _i == 3 ? -2 : 0;
  kt_run *run = RUN(.spin = 0.9999, .s = s, .m = m, .lprime = kt_lowest_l(s, m), .type = 1);
  kt_result *rows;
  OK(kt_run_ringdown(run, KT_AUTO, KT_AUTO, NULL, 0, LIST(KT_SCRI), &rows));
  ck_assert(kt_result_value(rows, 0, "mode_n") == 0 &&
            kt_result_value(rows, 0, "mirror") == (m < 0));
  ck_assert_ptr_nonnull(
      strstr(kt_result_setting(rows, s ? "plan_burst" : "plan_ringing"), "rotating"));
  AT_MOST(kt_result_value(rows, 0, "uncertainty"), 1e-7);
  ck_assert_uint_gt(kt_result_rows(rows), 5);
  /* Only a wide disc may hold two modes. */
  for (size_t row = 0; row < kt_result_rows(rows); row++)
    ck_assert(kt_result_value(rows, row, "mode_n") >= 0 ||
              kt_result_value(rows, row, "uncertainty") > 5e-4);
  kt_result_free(rows);
  kt_run_free(run);
}
