/* False plateaus, and the amplitudes of tails. */
#include "runs.h"

static double complex amplitude_in(const kt_result *rows, size_t row) {
  return kt_result_value(rows, row, "amplitude_re") +
         I * kt_result_value(rows, row, "amplitude_im");
}

static double uncertainty_in(const kt_result *rows, size_t row) {
  return kt_result_value(rows, row, "amplitude_uncertainty");
}

TEST(t_cubed_phi_and_four_t_squared_psi_at_scri_tend_to_one_constant) {
  kt_result *rows = tail(RUN(.spin = 0.5, .type = 1), KT_AUTO, 0, LIST(compactified(10), KT_SCRI));
  CLOSE(amplitude_in(rows, 0) / 10, -32.425, 5e-4);
  CLOSE(amplitude_in(rows, 0) / 10, 4 * amplitude_in(rows, 1),
        uncertainty_in(rows, 0) / 10 + 4 * uncertainty_in(rows, 1));
  AT_MOST(uncertainty_in(rows, 1), 1e-4 * cabs(amplitude_in(rows, 1)));
  CLOSE(kt_result_value(rows, 1, "amplitude"), cabs(amplitude_in(rows, 1)), 1e-13);
  kt_result_free(rows);
}

TEST(an_amplitude_has_the_symmetries_of_the_field) {
  kt_result *rows =
                tail(RUN(.spin = 0.7, .m = 1, .type = 2, .lprime = 1), KT_AUTO, 1, LIST(HORIZON)),
            *mirrored = tail(RUN(2, 1.4, .m = -1, .type = 2, .lprime = 1), 2e6, 1, LIST(HORIZON));
  /* It falls as T^-5, and twice the mass doubles T. */
  CLOSE(amplitude_in(rows, 0), conj(amplitude_in(mirrored, 0)) / 32, uncertainty_in(rows, 0));
  ck_assert(fabs(cimag(amplitude_in(rows, 0))) > 100 * uncertainty_in(rows, 0));
  kt_result_free(rows);
  kt_result_free(mirrored);
}

static kt_run *far_and_static(double spin, int m, double r, double width) {
  return RUN(.spin = spin, .m = m, .data = gaussian(m, r, width, KT_DIRECTION_STATIC, 0),
             .on_t_slice = true);
}

/* Frame dragging takes the extra power from time-symmetric data, however late. */
TESTS(a_run_goes_on_past_the_plateau_of_time_symmetric_data, CASES(4, 1, 0)) {
  static const double cases[][4] = {
      {0.01, 1, 12, 1}, {0.01, 1, 90, 4}, {1e-4, 1, 20, 1}, {5e-4, 2, 40, 2}};
  const double *own = cases[_i];
  expect_exponents(
      tail(far_and_static(own[0], (int)own[1], own[2], own[3]), KT_AUTO, -1, LIST(HORIZON)),
      LIST(2 * own[1] + 3), 1e-3);
}

/* At the second spin only a faster hole shows it. */
TESTS(a_run_that_must_end_on_that_plateau_says_so, UNLESS_SANITIZED(2, 1)) {
  kt_result *rows = tail(far_and_static(_i ? 1e-14 : 1e-4, 1, 20, 1), 3e4, -1, LIST(KT_SCRI));
  CLOSE(kt_result_value(rows, 0, "exponent"), 4, 0.01);
  ck_assert_str_eq(kt_result_text(rows, 0, "status"), "drifting");
  ck_assert_ptr_nonnull(
      strstr(kt_result_text(rows, 0, "message"), _i ? "at |a| = 0.5" : "takes over"));
  kt_result_free(rows);
}
