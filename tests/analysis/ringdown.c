#include "shapes.h"

static double complex two_modes(double T) {
  return (2 - I) * cexp(-I * (0.6 - 0.09 * I) * (T - 20)) +
         0.1 * cexp(-I * (-0.4 - 0.1 * I) * (T - 20)) + pow(T, -3);
}
static double complex real_part(double T) { return creal(two_modes(T)); }

TESTS(ringdown_finds_frequencies_and_amplitudes_over_a_tail, 2) {
  kt_signal *signal = sample(_i ? real_part : two_modes, 20, 120, true, 0);
  kt_ringdown *fit;
  OK(kt_ringdown_create(signal, NULL, 20, 120, &fit));
  ck_assert_int_eq(kt_ringdown_count(fit), 2);
  const double complex omega[] = {0.6 - 0.09 * I, (_i ? 0.4 : -0.4) - 0.1 * I},
                       amplitude[] = {2 - I, 0.1};
  for (int i = 0; i < 2; i++) {
    double re, im, uncertainty;
    OK(kt_ringdown_frequency(fit, i, &re, &im, &uncertainty));
    CLOSE(re + I * im, omega[i], fmin(uncertainty, 1e-9));
    OK(kt_ringdown_amplitude(fit, i, &re, &im, &uncertainty));
    CLOSE(re + I * im, amplitude[i] / (1 + _i), 1e-8);
  }
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}

static double complex nothing(double T) { return 0 * T; }

static double complex impulse(double T) { return T < 21; }
static double complex constant(double T) { return 1 + 0 * T; }
static double complex late_jump(double T) { return T > 119 ? 1e300 : 1e-300; }

static double complex chirp(double T) { return cexp(-I * (0.5 + 0.002 * T) * T); }
static double complex fading_as_a_power(double T) { return cexp(-I * T) / T; }

TESTS(ringdown_invents_nothing, 8) {
  const shape shapes[] = {static_noise, odd_power, nothing, impulse,
                          constant,     late_jump, chirp,   fading_as_a_power};
  kt_signal *signal = sample(shapes[_i], 20, 120, true, 0);
  kt_ringdown *fit;
  OK(kt_ringdown_create(signal, NULL, 20, 120, &fit));
  ck_assert_int_eq(kt_ringdown_count(fit), 0);
  ck_assert_int_ne(kt_ringdown_verdict(fit), KT_VERDICT_SETTLED);
  ck_assert_str_ne(kt_ringdown_message(fit), "");
  CLOSE(kt_ringdown_unexplained(fit), shapes[_i] != nothing, 1e-6);
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}

enum { MOST_SAMPLES = 10001 };

typedef struct {
  size_t count;
  double T[MOST_SAMPLES], re[MOST_SAMPLES], im[MOST_SAMPLES];
} series;

static series *even_times(size_t count, double spacing) {
  static series own;
  own = (series){.count = count};
  for (size_t i = 0; i < count; i++)
    own.T[i] = spacing * (double)i;
  return &own;
}

static void add_wave(series *to, double complex amplitude, double complex omega) {
  for (size_t i = 0; i < to->count; i++) {
    double complex value = amplitude * cexp(-I * omega * to->T[i]);
    to->re[i] += creal(value);
    to->im[i] += cimag(value);
  }
}

/* With this root mean square. */
static void add_noise(series *to, double size) {
  for (size_t i = 0; i < to->count; i++) {
    to->re[i] += size * sqrt(1.5) * uniform(-1, 1);
    to->im[i] += size * sqrt(1.5) * uniform(-1, 1);
  }
}

static kt_ringdown *fit_from(const series *samples, double start, bool real) {
  kt_signal *signal;
  kt_ringdown *fit;
  OK(kt_signal_create(samples->T, samples->re, real ? NULL : samples->im, samples->count, &signal));
  OK(kt_ringdown_create(signal, NULL, start, samples->T[samples->count - 1], &fit));
  kt_signal_free(signal);
  return fit;
}

/* The truth is within the uncertainties, and they are within `bound`. */
static void expect_term(const kt_ringdown *fit, int index, double complex amplitude,
                        double complex omega, double bound) {
  double re, im, uncertainty;
  OK(kt_ringdown_frequency(fit, index, &re, &im, &uncertainty));
  WITHIN(uncertainty, cabs(re + I * im - omega), bound);
  AT_MOST(uncertainty, kt_ringdown_resolution(fit, index));
  OK(kt_ringdown_amplitude(fit, index, &re, &im, &uncertainty));
  WITHIN(uncertainty, cabs(re + I * im - amplitude), 100 * bound);
}

