#include "number/polynomial.h"

#include <math.h>
#include <string.h>

/* The Legendre polynomials of degrees n and n - 1. */
static void legendre(int n, big x, big *value, big *lower) {
  *value = kt_big(1);
  *lower = BIG_ZERO;
  for (int k = 0; k < n; k++) {
    big product = big_mul(x, *value),
        next = big_mac(product, big_ratio(k, k + 1), big_sub(product, *lower));
    *lower = *value;
    *value = next;
  }
}

/* The nodes are the roots of P_n, or for Radau of P_n - P_(n-1). Either solves a second-order
 * equation, so Halley's step costs no more than Newton's. Gives the weight too. */
static big root_near(int n, bool radau, big x, big *weight) {
  /* Three times the digits of each step's start, which must then be those of a `big`. */
  static const double LAST_STEP = 1e-34;
  big value, lower, step;
  do {
    legendre(n, x, &value, &lower);
    big span = big_minus(1, big_square(x)), f = radau ? big_sub(value, lower) : value,
        slope = radau ? big_div(big_times(n, big_add(value, lower)), big_plus(1, x))
                      : big_div(big_times(n, big_sub(lower, big_mul(x, value))), span),
        bend = big_div(big_sub(big_mul(radau ? big_plus(-1, x) : big_times(2, x), slope),
                               big_times(n * (n + !radau), f)),
                       span);
    step = big_div(f, big_sub(slope, big_div(big_mul(f, bend), big_times(2, slope))));
    x = big_sub(x, step);
  } while (fabs(kt_big_double(step)) > LAST_STEP);
  legendre(n, x, &value, &lower);
  *weight = big_div(radau ? big_times(0.5, big_plus(1, x)) : big_minus(1, big_square(x)),
                    big_square(big_times(n, lower)));
  return x;
}

void kt_quadrature(int n, bool radau, big *nodes, big *weights) {
  for (int i = 0; i < (radau ? n - 1 : (n + 1) / 2); i++) {
    double guess = -cos(M_PI * (i + 0.75) / (n + (radau ? 0 : 0.5)));
    nodes[i] = big_times(0.5, big_plus(1, root_near(n, radau, kt_big(guess), &weights[i])));
    if (!radau && 2 * i + 1 < n) {
      nodes[n - 1 - i] = big_minus(1, nodes[i]);
      weights[n - 1 - i] = weights[i];
    }
  }
  if (radau) {
    nodes[n - 1] = kt_big(1);
    weights[n - 1] = big_ratio(1, n * n);
  }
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
