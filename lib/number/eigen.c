/* Aberth's iteration finds all values in doubles, and inverse iteration refines each. */
#include "number/eigen.h"

#include "support/memory.h"

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Relative to the size of the matrix: how well the doubles find a value; how near two values may be
 * before their vectors must be kept apart; the residual that ends the refinement; and the error of
 * the trace that is allowed. */
static const double ESTIMATED = 1e-9, CLUSTERED = 1e-6, CONVERGED = 1e-80, COMPLETE = 1e-70;

enum { MOST_PASSES = 40 };

typedef struct {
  double complex of[KT_MAX_BAND + 1];
} rough_row;

typedef struct {
  double complex value, slope;
} dual;

static int by_real_part(const void *a, const void *b) {
  double x = creal(*(const double complex *)a), y = creal(*(const double complex *)b);
  return (x > y) - (x < y);
}

/* Without the scaling of a division, which nothing here is large or small enough to need. */
static double complex inverse_of(double complex z) {
  return conj(z) * (1 / (creal(z) * creal(z) + cimag(z) * cimag(z)));
}

static dual times(dual a, dual b) {
  return (dual){a.value * b.value, a.value * b.slope + a.slope * b.value};
}

/* p'/p of the characteristic polynomial, summed over the pivots of T - z. */
static double complex log_derivative(int n, const rough_row *rows, double complex z) {
  /* What the rows above have taken from this diagonal entry, its neighbour and the next diagonal.
   */
  dual own = {0}, beside = {0}, next = {0};
  double complex sum = 0;
  for (const rough_row *row = rows; row < rows + n; row++) {
    /* A far smaller stand-in for a zero pivot would cancel against the next, and lose the root. */
    double complex pivot = row->of[0] - z - own.value,
                   reciprocal = inverse_of(pivot != 0 ? pivot : DBL_EPSILON * cabs(z) + 1e-100),
                   ratio = (-1 - own.slope) * reciprocal;
    dual inverse = {reciprocal, -ratio * reciprocal}, far = {row->of[2], 0},
         near = {row->of[1] - beside.value, -beside.slope}, multiplier = times(near, inverse);
    own = times(multiplier, near);
    own = (dual){own.value + next.value, own.slope + next.slope};
    beside = times(multiplier, far);
    next = times(times(far, inverse), far);
    sum += ratio;
  }
  return sum;
}

/* `roots` has space for 2 n numbers. Returns the size of the matrix. */
static double estimate(int n, const rough_row *rows, double complex *roots) {
  double size = 0;
  for (int i = 0; i < n; i++) {
    double radius = 0;
    for (int d = 1; d <= KT_MAX_BAND; d++)
      radius += cabs(rows[i].of[d]) + (i >= d ? cabs(rows[i - d].of[d]) : 0);
    roots[i] = rows[i].of[0] + 0.7 * radius * cexp(I * (0.4 + 2.4 * i));
    size = fmax(size, cabs(rows[i].of[0]) + radius);
  }
  /* A root that has arrived is left alone: at an exact one, p'/p is only rounding. */
  double complex *last_move = roots + n;
  for (int sweep = 0, moving = n; sweep < 100 + 4 * n && moving > 0; sweep++) {
    moving = 0;
    for (int i = 0; i < n; i++) {
      if (sweep > 0 && cabs(last_move[i]) <= ESTIMATED * size)
        continue;
      double complex pull = log_derivative(n, rows, roots[i]);
      for (int j = 0; j < n; j++)
        if (j != i)
          pull -= inverse_of(roots[i] - roots[j]);
      last_move[i] = 1 / pull;
      roots[i] -= last_move[i];
      moving++;
    }
  }
  qsort(roots, (size_t)n, sizeof *roots, by_real_part);
  return size;
}

/* T - value is eliminated from both ends toward the row `twist`. If that holds the largest
 * component of the vector, the others come from products of ratios, and so keep their own digits.
 */
typedef struct {
  int n, band, twist;
  int first, end; /* The values that are wanted. */
  double size, converged;
  const kt_band_row *rows;
  kt_band_row *factors; /* The inverse pivots, and the multipliers in the places that they clear. */
  cbig *right_side;
  const double complex *roots;
  cbig *vectors;
} solver;