TESTS(a_frequency_near_the_nyquist_limit_is_not_aliased, 4) {
  static const struct {
    size_t count;
    double spacing;
    double complex omega;
    bool real;
  } cases[] = {{1600, 0.01, 45 * M_PI - 0.1 * I, true},
               {10001, 0.1, 1.25 - 0.003 * I, false},
               {5000, 1, -3.1 - 0.001 * I, false},
               {5000, 1, 0.002 - 0.0001 * I, true}};
  series *samples = even_times(cases[_i].count, cases[_i].spacing);
  add_wave(samples, 1, cases[_i].omega);
  kt_ringdown *fit = fit_from(samples, 0, cases[_i].real);
  ck_assert_int_eq(kt_ringdown_count(fit), 1);
  expect_term(fit, 0, cases[_i].real ? 0.5 : 1, cases[_i].omega, 1e-10);
  ck_assert_int_eq(kt_ringdown_verdict(fit), KT_VERDICT_SETTLED);
  ck_assert_str_eq(kt_ringdown_message(fit), "");
  AT_MOST(kt_ringdown_unexplained(fit), 1e-11);
  kt_ringdown_free(fit);
}

TEST(a_complex_signal_has_no_mirror_terms) {
  series *samples = even_times(300, 0.5);
  add_wave(samples, 1, 0.6 - 0.05 * I);
  add_wave(samples, 1, -0.6 - 0.05 * I);
  add_wave(samples, 1e-9, -1.5 - 0.09 * I);
  kt_ringdown *fit = fit_from(samples, 0, false);
  ck_assert_int_eq(kt_ringdown_count(fit), 3);
  expect_term(fit, 2, 1e-9, -1.5 - 0.09 * I, 1e-5);
  kt_ringdown_free(fit);
}

TEST(two_terms_that_noise_blends_are_within_the_resolution) {
  enum { TRIALS = 100 };
  const double complex omegas[] = {0.9 - 0.02 * I, 0.902 - 0.02 * I};
  int flagged = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    series *samples = even_times(201, 0.5);
    add_wave(samples, 1, omegas[0]);
    add_wave(samples, 0.7, omegas[1]);
    add_noise(samples, 1e-3);
    kt_ringdown *fit = fit_from(samples, 0, false);
    double re, im, uncertainty;
    OK(kt_ringdown_frequency(fit, 0, &re, &im, &uncertainty));
    double farthest = fmax(cabs(re + I * im - omegas[0]), cabs(re + I * im - omegas[1]));
    AT_MOST(farthest, kt_ringdown_resolution(fit, 0));
    if (kt_ringdown_verdict(fit) == KT_VERDICT_UNRESOLVED) {
      flagged++;
      AT_MOST(farthest, uncertainty);
      ck_assert_ptr_nonnull(strstr(kt_ringdown_message(fit), "one term from two"));
    }
    kt_ringdown_free(fit);
  }
  /* The second term shows in the samples by only three deviations. */
  ck_assert_int_ge(flagged, 80);
}

TEST(without_noise_they_are_told_apart) {
  series *samples = even_times(201, 0.5);
  add_wave(samples, 1, 0.9 - 0.02 * I);
  add_wave(samples, 0.7, 0.902 - 0.02 * I);
  kt_ringdown *fit = fit_from(samples, 0, false);
  expect_term(fit, 0, 1, 0.9 - 0.02 * I, 1e-10);
  expect_term(fit, 1, 0.7, 0.902 - 0.02 * I, 1e-10);
  kt_ringdown_free(fit);
}

TESTS(a_mode_is_found_in_noise_and_the_noise_is_measured, 2) {
  double noise = _i ? 1e-8 : 3e-3;
  series *samples = even_times(_i ? 1200 : 200, 0.5);
  add_wave(samples, 2, 0.5 - 0.09 * I);
  add_noise(samples, noise);
  kt_ringdown *fit = fit_from(samples, 0, false);
  ck_assert_int_eq(kt_ringdown_count(fit), 1);
  expect_term(fit, 0, 2, 0.5 - 0.09 * I, noise);
  CLOSE(kt_ringdown_noise(fit) / noise, 1, 0.1);
  kt_ringdown_free(fit);
}

TEST(what_is_not_listed_is_counted) {
  series *samples = even_times(400, 0.5);
  add_wave(samples, 1, 1);
  add_wave(samples, 0.75, 0);
  kt_ringdown *fit = fit_from(samples, 0, false);
  ck_assert_int_eq(kt_ringdown_count(fit), 1);
  CLOSE(kt_ringdown_unexplained(fit), 0.6, 0.01);
  ck_assert_int_eq(kt_ringdown_verdict(fit), KT_VERDICT_DRIFTING);
  ck_assert_ptr_nonnull(strstr(kt_ringdown_message(fit), "60% of the signal"));
  kt_ringdown_free(fit);
}

enum { RANDOM, GEOMETRIC, ONE_MISSING, SINGLE_PRECISION, SIX_DECIMALS, LATE, KINDS_OF_TIMES };

