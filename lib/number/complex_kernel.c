/* Compiled for each instruction set, always on two complex numbers at a time. */
#include "number/complex_vectors.h"
#include "number/variant.h"

#include <string.h>

typedef double two __attribute__((vector_size(2 * sizeof(double complex))));

/* Macros, since such a vector may be too wide for the registers of a call. */
#define LOAD(to, from) memcpy(&(to), (from), sizeof(to))
#define SWAPPED(z) ((two){(z)[1], (z)[0], (z)[3], (z)[2]})

static double complex overlap(const double complex *a, const double complex *b, size_t n) {
  two like = {0}, crossed = {0}, next_like = {0}, next_crossed = {0}, x, y;
  size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    LOAD(x, a + i);
    LOAD(y, b + i);
    like += x * y;
    crossed += x * SWAPPED(y);
    LOAD(x, a + i + 2);
    LOAD(y, b + i + 2);
    next_like += x * y;
    next_crossed += x * SWAPPED(y);
  }
  like += next_like;
  crossed += next_crossed;
  double re = (like[0] + like[1]) + (like[2] + like[3]),
         im = (crossed[0] - crossed[1]) + (crossed[2] - crossed[3]);
  for (; i < n; i++) {
    re += creal(a[i]) * creal(b[i]) + cimag(a[i]) * cimag(b[i]);
    im += creal(a[i]) * cimag(b[i]) - cimag(a[i]) * creal(b[i]);
  }
  return __builtin_complex(re, im);
}

static void subtract(double complex factor, const double complex *a, double complex *b, size_t n) {
  double re = creal(factor), im = cimag(factor);
  two like = {re, re, re, re}, crossed = {-im, im, -im, im}, x, y;
  size_t i = 0;
  for (; i + 2 <= n; i += 2) {
    LOAD(x, a + i);
    LOAD(y, b + i);
    y -= like * x + crossed * SWAPPED(x);
    memcpy(b + i, &y, sizeof y);
  }
  if (i < n)
    b[i] -=
        __builtin_complex(re * creal(a[i]) - im * cimag(a[i]), re * cimag(a[i]) + im * creal(a[i]));
}

/* Four rows at a time share each load of b, and do not wait for each other. */
static void add_products(const double *a, const double *b, size_t terms, size_t rows,
                         size_t columns, double *sums) {
  enum { ROWS = 4 };
  for (size_t column = 0; column < columns; column += sizeof(two) / sizeof(double))
    for (size_t first = 0; first < rows; first += ROWS) {
      two sum[ROWS] = {{0}}, x;
      size_t count = rows - first < ROWS ? rows - first : ROWS;
      for (size_t term = 0; term < terms; term++) {
        LOAD(x, b + term * columns + column);
#pragma GCC unroll 4
        for (size_t i = 0; i < ROWS; i++)
          sum[i] += a[term * rows + first + (i < count ? i : 0)] * x;
      }
#pragma GCC unroll 4
      for (size_t i = 0; i < ROWS; i++)
        if (i < count) {
          LOAD(x, sums + (first + i) * columns + column);
          x += sum[i];
          memcpy(sums + (first + i) * columns + column, &x, sizeof x);
        }
    }
}

const kt_complex_kernels KT_VARIANT(complex_kernels) = {overlap, subtract, add_products};
