#include "spectral/ladder.h"

#include <float.h>
#include <math.h>
#include <string.h>

void kt_ladder_make(int s, int m, kt_ladder *ladder) {
  int lowest = kt_lowest_l(s, m), sines = abs(m + s);
  ladder->s = s;
  ladder->m = m;
  ladder->l_min = lowest;
  ladder->norm = ((lowest + KT_MIN(0, m - s)) % 2 ? -1 : 1) * sqrt((2 * lowest + 1) / (4 * M_PI));
  for (int i = 0; i < KT_MIN(sines, 2 * lowest - sines); i++)
    ladder->norm *= sqrt((2.0 * lowest - i) / (i + 1));
  for (int k = 0; k < KT_MOST_RUNGS; k++) {
    double l = lowest + k, next = (l + 1) * (l + 1);
    ladder->diagonal[k] = -m * s / fmax(l * (l + 1), 1);
    ladder->above[k] = sqrt((next - m * m) * (next - s * s) / (next * (4 * next - 1)));
  }
}

void kt_ladder_harmonics(const kt_ladder *ladder, double cosine, double sine, int count,
                         double *values) {
  double large = sqrt((1 + fabs(cosine)) / 2), small = sine / (2 * large), below = 0;
  int sines = abs(ladder->m + ladder->s), cosines = 2 * ladder->l_min - sines;
  values[0] = ladder->norm * pow(cosine > 0 ? small : large, sines) *
              pow(cosine > 0 ? large : small, cosines);
  for (int k = 0; k + 1 < count; k++) {
    values[k + 1] = ((cosine - ladder->diagonal[k]) * values[k] - below) / ladder->above[k];
    below = ladder->above[k] * values[k];
  }
}

void kt_ladder_row(const kt_ladder *ladder, double complex c, int k, double complex row[3]) {
  const double *diagonal = ladder->diagonal + k, *above = ladder->above + k;
  double l = ladder->l_min + k, below = k > 0 ? above[-1] : 0;
  double complex linear = 2 * c * ladder->s, square = c * c;
  row[0] = l * (l + 1) + linear * diagonal[0] -
           square * (below * below + diagonal[0] * diagonal[0] + above[0] * above[0]);
  row[1] = above[0] * (linear - square * (diagonal[0] + diagonal[1]));
  row[2] = -square * above[0] * above[1];
}

typedef double band_row[3];

/* L D L^T of the matrix less `shift`: each row gets its pivot and its multipliers. Returns how many
 * values lie below the shift, which is how many pivots are negative. */
static int factorise(const kt_ladder *ladder, double c, double shift, int count, band_row *rows) {
  double tiny = DBL_EPSILON * DBL_EPSILON * (1 + fabs(shift)), owed[3] = {0, 0, 0};
  int negative = 0;
  for (int k = 0; k < count; k++) {
    double *row = rows[k];
    double complex entries[3];
    kt_ladder_row(ladder, c, k, entries);
    double pivot = creal(entries[0]) - shift - owed[0], next = creal(entries[1]) - owed[1],
           last = creal(entries[2]);
    row[0] = fabs(pivot) > tiny ? pivot : tiny;
    row[1] = next / row[0];
    row[2] = last / row[0];
    owed[0] = owed[2] + next * row[1];
    owed[1] = next * row[2];
    owed[2] = last * row[2];
    negative += row[0] < 0;
  }
  return negative;
}

static void solve_and_normalise(band_row *rows, int count, double *x) {
  double square = 0;
  for (int k = 0; k < count; k++)
    for (int d = 1; d <= 2 && k + d < count; d++)
      x[k + d] -= rows[k][d] * x[k];
  for (int k = count; k-- > 0;) {
    x[k] /= rows[k][0];
    for (int d = 1; d <= 2 && k + d < count; d++)
      x[k] -= rows[k][d] * x[k + d];
    square += x[k] * x[k];
  }
  for (int k = 0; k < count; k++)
    x[k] /= sqrt(square);
}

/* Bisection cannot take another value for it. One inverse iteration then gives the vector, and a
 * second makes up for a poor start. */
double kt_ladder_spheroidal(const kt_ladder *ladder, int l, double c, int count, double *parts) {
  band_row rows[KT_MOST_RUNGS];
  int index = l - ladder->l_min, s = ladder->s;
  double high = l * (l + 1.0) + 2 * fabs(c * s), low = high - 4 * fabs(c * s) - c * c;
  memset(parts, 0, (size_t)count * sizeof *parts);
  parts[index] = 1;
  while (high - low > 2 * DBL_EPSILON * (1 + fabs(high)))
    *(factorise(ladder, c, (low + high) / 2, count, rows) > index ? &high : &low) =
        (low + high) / 2;
  factorise(ladder, c, high, count, rows);
  solve_and_normalise(rows, count, parts);
  solve_and_normalise(rows, count, parts);
  return high - s * (s + 1) + c * (c - 2 * ladder->m);
}
