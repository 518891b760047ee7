#include "analysis/ringdown/triangle.h"

#include "number/complex_vectors.h"

#include <math.h>
#include <string.h>

void kt_triangle_reset(kt_triangle *triangle, size_t unknowns, size_t sides, double diagonal) {
  *triangle = (kt_triangle){unknowns, unknowns + sides, triangle->entries, 0};
  memset(triangle->entries, 0, unknowns * triangle->width * sizeof *triangle->entries);
  for (size_t k = 0; k < unknowns; k++)
    kt_triangle_row(triangle, k)[k] = diagonal;
}

/* One Householder reflection for each unknown. The diagonal stays real. */
void kt_triangle_absorb(kt_triangle *triangle, double complex *block, size_t rows) {
  const kt_complex_kernels *vectors = kt_complex_vectors();
  for (size_t k = 0; k < triangle->unknowns; k++) {
    double complex *top = kt_triangle_row(triangle, k), *column = block + k * rows;
    double old = creal(top[k]), added = creal(vectors->overlap(column, column, rows));
    if (added == 0)
      continue;
    double pivot = -copysign(sqrt(old * old + added), old), head = old - pivot;
    top[k] = pivot;
    for (size_t j = k + 1; j < triangle->width; j++) {
      double complex share =
          (head * top[j] + vectors->overlap(column, block + j * rows, rows)) / (-pivot * head);
      top[j] -= share * head;
      vectors->subtract(share, column, block + j * rows, rows);
    }
  }
  const double complex *sides = block + triangle->unknowns * rows;
  triangle->rest +=
      creal(vectors->overlap(sides, sides, (triangle->width - triangle->unknowns) * rows));
}

void kt_triangle_solve(const kt_triangle *triangle, size_t count, double complex *x) {
  for (size_t i = count; i-- > 0;) {
    const double complex *row = kt_triangle_row(triangle, i);
    for (size_t j = i + 1; j < count; j++)
      x[i] -= row[j] * x[j];
    x[i] /= creal(row[i]);
  }
}

void kt_triangle_solve_left(const kt_triangle *triangle, size_t count, double complex *x) {
  const kt_complex_kernels *vectors = kt_complex_vectors();
  for (size_t i = 0; i < count; i++) {
    const double complex *row = kt_triangle_row(triangle, i);
    x[i] /= creal(row[i]);
    vectors->subtract(x[i], row + i + 1, x + i + 1, count - i - 1);
  }
}
