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

TESTS(ringdown_invents_nothing, 6) {
  const shape shapes[] = {static_noise, odd_power, nothing, impulse, constant, late_jump};
  kt_signal *signal = sample(shapes[_i], 20, 120, true, 0);
  kt_ringdown *fit;
  OK(kt_ringdown_create(signal, NULL, 20, 120, &fit));
  ck_assert_int_eq(kt_ringdown_count(fit), 0);
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}
