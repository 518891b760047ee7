#include "number/polynomial.h"

#include "number/eigen.h"
#include "support/memory.h"

#include <string.h>

/* Golub and Welsch: the nodes are the eigenvalues of the Jacobi matrix. */
kt_status kt_quadrature(int n, bool radau, big *nodes, big *weights) {
  size_t size = (size_t)n;
  kt_band_row *rows;
  cbig *values;
  KT_TRY(KT_NEW(rows, size));
  if (KT_NEW(values, size * (size + 1)) != KT_OK) {
    kt_dealloc(rows);
    return KT_ERROR_MEMORY;
  }
  cbig *vectors = values + n;
  for (int i = 0; i < n; i++)
    rows[i] = (kt_band_row){
        {cbig_real(radau && i == n - 1 ? big_ratio(3 * n - 1, 4 * n - 2) : kt_big(0.5)),
         cbig_real(big_over(0.5 * (i + 1), big_sqrt(kt_big(4.0 * (i + 1) * (i + 1) - 1))))}};
  kt_status status = kt_eigen_banded(n, 1, rows, values, vectors);
  for (size_t i = 0; i < size; i++) {
    nodes[i] = values[i].re;
    weights[i] = kt_cbig_mul(vectors[i * size], vectors[i * size]).re;
  }
  if (radau)
    nodes[n - 1] = kt_big(1);
  kt_dealloc(rows);
  kt_dealloc(values);
  return status;
}

void kt_lagrange_prepare(kt_lagrange *basis) {
  for (int i = 0; i < basis->count; i++) {
    big product = kt_big(1);
    for (int j = 0; j < basis->count; j++)
      if (j != i)
        product = big_mul(product, big_sub(basis->nodes[i], basis->nodes[j]));
    basis->scale[i] = big_over(1, product);
  }
}

/* Products from the left and from the right need no division, so x may be a node. */
void kt_lagrange_weights(const kt_lagrange *basis, big x, big *value, big *slope) {
  big product = kt_big(1), derivative = BIG_ZERO;
  for (int i = 0; i < basis->count; i++) {
    big distance = big_sub(x, basis->nodes[i]);
    value[i] = big_mul(basis->scale[i], product);
    if (slope) {
      slope[i] = big_mul(basis->scale[i], derivative);
      derivative = big_mac(product, derivative, distance);
    }
    product = big_mul(product, distance);
  }
  product = kt_big(1);
  derivative = BIG_ZERO;
  for (int i = basis->count - 1; i >= 0; i--) {
    big distance = big_sub(x, basis->nodes[i]);
    if (slope) {
      slope[i] = big_mac(big_mul(slope[i], product), value[i], derivative);
      derivative = big_mac(product, derivative, distance);
    }
    value[i] = big_mul(value[i], product);
    product = big_mul(product, distance);
  }
}

/* Multiplies a series in y by y + distance. */
static void multiply_by_line(big *series, int order, big distance) {
  for (int k = order; k >= 0; k--)
    series[k] = big_mac(k > 0 ? series[k - 1] : BIG_ZERO, series[k], distance);
}

void kt_lagrange_taylor(const kt_lagrange *basis, int node, big x, int order,
                        kt_taylor_series weights) {
  for (int k = 0; k <= order; k++)
    weights[k] = k == 0 ? basis->scale[node] : BIG_ZERO;
  for (int i = 0; i < basis->count; i++)
    if (i != node)
      multiply_by_line(weights, order, big_sub(x, basis->nodes[i]));
}

/* Each spare point gains as many digits as each order loses, and `big` has 96. */
void kt_taylor_expand(kt_functions evaluate, const void *context, int count, big x, int order,
                      kt_taylor_series *series) {
  enum { SPARE_POINTS = 14, SPACING_BITS = 13 };
  kt_lagrange basis = {.count = order + SPARE_POINTS};
  for (int i = 0; i < basis.count; i++)
    basis.nodes[i] = big_add(x, kt_big_ldexp(kt_big(i), -SPACING_BITS));
  kt_lagrange_prepare(&basis);
  memset(series, 0, (size_t)count * sizeof *series);
  for (int i = 0; i < basis.count; i++) {
    big values[KT_MAX_DEGREE];
    kt_taylor_series weights;
    kt_lagrange_taylor(&basis, i, x, order, weights);
    evaluate(context, basis.nodes[i], values);
    for (int f = 0; f < count; f++)
      for (int k = 0; k <= order; k++)
        series[f][k] = big_mac(series[f][k], weights[k], values[f]);
  }
}

double kt_interpolate(const double *nodes, const double *values, size_t n, double x,
                      double *slope) {
  double differences[8] = {0}, value = 0, derivative = 0;
  for (size_t i = 0; i < n; i++)
    differences[i] = values[i];
  for (size_t order = 1; order < n; order++)
    for (size_t i = n - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
  for (size_t i = n; i-- > 0;) {
    derivative = value + derivative * (x - nodes[i]);
    value = differences[i] + value * (x - nodes[i]);
  }
  if (slope)
    *slope = derivative;
  return value;
}
