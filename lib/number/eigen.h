/* Eigensystems of complex symmetric tridiagonal matrices, to the precision of big. */
#ifndef KT_NUMBER_EIGEN_H
#define KT_NUMBER_EIGEN_H

#include "number/big.h"

/* off[i] couples rows i and i + 1. Row j of `vectors` belongs to values[j] and has v^T v = 1. Each
 * component is accurate relative to itself, however small. Values are in order of real part. */
kt_status kt_eigen_tridiagonal(int n, const cbig *diagonal, const cbig *off, cbig *values,
                               cbig *vectors);

#endif
