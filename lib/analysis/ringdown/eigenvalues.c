/* The shifted QR iteration, on GSL's Hessenberg form. GSL's own iteration is not used because it
 * aborts the program when it does not converge, or cannot allocate. */
#include "analysis/ringdown/eigenvalues.h"

#include "support/memory.h"

#include <float.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

enum { MOST_SWEEPS = 300 };

/* The eigenvalue of the last two rows that is nearer the last entry. */
static double complex wilkinson_shift(const double complex *H, size_t n, size_t last) {
  const double complex *upper = H + (last - 1) * (n + 1), *lower = upper + n;
  double complex half = (upper[0] - lower[1]) / 2, root = csqrt(half * half + upper[1] * lower[0]);
  return lower[1] + (cabs(half + root) < cabs(half - root) ? half + root : half - root);
}

/* H - shift = Q R becomes R Q + shift, in the rows up to `last`. */
static void sweep(double complex *H, size_t n, size_t last, double complex shift,
                  double complex *rotations) {
  for (size_t i = 0; i <= last; i++)
    H[i * (n + 1)] -= shift;
  for (size_t i = 0; i < last; i++) {
    double complex *upper = H + i * n, *lower = upper + n;
    double size = hypot(cabs(upper[i]), cabs(lower[i]));
    double complex c = rotations[2 * i] = size > 0 ? upper[i] / size : 1,
                   s = rotations[2 * i + 1] = size > 0 ? lower[i] / size : 0;
    for (size_t j = i; j <= last; j++) {
      double complex above = upper[j];
      upper[j] = conj(c) * above + conj(s) * lower[j];
      lower[j] = c * lower[j] - s * above;
    }
  }
  for (size_t j = 0; j < last; j++)
    for (size_t i = 0; i <= j + 1; i++) {
      double complex *pair = H + i * n + j, left = pair[0];
      pair[0] = rotations[2 * j] * left + rotations[2 * j + 1] * pair[1];
      pair[1] = conj(rotations[2 * j]) * pair[1] - conj(rotations[2 * j + 1]) * left;
    }
  for (size_t i = 0; i <= last; i++)
    H[i * (n + 1)] += shift;
}

kt_status kt_eigenvalues(double *matrix, size_t n, double complex *values) {
  double complex *H;
  KT_TRY(KT_NEW(H, n * (n + 2)));
  gsl_matrix_view view = gsl_matrix_view_array(matrix, n, n);
  gsl_vector_view tau = gsl_vector_view_array((double *)(H + n * n), n);
  gsl_linalg_hessenberg_decomp(&view.matrix, &tau.vector);
  for (size_t i = 0; i < n * n; i++)
    H[i] = i / n <= i % n + 1 ? matrix[i] : 0;
  for (size_t last = n; last-- > 0;) {
    const double complex *corner = H + last * (n + 1);
    int sweeps = 0;
    for (; last > 0 && sweeps < MOST_SWEEPS && !(cabs(corner[-1]) <= DBL_EPSILON * cabs(*corner));
         sweeps++)
      /* An odd shift now and then breaks a cycle. */
      sweep(H, n, last, wilkinson_shift(H, n, last) + (sweeps % 10 == 9 ? I * corner[-1] : 0),
            H + n * n);
    values[last] = sweeps < MOST_SWEEPS ? *corner : 0;
  }
  kt_dealloc(H);
  return KT_OK;
}
