/* Amplification and greybody factors, against published values, limits and an evolved packet. */
#include "runs.h"

#include "spectral/operator.h"

static kt_result *scatter(kt_run *run, const double *omega, size_t count, int l) {
  kt_result *rows;
  OK(kt_run_scatter(run, omega, count, &l, 1, &rows));
  kt_run_free(run);
  return rows;
}

/* With all its digits, however small. */
static big factor_of(kt_run *run, double omega, int l) {
  kt_result *rows = scatter(run, &omega, 1, l);
  char text[128];
  OK(kt_result_format(rows, 0, "amplification", text, sizeof text));
  char *exponent = strchr(text, 'e');
  long power = exponent ? strtol(exponent + 1, NULL, 10) : 0;
  *(exponent ? exponent : text + strlen(text)) = 0;
  big value = kt_big(strtod(text, NULL));
  for (; power != 0; power += power < 0 ? 1 : -1)
    value = power < 0 ? big_div(value, kt_big(10)) : big_times(10, value);
  kt_result_free(rows);
  return value;
}

/* For l = m. The first two are from Brito, Cardoso and Pani, and the others from amplitudes of the
 * Black Hole Perturbation Toolkit. */
static const struct {
  int s, m;
  double spin, omega, Z, digits;
} PUBLISHED[] = {{0, 1, 0.99, 0.38174784009037566, 0.00366244559, 1e-11},
                 {-1, 1, 0.99, 0.39910001463993816, 0.040670247, 1e-9},
                 {0, 0, 0, 0.5, -0.9999663063476, 1e-12},
                 {-2, 2, 0.9, 0.5, 0.036777113785, 1e-12},
                 {-2, 2, 0, 0.1, -3.0552266e-6, 1e-12}};

TESTS(published_values_for_both_signs_of_s_m_and_omega, 2 * LENGTH(PUBLISHED)) {
  int i = _i / 2, sign = _i % 2 ? -1 : 1;
  kt_result *rows = scatter(
      RUN(.spin = PUBLISHED[i].spin, .s = sign * PUBLISHED[i].s, .m = sign * PUBLISHED[i].m),
      LIST(sign * PUBLISHED[i].omega), PUBLISHED[i].m);
  CLOSE(kt_result_value(rows, 0, "amplification"), PUBLISHED[i].Z, PUBLISHED[i].digits);
  CLOSE(kt_result_value(rows, 0, "greybody"), -kt_result_value(rows, 0, "amplification"), 0);
  AT_MOST(kt_result_value(rows, 0, "error"), 1e-10);
  kt_result_free(rows);
}

static double superradiant_limit(double spin, int m) {
  kt_background *hole;
  OK(kt_background_create(1, spin, &hole));
  double limit = m * kt_background_angular_velocity(hole);
  kt_background_free(hole);
  return limit;
}

TESTS(the_gain_is_positive_in_the_superradiant_band_alone_and_zero_at_its_end, 4) {
  static const run_recipe cases[] = {{.spin = 0.8, .m = 1},
                                     {.spin = -0.3, .s = 1, .m = 2},
                                     {.spin = 1, .s = -2, .m = -3},
                                     {.spin = 0.999, .s = 2, .m = 2}};
  double omega[] = {-2, -0.01, 0.01, 0.5, 1 - 1e-7, 1, 1 + 1e-7, 3};
  for (int i = 0; i < LENGTH(omega); i++)
    omega[i] *= superradiant_limit(cases[_i].spin, cases[_i].m);
  kt_result *rows = scatter(make_run(cases[_i]), omega, LENGTH(omega), abs(cases[_i].m));
  for (size_t row = 0; row < LENGTH(omega); row++) {
    double Z = kt_result_value(rows, row, "amplification");
    ck_assert_int_eq((Z > 0) - (Z < 0), ((int[]){-1, -1, 1, 1, 1, 0, -1, -1}[row]));
  }
  kt_result_free(rows);
}

TESTS(the_cross_section_tends_to_the_area_of_the_horizon, 9) {
  double a = (double[]){0, 0.7, 1}[_i % 3], omega = (double[]){1e-4, 1e-5, 1e-6}[_i / 3];
  double section = -M_PI * kt_big_double(factor_of(RUN(.spin = a), omega, 0)) / (omega * omega);
  WITHIN(section / (8 * M_PI * (1 + sqrt(1 - a * a))) - 1, 0, 20 * omega);
}

TESTS(the_least_factors_follow_starobinsky_and_page, 3) {
  static const run_recipe cases[] = {{.spin = 0.5, .m = 2, .lprime = 3},
                                     {.spin = 0.9, .s = -1, .m = -5, .lprime = 12},
                                     {.spin = 0.6, .s = 2, .m = 30, .lprime = 30}};
  int l = cases[_i].lprime, s = cases[_i].s;
  double omega = 1e-6, a = cases[_i].spin, r = 1 + sqrt(1 - a * a), gravity = (r - 1) / (2 * r),
         k = omega - cases[_i].m * a / (2 * r);
  big greybody =
      big_times(4 * k / gravity * (r - 1) * omega,
                big_square(kt_big(tgamma(l - s + 1) * tgamma(l + s + 1) / tgamma(2 * l + 1))));
  for (int n = 1; n <= l; n++)
    greybody = big_times(
        (1 + pow(k / (n * gravity), 2)) * pow(2 * (r - 1) * omega / (2 * n + 1), 2), greybody);
  CLOSE(kt_big_double(big_div(factor_of(make_run(cases[_i]), omega, l), greybody)), -1, 2e-4);
}

