/* Quadrature rules and Lagrange interpolation on [0, 1]. */
#ifndef KT_NUMBER_POLYNOMIAL_H
#define KT_NUMBER_POLYNOMIAL_H

#include "number/big.h"

enum { KT_MAX_DEGREE = 64 };

/* The n Gauss-Legendre nodes and weights; with `radau`, those of the rule that ends at 1. */
kt_status kt_quadrature(int n, bool radau, big *nodes, big *weights);

/* Interpolation through up to KT_MAX_DEGREE nodes. */
typedef struct {
  int count;
  big nodes[KT_MAX_DEGREE], scale[KT_MAX_DEGREE];
} kt_lagrange;

/* Completes a basis whose count and nodes are set. */
void kt_lagrange_prepare(kt_lagrange *basis);

/* The weights of the nodes in the value at x and, unless `slope` is NULL, in the derivative. */
void kt_lagrange_weights(const kt_lagrange *basis, big x, big *value, big *slope);

/* In doubles: the value at x, and the derivative, of the polynomial through n <= 8 points. */
double kt_interpolate(const double *nodes, const double *values, size_t n, double x, double *slope);

#endif