TESTS(times_need_not_be_even, KINDS_OF_TIMES) {
  series *samples = even_times(300, 1 / 3.0);
  double *T = samples->T;
  for (size_t i = 1; i < samples->count; i++)
    T[i] = _i == RANDOM        ? T[i - 1] + uniform(0.01, 0.6)
           : _i == GEOMETRIC   ? expm1(T[i] / 22)
           : _i == ONE_MISSING ? T[i] + (i > 100) / 3.0
                               : T[i];
  add_wave(samples, 1, 0.7 - 0.04 * I);
  add_wave(samples, 0.2 * I, -1.3 - 0.06 * I);
  for (size_t i = 0; i < samples->count; i++)
    T[i] = _i == SINGLE_PRECISION ? (float)T[i]
           : _i == SIX_DECIMALS   ? rint(1e6 * T[i]) / 1e6
                                  : T[i] + (_i == LATE) * 1e9;
  kt_ringdown *fit = fit_from(samples, T[0], false);
  ck_assert_int_eq(kt_ringdown_count(fit), 2);
  double bound = _i < SINGLE_PRECISION ? 1e-12 : 1e-6;
  expect_term(fit, 0, 1, 0.7 - 0.04 * I, bound);
  expect_term(fit, 1, 0.2 * I, -1.3 - 0.06 * I, bound);
  kt_ringdown_free(fit);
}

/* Its frequency and damping rise to those of the mode, as overtones die. */
static double complex merger(double T, double complex omega) {
  double width = 11, late = width / 2 * log1p(exp(2 * T / width));
  return cexp(-I * omega * late + 0.45 * I * creal(omega) * (late - T)) +
         1e-4 * cexp(-T * T / 4e4 + 0.02 * I * T) + 1e-5 * cexp(I * (sin(0.3 * T) + 0.004 * T * T));
}

TESTS(the_window_of_a_merger_is_between_its_chirp_and_its_floor, 3) {
  const double complex omega = 0.56 - 0.085 * I;
  series *samples = even_times(_i == 1 ? 3000 : 400, _i == 1 ? 0.1 : 0.75);
  for (size_t i = 0; i < samples->count; i++) {
    double complex value = merger(samples->T[i] -= 100, omega);
    samples->re[i] = creal(value);
    samples->im[i] = _i == 2 ? 0 : cimag(value);
  }
  kt_signal *signal;
  kt_ringdown *fit;
  double start = NAN, end = NAN, re, im, uncertainty;
  OK(kt_signal_create(samples->T, samples->re, samples->im, samples->count, &signal));
  OK(kt_ringdown_choose_window(signal, &start, &end));
  WITHIN(start, 5, 55);
  WITHIN(end, 80, 130);
  OK(kt_ringdown_create(signal, signal, start, end, &fit));
  OK(kt_ringdown_frequency(fit, 0, &re, &im, &uncertainty));
  WITHIN(uncertainty, cabs(re + I * im - omega), 2e-3);
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}

TEST(a_clean_sum_is_fitted_from_its_peak_to_its_end) {
  series *samples = even_times(300, 0.5);
  add_wave(samples, 1, 0.55 - 0.085 * I);
  add_wave(samples, 2, 0.53 - 0.26 * I);
  add_wave(samples, 1e-3, -0.9 - 0.01 * I);
  kt_signal *signal;
  double start = NAN, end = NAN;
  OK(kt_signal_create(samples->T, samples->re, samples->im, samples->count, &signal));
  OK(kt_ringdown_choose_window(signal, &start, &end));
  ck_assert(start == 0 && end == 149.5);
  start = 140, end = NAN;
  REFUSED(kt_ringdown_choose_window(signal, &start, &end), "20 samples from T = 140 to 149.5");
  kt_signal_free(signal);
}

TEST(thinned_samples_keep_fast_terms_and_count_all_the_others) {
  series *samples = even_times(10001, 1);
  for (int j = 0; j < 12; j++)
    add_wave(samples, 1 + (j == 0), 3 - 0.51 * j - 3e-4 * I);
  kt_ringdown *fit = fit_from(samples, 0, false);
  ck_assert_int_eq(kt_ringdown_count(fit), 12);
  expect_term(fit, 0, 2, 3 - 3e-4 * I, 1e-10);
  AT_MOST(kt_ringdown_unexplained(fit), 1e-10);
  kt_ringdown_free(fit);
}

TEST(a_late_window_does_not_start_early) {
  series *samples = even_times(200, 1.0 / 4096);
  add_wave(samples, 1, 2000 - 100 * I);
  samples->re[0] = 1e3;
  for (size_t i = 0; i < samples->count; i++)
    samples->T[i] += 1e9;
  kt_ringdown *fit = fit_from(samples, samples->T[1], false);
  AT_MOST(kt_ringdown_unexplained(fit), 1e-6);
  kt_ringdown_free(fit);
}
