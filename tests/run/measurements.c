/* A quick subset of the physics. python/test_published.py runs all of it. */
#include "runs.h"

static kt_result *tail_of(kt_run *run, double until, int l, double inner) {
  const double radii[] = {inner != 0 ? inner : kt_run_horizon(run), KT_SCRI};
  kt_result *result;
  OK(kt_run_tail(run, until, &l, 1, radii, 2, &result));
  kt_run_free(run);
  return result;
}

static void expect_settled(const kt_result *result, size_t row, double exponent) {
  ck_assert_msg(kt_result_value(result, row, "status") == KT_VERDICT_SETTLED, "%s",
                kt_result_text(result, row, "message"));
  CLOSE(kt_result_value(result, row, "exponent"), exponent,
        kt_result_value(result, row, "uncertainty"));
  AT_MOST(kt_result_value(result, row, "uncertainty"), 0.01);
}

TESTS(published_exponents, UNLESS_SANITIZED(4, 1)) {
  static const struct {
    double spin;
    int m, type, lprime, l, finite, scri;
  } cases[] = {{0.5, 0, 2, 2, 0, 4, 3},
               {0.2, 0, 1, 0, 2, 5, 4},
               {0.5, -1, 1, 1, 1, 5, 3},
               {1, 0, 1, 0, 0, 2, 2}};
  kt_result *result =
      tail_of(paper_run(cases[_i].spin, cases[_i].m, cases[_i].type, cases[_i].lprime), 1e4,
              cases[_i].l, 0);
  expect_settled(result, 0, cases[_i].finite);
  expect_settled(result, 1, cases[_i].scri);
  kt_result_free(result);
}

TESTS(a_plateau_that_cannot_last_is_not_settled, 4) {
  static const struct {
    double spin, until, R;
    int m, type, lprime;
    const char *why;
  } cases[] = {{0.001, 1e4, 0, 0, 1, 2, "false plateau"},
               {0.5, 2000, 0.97, 0, 1, 2, "splitting"},
               {0.5, 1e3, 1 - 1e-9, 0, 1, 0, "run longer"},
               {1, 300, 0.8, 1, 1, 1, "only after the ringing"}};
  kt_result *result =
      tail_of(paper_run(cases[_i].spin, cases[_i].m, cases[_i].type, cases[_i].lprime),
              cases[_i].until, cases[_i].lprime, cases[_i].R);
  ck_assert_str_ne(kt_result_text(result, 0, "status"), "settled");
  ck_assert_msg(strstr(kt_result_text(result, 0, "message"), cases[_i].why), "%s",
                kt_result_text(result, 0, "message"));
  kt_result_free(result);
}

TESTS(poor_runs_are_never_wrong_and_settled, UNLESS_SANITIZED(8, 1)) {
  kt_run *run = paper_run(0.5, 0, 2, 4);
  if (_i < 3)
    OK(kt_run_set_cells(run, 64 + 16 * _i));
  if (_i == 3)
    OK(kt_run_set_nodes(run, KT_MIN_NODES));
  OK(kt_run_set_modes(run, 3));
  OK(kt_run_set_precision(run, _i == 4 || _i < 3 ? KT_PRECISION_DOUBLE : KT_PRECISION_DD));
  kt_result *result = tail_of(run, _i < 3 ? 600 : _i < 6 ? 1e5 : 40 * (_i - 5), 0, 0);
  for (size_t row = 0; row < 2; row++)
    if (kt_result_value(result, row, "status") == KT_VERDICT_SETTLED)
      CLOSE(kt_result_value(result, row, "exponent"), row ? 5 : 6, 0.02);
    else
      ck_assert_str_ne(kt_result_text(result, row, "message"), "");
  kt_result_free(result);
}

TEST(flux_exponents) {
  kt_run *run = paper_run(0.5, 1, 1, 1);
  kt_result *result;
  OK(kt_run_flux_tail(run, 1e4, (double[]){kt_run_horizon(run), KT_SCRI}, 2, &result));
  const double expected[] = {2 * 5 + 2, 2 * 3 + 2, 2 * 5, 2 * 3 + 2};
  for (size_t row = 0; row < 4; row++)
    expect_settled(result, row, expected[row]);
  ck_assert_str_eq(kt_result_text(result, 2, "quantity"), "angmom");
  kt_result_free(result);
  kt_run_free(run);
}

TESTS(a_quasinormal_frequency_from_each_engine, UNLESS_SANITIZED(2, 1)) {
  kt_run *run = paper_run(_i ? 0.5 : 0, 0, 2, 2);
  kt_result *result;
  if (_i) {
    OK(kt_run_set_cells(run, 512));
    OK(kt_run_set_modes(run, 4));
  }
  OK(kt_run_ringdown(run, KT_AUTO, KT_AUTO, NULL, 0, &(double){kt_run_horizon(run)}, 1, &result));
  double complex omega =
      kt_result_value(result, 0, "omega_re") + I * kt_result_value(result, 0, "omega_im");
  CLOSE(omega, _i ? 0.4919624027 - 0.0946301562 * I : 0.4836438722 - 0.0967587760 * I,
        _i ? 1e-6 : 1e-8);
  kt_result_free(result);
  kt_run_free(run);
}

/* Half a period apart, the oscillating part of the energy has the same phase. */
TEST(the_energy_decays_at_twice_the_damping_rate) {
  kt_run *run = paper_run(0, 0, 2, 2);
  const double times[] = {60, 60 + 6 * M_PI / 0.4836438722};
  kt_result *result;
  OK(kt_run_set_tolerance(run, 1e-8));
  OK(kt_run_balance(run, times, 2, &result));
  CLOSE(log(kt_result_value(result, 0, "energy") / kt_result_value(result, 1, "energy")) /
            (times[1] - times[0]),
        2 * 0.0967587760, 1e-4);
  kt_result_free(result);
  kt_run_free(run);
}

TESTS(the_achieved_error_is_within_the_requested_one, UNLESS_SANITIZED(3, 1)) {
  double tolerance = pow(10, -4 - 2 * _i);
  kt_run *run = paper_run(0.5, 0, 6, 2);
  kt_result *result;
  reference_row rows[64];
  int count = read_waveforms(0, 0, 6, 2, 24, rows), compared = 0;
  OK(kt_run_set_tolerance(run, tolerance));
  OK(kt_run_evolve(run, (double[]){6, 12, 24}, 3, (double[]){0.9, KT_SCRI}, 2, &result));
  for (size_t row = 0; row < kt_result_rows(result); row++)
    for (const reference_row *at = rows; at < rows + count; at++)
      if (at->T == kt_result_value(result, row, "T") &&
          at->R == kt_result_value(result, row, "R") &&
          at->l == kt_result_value(result, row, "l")) {
        CLOSE(kt_result_value(result, row, "re") / at->psi, 1, tolerance);
        compared++;
      }
  ck_assert_int_eq(compared, 18);
  kt_result_free(result);
  kt_run_free(run);
}

TEST(a_missed_tolerance_is_an_error_with_a_result) {
  kt_run *run = paper_run(0, 0, 4, 1);
  kt_result *result;
  OK(kt_run_set_nodes(run, KT_MIN_NODES));
  FAILS(kt_run_evolve(run, &(double){8}, 1, &(double){KT_SCRI}, 1, &result), KT_ERROR_ACCURACY,
        "exceeds the tolerance 1e-08");
  WITHIN(kt_result_value(result, 0, "error"), 1e-8, 1);
  kt_result_free(result);
  kt_run_free(run);
}
