/* Rayleigh quotient iteration on the band matrix of spherical harmonics. It is complex symmetric,
 * so the quotient takes no conjugates. */
#include "quasinormal/spheroidal.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The parts fall by a factor of about c / 2l each, once l is above c. */
enum { GUARDS = 16, GUARDS_PER_C = 2, MOST_ITERATIONS = 12 };

/* A row has two entries on either side of the diagonal, and two more once it has been exchanged. */
enum { BAND = 2, WIDTH = 2 * BAND + 1 };

typedef double complex band_row[WIDTH];

static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

static double complex inverse_of(double complex z) {
  return conj(z) / (creal(z) * creal(z) + cimag(z) * cimag(z));
}

/* Each row starts at its first entry that is not zero. */
static void fill(const kt_ladder *ladder, double complex c, double complex shift, int count,
                 band_row *rows) {
  memset(rows, 0, (size_t)count * sizeof *rows);
  for (int k = 0; k < count; k++) {
    double complex entries[BAND + 1];
    kt_ladder_row(ladder, c, k, entries);
    entries[0] -= shift;
    for (int d = 0; d <= BAND && k + d < count; d++)
      rows[k][KT_MIN(k, BAND) + d] = rows[k + d][KT_MIN(k + d, BAND) - d] = entries[d];
  }
}

static void exchange(double complex *a, double complex *b, int count) {
  for (int i = 0; i < count; i++) {
    double complex kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

/* Gaussian elimination with partial pivoting. */
static void solve(band_row *rows, int count, double complex *x) {
  for (int k = 0; k < count; k++) {
    int end = KT_MIN(k + BAND + 1, count), pivot = k;
    for (int i = k + 1; i < end; i++)
      pivot = size_of(rows[i][0]) > size_of(rows[pivot][0]) ? i : pivot;
    exchange(rows[k], rows[pivot], WIDTH);
    exchange(x + k, x + pivot, 1);
    rows[k][0] = inverse_of(
        size_of(rows[k][0]) > DBL_EPSILON * DBL_EPSILON ? rows[k][0] : DBL_EPSILON * DBL_EPSILON);
    for (int i = k + 1; i < end; i++) {
      double complex factor = rows[i][0] * rows[k][0];
      for (int j = 1; j < WIDTH; j++)
        rows[i][j - 1] = rows[i][j] - factor * rows[k][j];
      rows[i][WIDTH - 1] = 0;
      x[i] -= factor * x[k];
    }
  }
  for (int k = count; k-- > 0;) {
    for (int j = 1; j < WIDTH && k + j < count; j++)
      x[k] -= rows[k][j] * x[k + j];
    x[k] *= rows[k][0];
  }
}

void kt_spheroidal_start(const kt_ladder *ladder, int l, kt_spheroidal *harmonic) {
  *harmonic = (kt_spheroidal){.E = l * (l + 1), .count = l - ladder->l_min + 1};
  harmonic->parts[l - ladder->l_min] = 1;
}

bool kt_spheroidal_follow(const kt_ladder *ladder, int l, double complex c,
                          kt_spheroidal *harmonic) {
  band_row rows[KT_MOST_PARTS_OF_HARMONIC];
  double complex next[KT_MOST_PARTS_OF_HARMONIC], *parts = harmonic->parts;
  int wanted = l - ladder->l_min + GUARDS + GUARDS_PER_C * (int)fmin(ceil(cabs(c)), KT_MAX_L),
      count = harmonic->count = KT_MAX(harmonic->count, KT_MIN(wanted, KT_MOST_PARTS_OF_HARMONIC));
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double complex along = 0, square = 0;
    double norm = 0;
    fill(ladder, c, harmonic->E, count, rows);
    memcpy(next, parts, (size_t)count * sizeof *parts);
    solve(rows, count, next);
    for (int k = 0; k < count; k++) {
      along += next[k] * parts[k];
      square += next[k] * next[k];
      norm += creal(next[k] * conj(next[k]));
    }
    for (int k = 0; k < count; k++)
      parts[k] = next[k] / sqrt(norm);
    harmonic->E += along / square;
    /* The error that is left is of second order in that of the vector. */
    if (1 / sqrt(norm) < sqrt(DBL_EPSILON))
      return true;
  }
  return false;
}