static int row_at(const solver *self, int turn) {
  return turn < self->twist ? turn : self->n - 1 - (turn - self->twist);
}

/* The rows that are coupled to this one, and are eliminated after it. */
static int later_rows(const solver *self, int row, int later[KT_MAX_BAND]) {
  bool above = row < self->twist;
  int count = KT_MIN(self->band, above ? self->n - 1 - row : row - self->twist);
  for (int d = 0; d < count; d++)
    later[d] = above ? row + d + 1 : row - d - 1;
  return count;
}

static cbig *entry(const solver *self, int i, int j) {
  return &self->factors[KT_MIN(i, j)].of[abs(i - j)];
}

static void take_off(cbig *target, cbig a, cbig b) {
  *target = cbig_sub(*target, kt_cbig_mul(a, b));
}

static void factorise(const solver *self, cbig value) {
  memcpy(self->factors, self->rows, (size_t)self->n * sizeof *self->rows);
  for (int turn = 0; turn < self->n; turn++) {
    int i = row_at(self, turn), later[KT_MAX_BAND], count = later_rows(self, i, later);
    cbig pivot = cbig_sub(*entry(self, i, i), value);
    /* A pivot that vanishes exactly stands for a tiny one. */
    if (big_is_zero(pivot.re) && big_is_zero(pivot.im))
      pivot.re = kt_big(1e-120 * self->size);
    *entry(self, i, i) = kt_cbig_inverse(pivot);
    for (int a = 0; a < count; a++) {
      cbig multiplier = kt_cbig_mul(*entry(self, i, later[a]), *entry(self, i, i));
      for (int b = a; b < count; b++)
        take_off(entry(self, later[a], later[b]), multiplier, *entry(self, i, later[b]));
      *entry(self, i, later[a]) = multiplier;
    }
  }
}

static void solve(const solver *self, cbig *x) {
  int later[KT_MAX_BAND];
  for (int turn = 0; turn < self->n; turn++)
    for (int i = row_at(self, turn), a = later_rows(self, i, later); a-- > 0;)
      take_off(&x[later[a]], *entry(self, i, later[a]), x[i]);
  for (int turn = self->n; turn-- > 0;) {
    int i = row_at(self, turn);
    x[i] = kt_cbig_mul(x[i], *entry(self, i, i));
    for (int a = later_rows(self, i, later); a-- > 0;)
      take_off(&x[i], *entry(self, i, later[a]), x[later[a]]);
  }
}

static cbig dot(int n, const cbig *a, const cbig *b) {
  cbig sum = cbig_real(BIG_ZERO);
  for (int i = 0; i < n; i++)
    sum = cbig_add(sum, kt_cbig_mul(a[i], b[i]));
  return sum;
}

static cbig *vector_of(const solver *self, int j) {
  return self->vectors + (size_t)(j - self->first) * (size_t)self->n;
}

static bool are_clustered(const solver *self, int i, int j) {
  return cabs(self->roots[i] - self->roots[j]) <= CLUSTERED * self->size;
}

/* Harmonics that live at opposite poles may share a value to any number of digits. */
static void keep_apart(const solver *self, int j) {
  cbig *v = vector_of(self, j);
  for (int other = self->first; other < j; other++) {
    if (!are_clustered(self, other, j))
      continue;
    cbig overlap = dot(self->n, vector_of(self, other), v);
    for (int i = 0; i < self->n; i++)
      take_off(&v[i], overlap, vector_of(self, other)[i]);
  }
}

static int largest_of(int n, const cbig *v) {
  int largest = 0;
  double size = 0;
  for (int i = 0; i < n; i++) {
    double own = kt_cbig_abs(v[i]);
    largest = own > size ? i : largest;
    size = fmax(size, own);
  }
  return largest;
}

/* Starts from the row whose diagonal is nearest, so that a diagonal matrix keeps its zeros. */
static void start_vector(solver *self, const rough_row *rough, int j) {
  cbig *v = vector_of(self, j);
  self->twist = 0;
  for (int i = 0; i < self->n; i++) {
    v[i] = cbig_real(BIG_ZERO);
    if (cabs(rough[i].of[0] - self->roots[j]) < cabs(rough[self->twist].of[0] - self->roots[j]))
      self->twist = i;
  }
  for (int other = self->first; other < j; other++)
    if (are_clustered(self, other, j))
      v[(self->twist + 1) % self->n].re = kt_big(0.5);
  v[self->twist].re = kt_big(1);
  keep_apart(self, j);
}

