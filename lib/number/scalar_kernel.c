#include "number/arithmetic.h"
#include "number/scalar.h"

static kt_scalar scalar_of(num value) {
  kt_scalar scalar = {{0}};
  num_store(scalar.words, 1, num_tidy(value));
  return scalar;
}

static kt_scalar dot(const kt_scalar *weights, kt_span values, size_t count) {
  num sum = num_zero();
  /* A probe on a node has one weight that is not zero. */
  for (size_t i = 0; i < count; i++)
    if (weights[i].words[0] != 0)
      sum = num_mac(sum, num_splat(weights[i].words),
                    num_load(values.first + i * values.step, values.plane));
  return scalar_of(sum);
}

static kt_scalar add(const kt_scalar *a, const kt_scalar *b) {
  return scalar_of(num_add(num_splat(a->words), num_splat(b->words)));
}

static kt_scalar multiply(const kt_scalar *a, const kt_scalar *b) {
  return scalar_of(num_mul(num_splat(a->words), num_splat(b->words)));
}

static kt_scalar negate(const kt_scalar *a) { return scalar_of(num_neg(num_splat(a->words))); }

const kt_scalar_kernels KT_VARIANT(scalar_kernels) = {dot, add, multiply, negate};
