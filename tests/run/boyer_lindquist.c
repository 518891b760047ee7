/* Data on a slice of constant Boyer-Lindquist t. */
#include "runs.h"

TESTS(time_symmetric_data_decay_one_power_faster, 2) {
  kt_run *run = RUN(.data = gaussian(_i, 12, 1, KT_DIRECTION_STATIC, 0), .on_t_slice = true);
  expect_exponents(tail(run, KT_AUTO, -1, LIST(HORIZON, compactified(20), KT_SCRI)),
                   LIST(2 * _i + 4, 2 * _i + 4, _i + 3), 1e-3);
}

TEST(so_do_coarse_samples_of_them_but_not_data_that_move) {
  FILE *file = fopen(scratch_path("data"), "w");
  kt_data *data;
  fprintf(file, "r psi\n");
  for (int i = 0; i < 70; i++)
    fprintf(file, "%.5g %.5g\n", 2 + i / 3.0, exp(-pow(i / 3.0 - 10, 2) / 2));
  fclose(file);
  OK(kt_data_create_from_file(0, scratch_path("data"), &data));
  expect_exponents(
      tail(RUN(.spin = 0.5, .data = data, .on_t_slice = true), KT_AUTO, -1, LIST(KT_SCRI)), LIST(3),
      1e-3);
  expect_exponents(
      tail(RUN(.spin = 0.5, .type = 1, .on_t_slice = true), KT_AUTO, -1, LIST(KT_SCRI)), LIST(2),
      1e-3);
}

static int turned_hump(double R, double psi[2], double psi_t[2], void *user) {
  double hump = exp(-pow(2 * R / (1 - R * R) - 9, 2) / 2);
  (void)user;
  memcpy(psi, (double[]){hump, 2 * hump}, 2 * sizeof *psi);
  memcpy(psi_t, (double[]){0.3 * hump, -hump}, 2 * sizeof *psi);
  return 0;
}

TESTS(at_t0_the_field_is_the_data_in_one_harmonic_of_phi, CASES(5, 3, 1)) {
  const double tolerance = UNLESS_SANITIZED(1e-6, 1e-3);
  kt_background *hole;
  kt_data *data;
  kt_result *rows;
  double T, R, varphi, psi[2], psi_t[2];
  OK(kt_background_create(2, 1.8, &hole));
  OK(kt_background_from_boyer_lindquist(hole, 50, 17, 0, &T, &R, &varphi));
  OK(kt_data_create_from_callback(2, compactified(2), compactified(16.5), turned_hump, NULL,
                                  &data));
  kt_run *run = RUN(2, 1.8, .s = _i - 2, .m = 2, .data = data, .on_t_slice = true, .t0 = 50,
                    .tolerance = tolerance);
  OK(kt_run_evolve_modes(run, &T, 1, (int[]){2, 4}, 2, &R, 1, &rows));
  turned_hump(R, psi, psi_t, NULL);
  CLOSE(psi_in(rows, 0) * cexp(2 * I * varphi), psi[0] + I * psi[1], 2 * tolerance);
  CLOSE(psi_in(rows, 1), 0, 2 * tolerance);
  CLOSE(kt_result_value(rows, 0, "lpi") / T,
        creal((psi_t[0] + I * psi_t[1]) / (psi[0] + I * psi[1])) / 2, 10 * tolerance);
  ck_assert_str_eq(kt_result_setting(rows, "t0"), "50");
  CLOSE(T + strtod(kt_result_setting(rows, "t_minus_T"), NULL), 50, 1e-12);
  kt_result_free(rows);
  kt_run_free(run);
  kt_background_free(hole);
}

TEST(the_energy_of_the_slice_is_that_on_T_0_plus_what_has_left) {
  const double a = 0.9, omega = 0.4, k = -omega * (144 + a * a) / (120 + a * a),
               tolerance = UNLESS_SANITIZED(1e-9, 1e-4);
  double energy = 0;
  for (int i = 0; i <= 3000; i++) {
    double r = 3 + 0.006 * i, delta = r * r - 2 * r + a * a, area = r * r + a * a;
    double inertia = area * area / delta - a * a * 4 / 5; /* The mean of sin^2(theta) in Y_1^1. */
    double complex slope = 12 - r + I * k;
    energy += 0.006 * exp(-pow(r - 12, 2)) / (r * r) *
              (inertia * pow(cabs(delta / area * slope), 2) + delta * pow(cabs(slope - 1 / r), 2) +
               2 - a * a / delta);
  }
  kt_result *rows =
      balance(RUN(.spin = a, .m = 1, .data = gaussian(1, 12, 1, KT_DIRECTION_INGOING, omega),
                  .on_t_slice = true, .tolerance = tolerance),
              LIST(0, 45, 80));
  for (size_t row = 0; row < 3; row++)
    CLOSE(kt_result_value(rows, row, "energy") + kt_result_value(rows, row, "energy_horizon") +
              kt_result_value(rows, row, "energy_scri"),
          energy, tolerance * energy);
  AT_MOST(kt_result_value(rows, 2, "energy"), 0.1 * energy);
  kt_result_free(rows);
}

