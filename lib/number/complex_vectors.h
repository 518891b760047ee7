/* The two operations on vectors of complex doubles that take most of a fit's time. Every
 * instruction set gives the same bits. */
#ifndef KT_NUMBER_COMPLEX_VECTORS_H
#define KT_NUMBER_COMPLEX_VECTORS_H

#include <complex.h>
#include <stddef.h>

typedef struct {
  /* The sum of conj(a) b. */
  double complex (*overlap)(const double complex *a, const double complex *b, size_t n);
  /* b -= factor a. */
  void (*subtract)(double complex factor, const double complex *a, double complex *b, size_t n);
} kt_complex_kernels;

/* The fastest that the processor runs. */
const kt_complex_kernels *kt_complex_vectors(void);

#endif
