/* Signals from formulas. */
#ifndef TESTS_ANALYSIS_SHAPES_H
#define TESTS_ANALYSIS_SHAPES_H

#include "../harness.h"

enum { SAMPLES = 400 };

typedef double complex (*shape)(double T);

/* A second "resolution" is the same shape times 1 + error. */
static inline kt_signal *sample(shape f, double start, double end, bool even, double error) {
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

static inline double complex odd_power(double T) {
  return 7 * I * pow(T, -3.3) * (1 + (5 + 2 * log(T)) / T);
}
static inline double complex static_noise(double T) { return uniform(-1, 1) + 0 * T; }

#endif