/* False if it does not converge. */
static bool refine(solver *self, int j, cbig *value) {
  int n = self->n;
  cbig *v = vector_of(self, j);
  *value = (cbig){kt_big(creal(self->roots[j])), kt_big(cimag(self->roots[j]))};
  double last = INFINITY;
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    double before = kt_cbig_abs(v[largest_of(n, v)]);
    memcpy(self->right_side, v, (size_t)n * sizeof *v);
    factorise(self, *value);
    solve(self, v);
    keep_apart(self, j);
    self->twist = largest_of(n, v);
    double residual = before / kt_cbig_abs(v[self->twist]) / self->size;
    cbig inverse = kt_cbig_inverse(dot(n, v, v)), scale = kt_cbig_sqrt(inverse);
    /* The Rayleigh quotient of a poor vector would lead to another value. */
    if (residual <= CLUSTERED)
      *value = cbig_add(*value, kt_cbig_mul(dot(n, v, self->right_side), inverse));
    for (int i = 0; i < n; i++)
      v[i] = kt_cbig_mul(scale, v[i]);
    if (residual <= self->converged)
      return true;
    /* Midway between two values the iteration would swing for ever. */
    bool stalled = residual > last / 2 && residual <= CLUSTERED;
    if (stalled)
      *value = cbig_add(*value,
                        cbig_scale(kt_big(residual * self->size / 2), kt_cbig_phase(kt_big(pass))));
    last = stalled ? INFINITY : residual;
  }
  return false;
}

static kt_status find_values(solver *self, rough_row *rough, double complex *roots, cbig *values) {
  int n = self->n;
  for (int i = 0; i < n; i++)
    for (int d = 0; d <= self->band && i + d < n; d++)
      rough[i].of[d] =
          kt_big_double(self->rows[i].of[d].re) + I * kt_big_double(self->rows[i].of[d].im);
  self->size = fmax(estimate(n, rough, roots), 1e-30);
  self->roots = roots;
  cbig trace = cbig_real(BIG_ZERO);
  bool converged = true;
  for (int j = self->first; j < self->end && converged; j++) {
    start_vector(self, rough, j);
    cbig *value = &values[j - self->first];
    converged = refine(self, j, value);
    trace = cbig_add(trace, cbig_sub(*value, self->rows[j].of[0]));
  }
  /* A value that was missed, or found twice, shows in the trace. */
  if (!converged || (self->end - self->first == n &&
                     !(kt_cbig_abs(trace) <= fmax(COMPLETE, self->converged) * self->size)))
    return KT_FAIL(
        KT_ERROR_DIVERGED,
        "an eigenproblem of size %d did not converge; change the step or use fewer modes", n);
  return KT_OK;
}

static kt_status run_solver(solver self, cbig *values) {
  size_t n = (size_t)self.n;
  rough_row *rough = NULL;
  double complex *roots = NULL;
  kt_status status = KT_NEW(rough, n);
  KT_THEN(status, KT_NEW(roots, 2 * n));
  KT_THEN(status, KT_NEW(self.factors, n));
  KT_THEN(status, KT_NEW(self.right_side, n));
  KT_THEN(status, find_values(&self, rough, roots, values));
  kt_dealloc(self.right_side);
  kt_dealloc(self.factors);
  kt_dealloc(roots);
  kt_dealloc(rough);
  return status;
}

kt_status kt_eigen_banded(int n, int band, const kt_band_row *rows, cbig *values, cbig *vectors) {
  return run_solver(
      (solver){
          .n = n, .band = band, .end = n, .converged = CONVERGED, .rows = rows, .vectors = vectors},
      values);
}

/* A Rayleigh quotient has twice the digits of its vector, less those of the gap to the next value.
 */
kt_status kt_eigen_value(int n, int band, const kt_band_row *rows, int index, double digits,
                         cbig *value, cbig *vector) {
  return run_solver((solver){.n = n,
                             .band = band,
                             .first = index,
                             .end = index + 1,
                             .converged = sqrt(CLUSTERED * pow(10, -digits)),
                             .rows = rows,
                             .vectors = vector},
                    value);
}