TESTS(short_waves_are_absorbed_whole, 6) {
  static const run_recipe cases[] = {
      {.spin = 1, .m = 2}, {.spin = 0.5, .s = -1, .m = -1}, {.spin = 0.99, .s = 2, .m = 2}};
  CLOSE(kt_big_double(factor_of(make_run(cases[_i / 2]), _i < 4 ? 10 : -30, _i % 2 ? 5 : 2)), -1,
        1e-10);
}

/* What comes back in each spheroidal mode, divided by 1 + Z, is what went in. */
TEST(an_evolved_packet_gains_what_the_spectrum_says) {
  enum { FIRST = 60, SAMPLES = 640, LOWEST = 3, FREQUENCIES = 65, MODES = 5 };
  const double tolerance = thorough() ? 1e-6 : UNLESS_SANITIZED(1e-4, 1e-2);
  double times[SAMPLES], omega[FREQUENCIES], predicted = 0;
  for (int i = 0; i < SAMPLES; i++)
    times[i] = FIRST + i;
  for (int i = 0; i < FREQUENCIES; i++)
    omega[i] = 2 * M_PI * (LOWEST + i) / SAMPLES;
  kt_run *run = RUN(.spin = 0.99, .m = 1, .data = gaussian(1, 120, 16, KT_DIRECTION_INGOING, 0.33),
                    .modes = 2, .tolerance = tolerance / 10);
  kt_result *budget, *waves, *spectrum;
  kt_background *hole;
  kt_operator *op;
  OK(kt_run_balance(run, LIST(FIRST + SAMPLES), &budget));
  OK(kt_run_set_tolerance(run, 10 * tolerance));
  OK(kt_run_set_floor(run, tolerance));
  OK(kt_run_evolve(run, times, SAMPLES, LIST(KT_SCRI), &waves));
  kt_run_free(run);
  run = RUN(.spin = 0.99, .m = 1);
  OK(kt_run_scatter(run, omega, FREQUENCIES, (int[]){1, 3}, 2, &spectrum));
  OK(kt_run_background(run, &hole));
  OK(kt_operator_make(&(kt_equation){hole, .m = 1}, KT_PARITY_ODD, 2 * MODES - 1, &op));
  for (size_t i = 0; i < FREQUENCIES; i++) {
    cbig values[MODES], harmonics[MODES * MODES];
    OK(kt_operator_separate(op, (cbig){BIG_ZERO, kt_big(-omega[i])}, values, harmonics));
    for (size_t j = 0; j < 2; j++) {
      double complex out = 0;
      for (size_t row = 0; row < 2 * (size_t)SAMPLES; row++)
        out += kt_big_double(harmonics[j * MODES + row % 2].re) * psi_in(waves, row) *
               cexp(I * omega[i] * times[row / 2]);
      double Z = kt_result_value(spectrum, 2 * i + j, "amplification");
      predicted += 2 * pow(omega[i] * cabs(out), 2) / SAMPLES * Z / (1 + Z);
    }
  }
  WITHIN(predicted, 0, INFINITY);
  CLOSE(-kt_result_value(budget, 0, "energy_horizon") / predicted, 1, tolerance);
  kt_operator_free(op);
  kt_background_free(hole);
  kt_run_free(run);
  kt_result_free(budget);
  kt_result_free(waves);
  kt_result_free(spectrum);
}

#define ONE_OF(...) ((double[]){__VA_ARGS__}[(int)uniform(0, LENGTH(((double[]){__VA_ARGS__})))])

TESTS(the_error_is_within_the_tolerance_over_the_whole_range, CASES(600, 12, 4)) {
  seed(_i);
  int s = (int)uniform(0, 5) - 2,
      l = (int)fmax(abs(s), uniform(0, 1) < 0.33 ? 30 : uniform(0, uniform(0, 1) < 0.5 ? 5 : 31));
  double any_m = floor(uniform(-l, l + 1)), near = 1 - pow(10, uniform(-12, -2)),
         any_spin = uniform(-1, 1), any_omega = pow(10, uniform(-4, 1));
  int m = (int)ONE_OF(l, -l, any_m);
  double a = ONE_OF(0, 1, -1, near, any_spin), sign = ONE_OF(1, -1),
         omega = sign * ONE_OF(1e-4, any_omega, 10), limit = superradiant_limit(a, m);
  if (fabs(limit) > 1e-4 && uniform(0, 1) < 0.3)
    omega = limit * (1 + sign * pow(10, uniform(-9, -1)));
  big usual = factor_of(RUN(.spin = a, .s = s, .m = m), omega, l),
      finer = factor_of(RUN(.spin = a, .s = s, .m = m, .tolerance = 1e-13), omega, l);
  CLOSE(kt_big_double(big_div(usual, finer)), 1, 1e-10);
}

TEST(threads_and_units_change_nothing) {
  kt_result *one = scatter(RUN(.spin = 0.5, .m = 1), NULL, 0, 1),
            *three = scatter(RUN(.spin = 0.5, .m = 1, .threads = 3), NULL, 0, 1);
  expect_same_table(one, three);
  double omega = kt_result_value(one, 90, "omega");
  CLOSE(kt_big_double(factor_of(RUN(8, 4, .m = 1), omega / 8, 1)) /
            kt_result_value(one, 90, "amplification"),
        1, 1e-10);
  kt_result_free(one);
  kt_result_free(three);
}
