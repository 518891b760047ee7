/* The shifted QR iteration. GSL's takes only real matrices, and aborts the program when it does not
 * converge. */
#include "analysis/ringdown/eigenvalues.h"

#include "support/memory.h"

#include <float.h>
#include <math.h>

enum { MOST_SWEEPS = 300 };

typedef struct {
  double complex c, s;
} rotation;

/* Rotates the rows `upper` and `lower`, in the columns from `first` to `last`, so that the lower
 * one starts with zero. */
static rotation clear_entry(double complex *upper, double complex *lower, size_t first,
                            size_t last) {
  double size = hypot(cabs(upper[first]), cabs(lower[first]));
  rotation turn = {size > 0 ? upper[first] / size : 1, size > 0 ? lower[first] / size : 0};
  for (size_t j = first; j <= last; j++) {
    double complex above = upper[j];
    upper[j] = conj(turn.c) * above + conj(turn.s) * lower[j];
    lower[j] = turn.c * lower[j] - turn.s * above;
  }
  return turn;
}

/* Applies the inverse to two columns, in their first `rows` rows. */
static void turn_back(rotation turn, double complex *left, double complex *right, size_t n,
                      size_t rows) {
  for (size_t i = 0; i < rows * n; i += n) {
    double complex old = left[i];
    left[i] = turn.c * old + turn.s * right[i];
    right[i] = conj(turn.c) * right[i] - conj(turn.s) * old;
  }
}

static void make_hessenberg(double complex *H, size_t n) {
  for (size_t j = 0; j + 2 < n; j++)
    for (size_t i = j + 2; i < n; i++)
      turn_back(clear_entry(H + (j + 1) * n, H + i * n, j, n - 1), H + j + 1, H + i, n, n);
}

/* The eigenvalue of the last two rows that is nearer the last entry. */
static double complex wilkinson_shift(const double complex *H, size_t n, size_t last) {
  const double complex *upper = H + (last - 1) * (n + 1), *lower = upper + n;
  double complex half = (upper[0] - lower[1]) / 2, root = csqrt(half * half + upper[1] * lower[0]);
  return lower[1] + (cabs(half + root) < cabs(half - root) ? half + root : half - root);
}

/* H - shift = Q R becomes R Q + shift, in the rows up to `last`. */
static void sweep(double complex *H, size_t n, size_t last, double complex shift, rotation *turns) {
  for (size_t i = 0; i <= last; i++)
    H[i * (n + 1)] -= shift;
  for (size_t i = 0; i < last; i++)
    turns[i] = clear_entry(H + i * n, H + (i + 1) * n, i, last);
  for (size_t j = 0; j < last; j++)
    turn_back(turns[j], H + j, H + j + 1, n, j + 2);
  for (size_t i = 0; i <= last; i++)
    H[i * (n + 1)] += shift;
}

kt_status kt_eigenvalues(double complex *matrix, size_t n, double complex *values) {
  rotation *turns;
  KT_TRY(KT_NEW(turns, n));
  make_hessenberg(matrix, n);
  for (size_t last = n; last-- > 0;) {
    const double complex *corner = matrix + last * (n + 1);
    int sweeps = 0;
    for (; last > 0 && sweeps < MOST_SWEEPS && !(cabs(corner[-1]) <= DBL_EPSILON * cabs(*corner));
         sweeps++)
      /* An odd shift now and then breaks a cycle. */
      sweep(matrix, n, last,
            wilkinson_shift(matrix, n, last) + (sweeps % 10 == 9 ? I * corner[-1] : 0), turns);
    values[last] = sweeps < MOST_SWEEPS ? *corner : 0;
  }
  kt_dealloc(turns);
  return KT_OK;
}
