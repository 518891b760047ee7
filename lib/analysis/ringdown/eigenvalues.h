/* Eigenvalues of a small complex matrix. */
#ifndef KT_ANALYSIS_RINGDOWN_EIGENVALUES_H
#define KT_ANALYSIS_RINGDOWN_EIGENVALUES_H

#include <complex.h>
#include <kerrtail/status.h>

/* Overwrites the matrix, which is n by n. An eigenvalue that does not converge is given as zero. */
kt_status kt_eigenvalues(double complex *matrix, size_t n, double complex *values);

#endif