TESTS(the_result_does_not_depend_on_t0_nor_on_the_way_from_the_slice, CASES(5, 2, 1)) {
  const int s = (const int[]){0, -1, 1, -2, 2}[_i], l = abs(s) > 1 ? 2 : 1;
  run_recipe wish = {.spin = UNLESS_SANITIZED(0.9, 0),
                     .s = s,
                     .m = 1,
                     .data = gaussian(l, 9, 1, KT_DIRECTION_STATIC, 0),
                     .on_t_slice = true,
                     .tolerance = thorough() ? 1e-5 : 1e-3};
  kt_result *first =
      evolve(make_run(wish), LIST(15, 120, 1500), l, LIST(compactified(10), KT_SCRI));
  ck_assert_ptr_nonnull(kt_result_setting(first, "plan_tail"));
  /* With the stages fixed there is one window, and so the data are carried back for all times. */
  wish.data = gaussian(l, 9, 1, KT_DIRECTION_STATIC, 0);
  wish.stages = 12;
  wish.t0 = strtod(kt_result_setting(first, "t0"), NULL) + 6.5;
  expect_same_modes(
      first, evolve(make_run(wish), LIST(21.5, 126.5, 1506.5), l, LIST(compactified(10), KT_SCRI)),
      wish.tolerance);
}

/* Release 1.1 found these from the whole past of the data, between walls. */
TEST(before_the_slice_the_field_is_the_past_of_the_data) {
  const double complex known[] = {-0.120602447 - 0.196628532 * I, -0.164662749 - 0.031141056 * I,
                                  0.000032306 + 0.000054918 * I, 0.086862720 + 0.016746870 * I};
  kt_result *rows =
      evolve(RUN(.spin = 0.7, .m = 1, .data = gaussian(1, 12, 1, KT_DIRECTION_STATIC, 0),
                 .on_t_slice = true, .tolerance = UNLESS_SANITIZED(1e-7, 1e-4)),
             LIST(2, 9), 1, LIST(compactified(2.2), compactified(6)));
  for (size_t row = 0; row < 4; row++)
    CLOSE(psi_in(rows, row), known[row], UNLESS_SANITIZED(1e-7, 1e-4));
  kt_result_free(rows);
}

TEST(a_balance_that_ends_before_the_data_have_entered_holds_them_all) {
  run_recipe wish = {.spin = 0,
                     .data = gaussian(0, 30, 2, KT_DIRECTION_OUTGOING, 0),
                     .on_t_slice = true,
                     .tolerance = 1e-6};
  kt_result *early = balance(make_run(wish), LIST(0, 4));
  wish.data = gaussian(0, 30, 2, KT_DIRECTION_OUTGOING, 0);
  kt_result *late = balance(make_run(wish), LIST(70));
  ck_assert_uint_eq(kt_result_rows(early), 2);
  CLOSE(kt_result_value(early, 1, "energy") /
            (kt_result_value(late, 0, "energy") + kt_result_value(late, 0, "energy_scri") +
             kt_result_value(late, 0, "energy_horizon")),
        1, 1e-6);
  kt_result_free(early);
  kt_result_free(late);
}

/* In the units of the mass, on the slice at t0 = 200. */
static double complex on_slice(kt_run *run, const kt_background *hole, double r, kt_result **rows) {
  double T, R, varphi;
  OK(kt_background_from_boyer_lindquist(hole, 200, r, 0, &T, &R, &varphi));
  *rows = evolve(run, &T, 1, 0, &R, 1);
  return psi_in(*rows, 0);
}

TESTS(a_gaussian_is_faded_out_at_the_horizon_as_the_settings_say, 2) {
  const double r = 2.15, rstar = r + 2 * log(r / 2 - 1),
               tolerance = _i ? 1e-3 : UNLESS_SANITIZED(1e-7, 1e-4);
  kt_background *hole;
  kt_result *rows;
  double fade;
  OK(kt_background_create(1, 0, &hole));
  double complex psi = on_slice(RUN(.data = gaussian(0, 6, 2, KT_DIRECTION_STATIC, 0),
                                    .on_t_slice = true, .t0 = 200, .tolerance = tolerance),
                                hole, r, &rows);
  fade = strtod(kt_result_setting(rows, "fade") + strlen("erfc("), NULL);
  WITHIN(fade, -5, -3);
  CLOSE(psi, exp(-pow(r - 6, 2) / 8) * erfc(fade - rstar) / 2, tolerance);
  kt_result_free(rows);
  kt_background_free(hole);
}

