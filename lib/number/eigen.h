/* Eigensystems of complex symmetric band matrices, to the precision of big. */
#ifndef KT_NUMBER_EIGEN_H
#define KT_NUMBER_EIGEN_H

#include "number/big.h"

enum { KT_MAX_BAND = 2 };

/* The diagonal entry of a row, and then those to its right. */
typedef struct {
  cbig of[KT_MAX_BAND + 1];
} kt_band_row;

/* Row j of `vectors` belongs to values[j] and has v^T v = 1. Each component is accurate relative to
 * itself, however small. Values are in order of real part. */
kt_status kt_eigen_banded(int n, int band, const kt_band_row *rows, cbig *values, cbig *vectors);

/* Only values[index], to so many digits of the size of the matrix, and its vector to half as many.
 */
kt_status kt_eigen_value(int n, int band, const kt_band_row *rows, int index, double digits,
                         cbig *value, cbig *vector);

#endif
