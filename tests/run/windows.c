/* Waveforms that span burst, ringing and tail, and requests that cannot be met. */
#include "runs.h"

static const double SPANNING[] = {0, 3, 12, 30, 96, 200, 768, 6144};

static kt_result *span(kt_run *run, const int *l, size_t l_count) {
  kt_result *result;
  OK(kt_run_evolve_modes(run, SPANNING, LENGTH(SPANNING), l, l_count, (double[]){0.9, KT_SCRI}, 2,
                         &result));
  kt_run_free(run);
  return result;
}

TEST(three_windows_match_the_reference) {
  kt_run *run = paper_run(0.5, 0, 2, 2);
  reference_row rows[64];
  int count = read_waveforms(0, 0, 2, 2, 6144, rows), compared = 0;
  OK(kt_run_set_tolerance(run, 1e-6));
  kt_result *result = span(run, (int[]){2, 0}, 2);
  ck_assert(kt_result_setting(result, "plan_burst") && kt_result_setting(result, "plan_ringing") &&
            kt_result_setting(result, "plan_tail"));
  ck_assert(kt_result_rows(result) == 32 && kt_result_value(result, 0, "l") == 2 &&
            kt_result_value(result, 1, "l") == 0);
  for (size_t row = 0; row < kt_result_rows(result); row++)
    for (const reference_row *at = rows; at < rows + count; at++)
      if (at->T == kt_result_value(result, row, "T") &&
          at->R == kt_result_value(result, row, "R") &&
          at->l == kt_result_value(result, row, "l")) {
        CLOSE(psi_in(result, row) / at->psi, 1, 1e-6);
        compared++;
      }
  ck_assert_int_ge(compared, 12);
  kt_result_free(result);
}

TEST(slices_are_spread_over_all_windows_and_change_no_row) {
  kt_result *results[2];
  for (int i = 0; i < 2; i++) {
    kt_run *run = paper_run(0.3, 0, 4, 0);
    OK(kt_run_set_tolerance(run, 1e-3));
    OK(kt_run_set_slices(run, 2 * i));
    results[i] = span(run, &(int){2}, 1);
  }
  const kt_result *slices = kt_result_part(results[1], "slices");
  ck_assert_uint_eq(kt_result_rows(slices), (size_t)2 * LENGTH(SPANNING));
  for (size_t row = 1; row < kt_result_rows(slices); row += 2) {
    ck_assert(psi_in(results[0], row) == psi_in(results[1], row) &&
              kt_result_value(slices, row, "l") == 2);
    CLOSE(psi_in(slices, row), psi_in(results[0], row), 1e-9 * cabs(psi_in(slices, row)));
  }
  kt_result_free(results[0]);
  kt_result_free(results[1]);
}

TEST(many_radii_give_what_one_does) {
  double radii[20];
  kt_result *one, *many;
  for (int i = 0; i < LENGTH(radii); i++)
    radii[i] = 1 - 0.01 * i;
  kt_run *run = paper_run(0.5, 1, 4, 1);
  OK(kt_run_evolve_modes(run, (double[]){2.3, 150}, 2, &(int){1}, 1, radii, 1, &one));
  OK(kt_run_evolve_modes(run, (double[]){2.3, 150}, 2, &(int){1}, 1, radii, LENGTH(radii), &many));
  CLOSE(psi_in(many, 0) / psi_in(one, 0), 1, 1e-8);
  CLOSE(psi_in(many, LENGTH(radii)) / psi_in(one, 1), 1, 1e-8);
  kt_result_free(one);
  kt_result_free(many);
  kt_run_free(run);
}

TEST(a_floor_accepts_what_the_precision_cannot_give) {
  kt_run *run = paper_run(0.5, 0, 4, 2);
  kt_result *truth, *result;
  const double times[] = {20, 3000}, scri = KT_SCRI;
  OK(kt_run_evolve(run, times, 2, &scri, 1, &truth));
  OK(kt_run_set_precision(run, KT_PRECISION_DOUBLE));
  FAILS(kt_run_evolve(run, times, 2, &scri, 1, &result), KT_ERROR_ACCURACY,
        "l = 4, R = 1 (scri), T = 3000. The cause is rounding in precision double");
  kt_result_free(result);
  REFUSED(kt_run_set_floor(run, -1), "floor = -1 is outside the allowed range 0 to");
  OK(kt_run_set_floor(run, 1e-9));
  OK(kt_run_evolve(run, times, 2, &scri, 1, &result));
  for (size_t row = 0; row < kt_result_rows(result); row++)
    CLOSE(psi_in(result, row), psi_in(truth, row), 1e-9 + 1e-8 * cabs(psi_in(truth, row)));
  kt_result_free(result);
  kt_result_free(truth);
  kt_run_free(run);
}

static int count_passes(int pass, double fraction, void *user) {
  (void)fraction;
  *(int *)user = pass;
  return 0;
}

static double radius_of(double R) { return 2 * R / ((1 - R) * (1 + R)); }
static int far_pulse(double R, double psi[2], double psi_T[2], void *user) {
  (void)user;
  psi[0] = exp(-pow((radius_of(R) - 60) / 6, 2));
  psi_T[0] = 0;
  return 0;
}

static int tent(double R, double psi[2], double psi_T[2], void *user) {
  (void)user;
  psi[0] = exp(-fabs(R - 0.8) * 300);
  psi_T[0] = 0;
  return 0;
}

static int box(double R, double psi[2], double psi_T[2], void *user) {
  (void)user;
  psi[0] = exp(-pow((R - 0.8) * 40, 2));
  psi_T[0] = 0;
  return 0;
}

