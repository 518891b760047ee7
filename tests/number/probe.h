/* The arithmetic of one kernel variant, on one vector of numbers. */
#ifndef TESTS_NUMBER_PROBE_H
#define TESTS_NUMBER_PROBE_H

enum {
  PROBE_SUM,
  PROBE_PRODUCT,
  PROBE_MAC,
  PROBE_TWICE_FIRST,
  PROBE_TWICE_SECOND,
  PROBE_SMALL_MAC,
  PROBE_INVERSE,
  PROBE_RESULTS
};

typedef struct {
  int lanes;
  /* From the packs a, b and c: a + b, a b, c + a b twice, a + c b, c + 15 b and 1 / a. */
  void (*compute)(const double *operands, double *results);
  /* The sum and its error, then the product and its error. */
  void (*error_free)(double a, double b, double out[4]);
} kt_probe_kernels;

#endif