TEST(a_gaussian_in_rstar_has_its_width_in_rstar_and_moves_with_light) {
  const double tolerance = UNLESS_SANITIZED(1e-7, 1e-4);
  kt_background *hole;
  kt_data *data;
  kt_result *rows;
  double r, rstar, T, R, varphi;
  OK(kt_background_create(2, 1.2, &hole));
  OK(kt_background_to_tortoise(hole, 10, &rstar));
  CLOSE(rstar, 10 + 4 * (3.6 * log(6.4 / 4) - 0.4 * log(9.6 / 4)) / 3.2, 1e-14);
  OK(kt_background_from_tortoise(hole, -3, &r));
  OK(kt_background_to_tortoise(hole, r, &rstar));
  CLOSE(rstar, -3, 1e-13);
  FAILS(kt_background_from_tortoise(hole, -500, &r), KT_ERROR_ARGUMENT, "rstar = -500");
  OK(kt_background_from_boyer_lindquist(hole, 200, r, 0, &T, &R, &varphi));
  OK(kt_data_create_tortoise_gaussian(0, -6, 4, &data));
  OK(kt_data_set_packet(data, KT_DIRECTION_OUTGOING, 0));
  CLOSE(on_slice(RUN(2, 1.2, .data = data, .on_t_slice = true, .t0 = 200, .tolerance = tolerance),
                 hole, r, &rows),
        exp(-9.0 / 32), tolerance);
  CLOSE(kt_result_value(rows, 0, "lpi") / T, 3.0 / 16, 10 * tolerance);
  ck_assert_str_eq(kt_result_setting(rows, "centre"), "rstar=-6");
  kt_result_free(rows);
  kt_background_free(hole);
}

TEST(a_waveform_that_is_stopped_while_the_data_enter_resumes_bit_for_bit) {
  run_recipe wish = {.on_t_slice = true, .tolerance = 1e-4};
  kt_run *runs[3];
  for (int i = 0; i < 3; i++) {
    wish.data = gaussian(0, 20, 2, KT_DIRECTION_STATIC, 0);
    runs[i] = make_run(wish);
  }
  kt_result *whole = evolve(runs[0], LIST(20, 30, 40), 0, LIST(KT_SCRI)), *rows;
  OK(kt_run_set_checkpoint(runs[1], scratch_path("run"), KT_AUTO));
  OK(kt_run_set_progress(runs[1], stop_past, &(double){0.2}));
  FAILS(kt_run_evolve_modes(runs[1], LIST(20, 30, 40), (int[]){0}, 1, LIST(KT_SCRI), &rows),
        KT_STOPPED, "stopped");
  OK(kt_run_resume(runs[2], scratch_path("run")));
  rows = evolve(runs[2], LIST(20, 30, 40), 0, LIST(KT_SCRI));
  expect_same_table(rows, whole);
  kt_result_free(rows);
  kt_result_free(whole);
  kt_run_free(runs[1]);
}

TEST(a_stopped_tail_resumes_bit_for_bit_and_only_on_its_own_slice) {
  run_recipe wish = {.spin = UNLESS_SANITIZED(0.5, 0), .type = 2, .on_t_slice = true};
  kt_result *whole = tail(make_run(wish), KT_AUTO, -1, LIST(KT_SCRI)), *rows;
  kt_run *runs[] = {make_run(wish), make_run(wish), RUN(.spin = wish.spin, .type = 2)};
  OK(kt_run_set_checkpoint(runs[0], scratch_path("run"), KT_AUTO));
  OK(kt_run_set_progress(runs[0], stop_past, &(double){0.2}));
  FAILS(kt_run_tail(runs[0], KT_AUTO, NULL, 0, LIST(KT_SCRI), &rows), KT_STOPPED, "stopped");
  OK(kt_run_resume(runs[1], scratch_path("run")));
  OK(kt_run_resume(runs[2], scratch_path("run")));
  FAILS(kt_run_tail(runs[2], KT_AUTO, NULL, 0, LIST(KT_SCRI), &rows), KT_ERROR_MISMATCH,
        "initial data");
  rows = tail(runs[1], KT_AUTO, -1, LIST(KT_SCRI));
  expect_same_table(rows, whole);
  kt_result_free(rows);
  kt_result_free(whole);
  kt_run_free(runs[0]);
  kt_run_free(runs[2]);
}
