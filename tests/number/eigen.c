#include "number/eigen.h"
#include "harness.h"

enum { MOST = 40 };

static cbig big_of(double complex z) { return (cbig){kt_big(creal(z)), kt_big(cimag(z))}; }

/* The vectors are orthonormal, and each component solves its row to its own digits. */
static void expect_eigensystem(int n, int band, const kt_band_row *rows) {
  static cbig values[MOST], vectors[MOST * MOST];
  OK(kt_eigen_banded(n, band, rows, values, vectors));
  cbig alone;
  cbig *vector = calloc((size_t)n, sizeof *vector);
  OK(kt_eigen_value(n, band, rows, 0, 40, &alone, vector));
  free(vector);
  AT_MOST(kt_cbig_abs(cbig_sub(alone, values[0])), 1e-36);
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) {
      cbig residual = kt_cbig_mul(values[j], vectors[j * n + i]), overlap = big_of(-(i == j));
      double size = kt_cbig_abs(residual);
      for (int k = 0; k < n; k++) {
        overlap = cbig_add(overlap, kt_cbig_mul(vectors[i * n + k], vectors[j * n + k]));
        if (abs(i - k) > band)
          continue;
        cbig term = kt_cbig_mul(rows[i < k ? i : k].of[abs(i - k)], vectors[j * n + k]);
        residual = cbig_sub(residual, term);
        size += kt_cbig_abs(term);
      }
      AT_MOST(kt_cbig_abs(residual), 1e-75 * size);
      AT_MOST(kt_cbig_abs(overlap), 1e-75);
    }
}

TESTS(eigenvectors_of_weakly_and_strongly_coupled_rows, 24) {
  static const double couplings[] = {0, 1e-9, 3, 1e4};
  seed(_i);
  int n = _i < 4 ? 1 + _i : (int)uniform(5, 20), band = 1 + _i / 4 % 2;
  kt_band_row rows[MOST];
  for (int i = 0; i < n; i++)
    for (int d = 0; d <= band; d++)
      rows[i].of[d] = big_of((d == 0 ? 1 + i * (i + 1) : 0) +
                             couplings[_i % 4] * (uniform(-1, 1) + I * uniform(-1, 1)));
  expect_eigensystem(n, band, rows);
}

/* Two wells, with a barrier between them that splits their values by less and less. */
TESTS(eigenvectors_of_values_that_almost_coincide, 4) {
  int n = 9 + 10 * _i;
  kt_band_row rows[MOST];
  for (int i = 0; i < n; i++)
    rows[i] = (kt_band_row){{big_of((3 + I) * abs(i - n / 2)), big_of(0.5), big_of(0.01 * I)}};
  expect_eigensystem(n, 2, rows);
}

/* The estimates land exactly on the diagonal, where a pivot vanishes. */
TESTS(eigenvectors_of_a_coupling_at_the_rounding_of_a_double, 12) {
  kt_band_row rows[] = {{{big_of(930.00003), big_of(1e-8 * pow(2, _i))}}, {{big_of(1056)}}};
  expect_eigensystem(2, 1, rows);
}
