#include "harness.h"

enum { SAMPLES = 400 };

typedef double complex (*shape)(double T);

/* A second "resolution" is the same shape times 1 + error. */
static kt_signal *sample(shape f, double start, double end, bool even, double error) {
  double T[SAMPLES], re[SAMPLES], im[SAMPLES];
  for (int i = 0; i < SAMPLES; i++) {
    T[i] = even ? start + (end - start) * i / (SAMPLES - 1)
                : start * pow(end / start, i / (SAMPLES - 1.0));
    double complex value = f(T[i]) * (1 + error);
    re[i] = creal(value);
    im[i] = cimag(value);
  }
  kt_signal *signal;
  OK(kt_signal_create(T, re, im, SAMPLES, &signal));
  return signal;
}

static double complex odd_power(double T) {
  return 7 * I * pow(T, -3.3) * (1 + (5 + 2 * log(T)) / T);
}
static double complex false_plateau(double T) {
  return pow(T, -7) * (1 + 9 / T) + 1e-8 * pow(T, -6);
}
static double complex still_ringing(double T) { return exp(-T / 1e3) * cos(T / 300) + pow(T, -3); }
static double complex static_noise(double T) { return uniform(-1, 1) + 0 * T; }
static double complex crossing(double T) { return pow(T, -4) * (1 - T / 7000); }

TESTS(verdicts, 9) {
  static const struct {
    shape f;
    double until, error, noise;
    kt_verdict verdict;
  } cases[] = {{odd_power, 1e4, 1e-6, 0, KT_VERDICT_SETTLED},
               {odd_power, 30, 1e-6, 0, KT_VERDICT_DRIFTING},
               {odd_power, 1e4, 0.3, 0, KT_VERDICT_UNRESOLVED},
               {odd_power, 1e4, 0, 0, KT_VERDICT_UNRESOLVED},
               {odd_power, 1e4, 1e-6, 1e-12, KT_VERDICT_NOISE},
               {false_plateau, 1e4, 1e-6, 0, KT_VERDICT_DRIFTING},
               {still_ringing, 1e4, 1e-6, 0, KT_VERDICT_RINGING},
               {static_noise, 1e4, 0, 0, KT_VERDICT_NOISE},
               {crossing, 1e4, 1e-6, 0, KT_VERDICT_DRIFTING}};
  kt_signal *signal = sample(cases[_i].f, 1, cases[_i].until, false, 0),
            *check = sample(cases[_i].f, 1, cases[_i].until, false, cases[_i].error);
  kt_tail *tail, *alone;
  OK(kt_signal_set_noise(signal, cases[_i].noise));
  OK(kt_tail_create(signal, check, &tail));
  OK(kt_tail_create(signal, NULL, &alone));
  ck_assert_str_eq(kt_verdict_name(kt_tail_verdict(tail)), kt_verdict_name(cases[_i].verdict));
  ck_assert_int_ne(kt_tail_verdict(alone), KT_VERDICT_SETTLED);
  ck_assert_int_eq(*kt_tail_message(tail) == '\0', _i == 0);
  if (_i == 0) {
    CLOSE(kt_tail_exponent(tail), 3.3, fmin(kt_tail_uncertainty(tail), 1e-4));
    CLOSE(kt_tail_amplitude(tail), 7, 1e-2);
    WITHIN(kt_tail_settling_time(tail), 700, 900);
  }
  kt_tail_free(tail);
  kt_tail_free(alone);
  kt_signal_free(signal);
  kt_signal_free(check);
}

TEST(the_power_index_from_samples_alone) {
  kt_signal *signal = sample(false_plateau, 1, 1e3, false, 0);
  double index[SAMPLES];
  OK(kt_signal_power_index(signal, index, kt_signal_count(signal)));
  CLOSE(index[0], -7.9, 1e-6);
  CLOSE(index[SAMPLES - 1], -7 - 9 / 1009.0 + 1e-5, 1e-6);
  kt_signal_free(signal);
}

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

TESTS(ringdown_invents_nothing, 6) {
  const shape shapes[] = {static_noise, odd_power, nothing, impulse, constant, late_jump};
  kt_signal *signal = sample(shapes[_i], 20, 120, true, 0);
  kt_ringdown *fit;
  OK(kt_ringdown_create(signal, NULL, 20, 120, &fit));
  ck_assert_int_eq(kt_ringdown_count(fit), 0);
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}
