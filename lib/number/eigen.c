#include "number/eigen.h"

#include "support/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static double complex rounded(cbig a) { return kt_big_double(a.re) + I * kt_big_double(a.im); }

static int by_real_part(const void *a, const void *b) {
  double x = creal(*(const double complex *)a), y = creal(*(const double complex *)b);
  return (x > y) - (x < y);
}

/* p'/p of the characteristic polynomial, summed over the pivots of T - z. */
static double complex log_derivative(int n, const double complex *diagonal,
                                     const double complex *off_squared, double complex z) {
  double complex pivot = 1, ratio = 0, sum = 0;
  for (int i = 0; i < n; i++) {
    double complex coupling = i > 0 ? off_squared[i - 1] / pivot : 0;
    pivot = diagonal[i] - z - coupling;
    if (pivot == 0)
      pivot = 1e-100;
    ratio = (coupling * ratio - 1) / pivot;
    sum += ratio;
  }
  return sum;
}

/* Aberth's simultaneous iteration in doubles. `roots` has room for 4 n numbers. Returns the size
 * of the matrix. */
static double estimate(int n, const cbig *diagonal, const cbig *off, double complex *roots) {
  double complex *d = roots + n, *off_squared = d + n;
  double size = 0, previous = 0;
  for (int i = 0; i < n; i++) {
    double complex next = i + 1 < n ? rounded(off[i]) : 0;
    d[i] = rounded(diagonal[i]);
    off_squared[i] = next * next;
    roots[i] = d[i] + 0.7 * (previous + cabs(next)) * cexp(I * (0.4 + 2.4 * i));
    size = fmax(size, cabs(d[i]) + previous + cabs(next));
    previous = cabs(next);
  }
  /* A root that has arrived is left alone: at an exact one, p'/p is only rounding. */
  double complex *last_move = off_squared + n;
  for (int sweep = 0, moving = n; sweep < 100 + 4 * n && moving > 0; sweep++) {
    moving = 0;
    for (int i = 0; i < n; i++) {
      if (sweep > 0 && cabs(last_move[i]) <= 1e-9 * size)
        continue;
      double complex pull = log_derivative(n, d, off_squared, roots[i]);
      for (int j = 0; j < n; j++)
        if (j != i)
          pull -= 1 / (roots[i] - roots[j]);
      last_move[i] = 1 / pull;
      roots[i] -= last_move[i];
      moving++;
    }
  }
  qsort(roots, (size_t)n, sizeof *roots, by_real_part);
  return size;
}

/* off / pivot, where a pivot that vanishes exactly stands for a tiny one. */
static cbig over_pivot(cbig off, cbig pivot) {
  if (big_is_zero(pivot.re) && big_is_zero(pivot.im))
    pivot.re = kt_big(1e-200);
  return kt_cbig_mul(off, kt_cbig_inverse(pivot));
}

/* One Rayleigh-quotient step by twisted factorisation: eliminates from both ends toward the largest
 * component. Leaves the unit vector in v and returns the correction to the value. */
static cbig refine(int n, const cbig *diagonal, const cbig *off, cbig value, cbig *v, cbig *work) {
  cbig *down = work, *up = work + n, zero = cbig_real(BIG_ZERO), pivot = zero;
  for (int i = 0; i < n; i++) {
    v[i] =
        cbig_sub(cbig_sub(diagonal[i], value), i > 0 ? kt_cbig_mul(off[i - 1], down[i - 1]) : zero);
    if (i + 1 < n)
      down[i] = over_pivot(off[i], v[i]);
  }
  int twist = 0;
  double least = INFINITY;
  for (int i = n - 1; i >= 0; i--) {
    cbig from_below = i + 1 < n ? kt_cbig_mul(off[i], up[i + 1]) : zero;
    cbig residual = cbig_sub(v[i], from_below);
    if (i > 0)
      up[i] = over_pivot(off[i - 1], cbig_sub(cbig_sub(diagonal[i], value), from_below));
    /* Residuals at the level of rounding say nothing about the size of a component. */
    double size = kt_cbig_abs(residual) + 1e-96 * kt_cbig_abs(from_below);
    if (size < least) {
      least = size;
      twist = i;
      pivot = residual;
    }
  }
  v[twist] = cbig_real(kt_big(1));
  for (int i = twist - 1; i >= 0; i--)
    v[i] = cbig_sub(zero, kt_cbig_mul(down[i], v[i + 1]));
  for (int i = twist + 1; i < n; i++)
    v[i] = cbig_sub(zero, kt_cbig_mul(up[i], v[i - 1]));
  cbig norm = zero;
  for (int i = 0; i < n; i++)
    norm = cbig_add(norm, kt_cbig_mul(v[i], v[i]));
  cbig inverse = kt_cbig_inverse(norm), scale = kt_cbig_sqrt(inverse);
  for (int i = 0; i < n; i++)
    v[i] = kt_cbig_mul(scale, v[i]);
  return kt_cbig_mul(pivot, inverse);
}

kt_status kt_eigen_tridiagonal(int n, const cbig *diagonal, const cbig *off, cbig *values,
                               cbig *vectors) {
  double complex *roots = NULL;
  cbig *work = NULL;
  kt_status status = KT_NEW(roots, 4 * (size_t)n);
  KT_THEN(status, KT_NEW(work, 2 * (size_t)n));
  if (status == KT_OK) {
    double size = estimate(n, diagonal, off, roots);
    cbig trace = cbig_real(BIG_ZERO);
    for (int j = 0; j < n; j++) {
      values[j] = (cbig){kt_big(creal(roots[j])), kt_big(cimag(roots[j]))};
      for (int pass = 0; pass < 12; pass++) {
        cbig correction =
            refine(n, diagonal, off, values[j], vectors + (size_t)j * (size_t)n, work);
        values[j] = cbig_add(values[j], correction);
        if (kt_cbig_abs(correction) <= 1e-80 * size)
          break;
      }
      trace = cbig_add(trace, cbig_sub(values[j], diagonal[j]));
    }
    /* A value that was missed, or found twice, shows in the trace. */
    if (!(kt_cbig_abs(trace) <= 1e-70 * size))
      status = KT_FAIL(
          KT_ERROR_DIVERGED,
          "an eigenproblem of size %d did not converge; change the step or use fewer modes", n);
  }
  kt_dealloc(work);
  kt_dealloc(roots);
  return status;
}
