/* The few rules that turn digits into resolution, for all plans. See docs/planning.md. */
#ifndef KT_MESH_ACCURACY_H
#define KT_MESH_ACCURACY_H

#include <kerrtail/grid.h>
#include <math.h>

/* In digits: one error is negligible beside another if it is this far below. */
#define KT_MARGIN 1.5

/* A refinement adds at most so many digits, and nothing is planned for fewer than the second. */
#define KT_STRIDE 4.0
#define KT_FEWEST_DIGITS (2 * KT_MARGIN)

/* Integrals, and values at the ends of elements and steps, converge as if the polynomials had this
 * many times their degree. */
#define KT_SUPERCONVERGENCE 1.5

/* The digits that rounding takes from a step for each stage: measured in double against dd, for 6
 * to 16 stages and 12 to 28 nodes. */
#define KT_LOSS_PER_STAGE 0.58

/* For data whose details do not matter. */
enum { KT_ROUGH_DEGREE = 16 };

/* The phase of an oscillation over which a polynomial of this degree keeps the digits: that at
 * which its next Chebyshev coefficient is as large. */
static inline double kt_phase_for(int degree, double digits) {
  return 4 * pow(tgamma(degree + 1) * pow(10, -digits), 1.0 / degree);
}

/* On an element that is as wide as its distance from a singularity, each node gains a factor of
 * 3 + sqrt(8). Two are its ends. A mode that goes as a power l of r takes a part of l more. */
static inline int kt_nodes_for(double digits, double power) {
  static const double NODES_PER_POWER = 0.25;
  return (int)fmin(rint(digits / log10(3 + sqrt(8)) + 2 + NODES_PER_POWER * power), KT_MAX_NODES);
}

#endif
