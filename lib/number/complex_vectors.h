/* The operations on vectors of complex doubles that take most of the time of a fit, and of a moving
 * source. Every instruction set gives the same bits. */
#ifndef KT_NUMBER_COMPLEX_VECTORS_H
#define KT_NUMBER_COMPLEX_VECTORS_H

#include <complex.h>
#include <stddef.h>

typedef struct {
  /* The sum of conj(a) b. */
  double complex (*overlap)(const double complex *a, const double complex *b, size_t n);
  /* b -= factor a. */
  void (*subtract)(double complex factor, const double complex *a, double complex *b, size_t n);
  /* sums[row][column] += a[term][row] b[term][column], over the terms. Columns are the real and
   * imaginary parts, padded. */
  void (*add_products)(const double *a, const double *b, size_t terms, size_t rows, size_t columns,
                       double *sums);
} kt_complex_kernels;

static inline size_t kt_padded_columns(size_t columns) { return (columns + 3) / 4 * 4; }

/* The fastest that the processor runs. */
const kt_complex_kernels *kt_complex_vectors(void);

#endif