static kt_run *run_of(kt_data *data, double tolerance, int *passes) {
  kt_run *run = paper_run(0.7, 0, 1, 0);
  OK(kt_run_set_data(run, data));
  OK(kt_run_set_tolerance(run, tolerance));
  OK(kt_run_set_progress(run, count_passes, passes));
  kt_data_free(data);
  return run;
}

TESTS(what_has_not_been_reached_holds_nothing_up, 2) {
  kt_data *data;
  kt_result *result;
  int passes = 0;
  OK(kt_data_create_from_callback(0, compactified(24), compactified(96), far_pulse, NULL, &data));
  kt_run *run = run_of(data, 1e-5, &passes);
  const double times[] = {1e-3, 1, 20}, horizon = kt_run_horizon(run);
  OK((_i ? kt_run_density : kt_run_evolve)(run, times, 3, &horizon, 1, &result));
  CLOSE(kt_result_value(result, kt_result_rows(result) - 1, _i ? "energy_flux" : "re"), 0, 1e-9);
  AT_MOST(passes, 4);
  kt_result_free(result);
  kt_run_free(run);
}

TESTS(a_kink_or_a_jump_ends_the_run_early_and_is_named, 2) {
  kt_data *data;
  kt_result *result;
  int passes = 0;
  OK(kt_data_create_from_callback(0, 0.65, _i ? 0.83 : 0.95, _i ? box : tent, NULL, &data));
  kt_run *run = run_of(data, 1e-9, &passes);
  FAILS(kt_run_evolve_modes(run, (double[]){1, 2, 3, 4}, 4, &(int){0}, 1, &(double){KT_SCRI}, 1,
                            &result),
        KT_ERROR_ACCURACY, _i ? "kink in the data near R = 0.83" : "kink in the data near R = 0.8");
  AT_MOST(passes, 4);
  kt_result_free(result);
  kt_run_free(run);
}

static int cusp(double R, double psi[2], double psi_T[2], void *user) {
  (void)user;
  psi[0] = exp(-fabs(R - 0.87) * 300 - pow((R - 0.87) * 70, 2));
  psi_T[0] = 0;
  return 0;
}

TESTS(a_refinement_that_no_mesh_holds_leaves_the_last_rows, UNLESS_SANITIZED(1, 0)) {
  kt_data *data;
  kt_result *result;
  OK(kt_data_create_from_callback(0, 0.65, 0.95, cusp, NULL, &data));
  kt_run *run = RUN(.spin = 0.7, .data = data, .tolerance = 1e-9);
  FAILS(kt_run_evolve_modes(run, LIST(1, 4), &(int){0}, 1, LIST(KT_SCRI), &result),
        KT_ERROR_ACCURACY, "kink in the data near R = 0.87");
  ck_assert_uint_eq(kt_result_rows(result), 2);
  kt_result_free(result);
  kt_run_free(run);
}

TEST(rounded_samples_give_what_they_can_and_say_how_much) {
  enum { SAMPLES = 150 };
  double R[SAMPLES], psi[SAMPLES], pair[4];
  for (int i = 0; i < SAMPLES; i++) {
    R[i] = compactified(24 + 72.0 * i / (SAMPLES - 1));
    far_pulse(R[i], pair, pair + 2, NULL);
    psi[i] = (float)pair[0];
  }
  kt_data *data[2];
  kt_result *results[2];
  int passes = 0;
  OK(kt_data_create_from_callback(0, R[0], R[SAMPLES - 1], far_pulse, NULL, &data[0]));
  OK(kt_data_create_from_arrays(0, R, psi, NULL, NULL, NULL, SAMPLES, &data[1]));
  for (int i = 0; i < 2; i++) {
    kt_run *run = run_of(data[i], i ? 1e-12 : 1e-8, &passes);
    FAILS(kt_run_evolve_modes(run, &(double){140}, 1, &(int){0}, 1, &(double){KT_SCRI}, 1,
                              &results[i]),
          i ? KT_ERROR_ACCURACY : KT_OK, i ? "the samples, which fix the data only to" : NULL);
    kt_run_free(run);
  }
  AT_MOST(passes, 4);
  WITHIN(kt_result_value(results[1], 0, "error"), 1e-8, 1e-6);
  CLOSE(psi_in(results[1], 0), psi_in(results[0], 0), kt_result_value(results[1], 0, "error"));
  kt_result_free(results[0]);
  kt_result_free(results[1]);
}

TEST(data_that_are_zero_give_zero) {
  kt_data *data;
  kt_result *result;
  int passes;
  OK(kt_data_create(2, 0, &data));
  OK(kt_data_set_amplitude(data, 0, 0));
  kt_run *run = run_of(data, 0.1, &passes);
  OK(kt_run_evolve(run, (double[]){1, 100, 1e4}, 3, &(double){KT_SCRI}, 1, &result));
  for (size_t row = 0; row < kt_result_rows(result); row++)
    ck_assert(psi_in(result, row) == 0 && kt_result_value(result, row, "error") == 0);
  kt_result_free(result);
  kt_run_free(run);
}

/* The edges of a bump are far below the rounding of its peak, and must be resolved all the same. */
TEST(a_bump_meets_a_tolerance_beyond_double) {
  kt_run *run = paper_run(0, 0, 6, 0);
  kt_result *result;
  int passes;
  OK(kt_run_set_tolerance(run, 1e-21));
  OK(kt_run_set_progress(run, count_passes, &passes));
  OK(kt_run_evolve_modes(run, &(double){5}, 1, &(int){0}, 1, &(double){KT_SCRI}, 1, &result));
  AT_MOST(passes, 4);
  kt_result_free(result);
  kt_run_free(run);
}
