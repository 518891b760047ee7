/* Scalar arithmetic in a working precision, for the work on single points between steps. */
#ifndef KT_NUMBER_SCALAR_H
#define KT_NUMBER_SCALAR_H

#include "number/working.h"

/* Working numbers in memory: each `step` doubles after the last, with words `plane` apart. */
typedef struct {
  const double *first;
  size_t step, plane;
} kt_span;

static inline kt_span kt_span_of(const kt_scalar *numbers, size_t step) {
  return (kt_span){numbers->words, step * KT_LIMBS, 1};
}

typedef struct {
  /* The sum of weights[i] * values[i]. */
  kt_scalar (*dot)(const kt_scalar *weights, kt_span values, size_t count);
  kt_scalar (*add)(const kt_scalar *a, const kt_scalar *b);
  kt_scalar (*multiply)(const kt_scalar *a, const kt_scalar *b);
  kt_scalar (*negate)(const kt_scalar *a);
} kt_scalar_kernels;

const kt_scalar_kernels *kt_scalar_kernels_for(kt_precision precision);

#endif
