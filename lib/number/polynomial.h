/* Quadrature rules and Lagrange interpolation on [0, 1]. */
#ifndef KT_NUMBER_POLYNOMIAL_H
#define KT_NUMBER_POLYNOMIAL_H

#include "number/big.h"

enum { KT_MAX_DEGREE = 64 };

/* The n Gauss-Legendre nodes and weights; with `radau`, those of the rule that ends at 1. */
void kt_quadrature(int n, bool radau, big *nodes, big *weights);

/* Interpolation through up to KT_MAX_DEGREE nodes. */
typedef struct {
  int count;
  big nodes[KT_MAX_DEGREE], scale[KT_MAX_DEGREE];
} kt_lagrange;

/* Completes a basis whose count and nodes are set. */
void kt_lagrange_prepare(kt_lagrange *basis);

/* The weights of the nodes in the value at x and, unless `slope` is NULL, in the derivative. */
void kt_lagrange_weights(const kt_lagrange *basis, big x, big *value, big *slope);

/* The weights of one node in the Taylor coefficients at x, from the value up to this order. */
enum { KT_MAX_ORDER = 13 };
typedef big kt_taylor_series[KT_MAX_ORDER + 1];
void kt_lagrange_taylor(const kt_lagrange *basis, int node, big x, int order,
                        kt_taylor_series weights);

/* The Taylor coefficients at x, good to over 30 digits, of `count` functions that are smooth just
 * above it. `evaluate` writes their values, of which there are at most KT_MAX_DEGREE. */
typedef void (*kt_functions)(const void *context, big x, big *values);
void kt_taylor_expand(kt_functions evaluate, const void *context, int count, big x, int order,
                      kt_taylor_series *series);

/* In doubles: the value at x, and the derivative, of the polynomial through n <= 8 points. */
double kt_interpolate(const double *nodes, const double *values, size_t n, double x, double *slope);

#endif
