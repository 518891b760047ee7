#include "shapes.h"

static double complex false_plateau(double T) {
  return pow(T, -7) * (1 + 9 / T) + 1e-8 * pow(T, -6);
}
static double complex still_ringing(double T) { return exp(-T / 1e3) * cos(T / 300) + pow(T, -3); }
static double complex crossing(double T) { return pow(T, -4) * (1 - T / 7000); }

static double complex turning(double T) { return pow(T, -6) * (1 + 9 / T + 1e-9 * I * T); }

TESTS(verdicts, 10) {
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
               {crossing, 1e4, 1e-6, 0, KT_VERDICT_DRIFTING},
               {turning, 1e4, 1e-6, 0, KT_VERDICT_DRIFTING}};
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

static double complex complex_power(double T) {
  return (3 - 4 * I) * pow(T, -2.5) * (1 + (7 + 20 * I) / T);
}

TEST(an_amplitude_has_its_phase_and_lies_within_its_uncertainty) {
  kt_signal *signal = sample(complex_power, 1, 1e4, false, 0),
            *check = sample(complex_power, 1, 1e4, false, 1e-7);
  kt_tail *tail;
  OK(kt_tail_create(signal, check, &tail));
  ck_assert_int_eq(kt_tail_verdict(tail), KT_VERDICT_SETTLED);
  CLOSE(kt_tail_amplitude_re(tail) + I * kt_tail_amplitude_im(tail), 3 - 4 * I,
        kt_tail_amplitude_uncertainty(tail));
  AT_MOST(kt_tail_amplitude_uncertainty(tail), 5e-3);
  kt_tail_free(tail);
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

static double complex logarithm(double T) { return log(T) * pow(T, -3); }
static double complex inverse_logarithm(double T) { return pow(T, -3) / log(T / 2); }
static double complex faint_logarithm(double T) {
  return pow(T, -3) * (1 + 0.05 * log(T)) * (1 + 12 / T);
}
static double complex noisy_logarithm(double T) {
  return logarithm(T) * (1 + uniform(-1e-7, 1e-7));
}
static double complex square_root(double T) { return pow(T, -3) * (1 + 3 / sqrt(T)); }
static double complex fourth_root(double T) { return pow(T, -3) * (1 - 0.5 * pow(T, -0.25)); }

TESTS(a_slow_approach_is_in_the_uncertainty, 6) {
  const shape shapes[] = {logarithm,       inverse_logarithm, faint_logarithm,
                          noisy_logarithm, square_root,       fourth_root};
  for (int decade = 4; decade <= 8; decade++) {
    double end = pow(10, decade);
    kt_signal *signal = sample(shapes[_i], 10, end, false, 0),
              *check = sample(shapes[_i], 10, end, false, 1e-5);
    kt_tail *tail;
    OK(kt_tail_create(signal, check, &tail));
    CLOSE(kt_tail_exponent(tail), 3, kt_tail_uncertainty(tail));
    if (shapes[_i] != square_root && shapes[_i] != fourth_root) {
      ck_assert_int_eq(kt_tail_verdict(tail), KT_VERDICT_DRIFTING);
      ck_assert_ptr_nonnull(strstr(kt_tail_message(tail), "logarithm"));
    }
    kt_tail_free(tail);
    kt_signal_free(signal);
    kt_signal_free(check);
  }
}
