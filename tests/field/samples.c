/* Tabulated data against the functions that they were taken from. */
#include "harness.h"

#include "field/samples.h"

static double compactified(double r) { return (sqrt(1 + r * r) - 1) / r; }
static double pulse(double r) { return exp(-(r - 10) * (r - 10)); }

static double rounded(double value, int digits) {
  char text[32];
  snprintf(text, sizeof text, "%.*e", digits - 1, value);
  return strtod(text, NULL);
}

static kt_samples *tabulate(double (*function)(double), size_t count, int digits) {
  double *R = calloc(2 * count, sizeof *R), *psi = R + count;
  for (size_t i = 0; i < count; i++) {
    double r = 3 + 14.0 * (double)i / (double)(count - 1);
    R[i] = compactified(rounded(r, digits));
    psi[i] = rounded(function(r), digits);
  }
  kt_samples *samples;
  OK(kt_samples_create((const double *[]){R, NULL, psi, NULL, NULL}, count, &samples));
  free(R);
  return samples;
}

static double true_error(const kt_samples *samples, double (*function)(double)) {
  double error = 0, values[KT_SPLINE_COLUMNS];
  for (int i = 0; i <= 5000; i++) {
    double r = 3 + 14.0 * i / 5000;
    kt_spline_value(&samples->spline, compactified(r), values);
    error = fmax(error, fabs(values[1] - function(r)) + fabs(values[0]));
  }
  return error;
}

TESTS(the_stated_uncertainty_is_near_the_true_error, 7) {
  static const struct {
    size_t count;
    int digits;
    double largest;
  } cases[] = {{30, 17, 0.1},  {80, 17, 1e-6},   {200, 17, 1e-10}, {20000, 17, 1e-12},
               {200, 7, 2e-5}, {20000, 7, 2e-5}, {200, 5, 2e-3}};
  kt_samples *samples = tabulate(pulse, cases[_i].count, cases[_i].digits);
  AT_MOST(true_error(samples, pulse), 2 * samples->uncertainty + 1e-13); /* R itself is rounded. */
  AT_MOST(samples->uncertainty, cases[_i].largest);
  kt_samples_free(samples);
}

TESTS(rounding_adds_no_knots_and_no_jump, 2) {
  kt_samples *samples = tabulate(pulse, _i ? 20000 : 200, 7);
  double end[KT_SPLINE_COLUMNS];
  AT_MOST(samples->spline.spans, 64);
  kt_spline_value(&samples->spline, compactified(17), end);
  CLOSE(end[1], 0, 1e-18);
  kt_samples_free(samples);
}

TESTS(the_flanks_keep_the_digits_that_their_samples_have, 2) {
  kt_samples *samples = tabulate(pulse, _i ? 2000 : 200, 7);
  for (int i = 0; i <= 100; i++) {
    double r = 13.5 + 3.5 * i / 100, values[KT_SPLINE_COLUMNS];
    kt_spline_value(&samples->spline, compactified(r), values);
    CLOSE(values[1], pulse(r), 5e-9);
  }
  kt_samples_free(samples);
}

static double seven_decimals(double r) { return rint(1e7 * pulse(r)) / 1e7; }

TESTS(flanks_that_scatter_like_the_peak_add_no_knots, 2) {
  kt_samples *samples = tabulate(seven_decimals, _i ? 20000 : 400, 17);
  AT_MOST(samples->spline.spans, 80);
  kt_samples_free(samples);
}

static double tent(double r) { return 1 - fabs(r - 10) / 7; }

TEST(a_kink_is_not_taken_for_scatter) {
  kt_samples *samples = tabulate(tent, 200, 17);
  for (size_t i = 0; i < samples->count; i++) {
    double smooth[KT_SPLINE_COLUMNS], given[KT_SPLINE_COLUMNS];
    kt_spline_value(&samples->spline, samples->values[i], smooth);
    ck_assert(kt_samples_find(samples, samples->values[i], given));
    CLOSE(smooth[1], given[1], 1e-13);
  }
  WITHIN(true_error(samples, tent) / samples->uncertainty, 0.1, 2);
  kt_samples_free(samples);
}

TESTS(few_samples_of_a_line_give_that_line, 14) {
  double R[15], psi[15], values[KT_SPLINE_COLUMNS];
  for (int i = 0; i < _i + 2; i++) {
    R[i] = 0.5 + 0.5 * sqrt(i / (_i + 1.0));
    psi[i] = 3 * R[i] - 1;
  }
  kt_samples *samples;
  OK(kt_samples_create((const double *[]){R, psi, NULL, NULL, NULL}, (size_t)_i + 2, &samples));
  kt_spline_value(&samples->spline, 0.9, values);
  CLOSE(values[0], 1.7, 1e-13);
  AT_MOST(samples->uncertainty, 1e-9);
  kt_samples_free(samples);
}
