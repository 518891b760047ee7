/* Linear least squares by GSL's QR, on the library's own memory. */
#ifndef KT_ANALYSIS_LEAST_SQUARES_H
#define KT_ANALYSIS_LEAST_SQUARES_H

#include "support/memory.h"

/* GSL's allocators report failure through its error handler, which aborts, so only views are used.
 */
typedef struct {
  size_t rows, columns;
  double *matrix; /* Row by row. The caller fills it. */
  double *values; /* The right-hand side. The caller fills it. */
  double *solution, *residuals, *tau;
} kt_least_squares;

/* Needs rows >= columns >= 1. */
kt_status kt_least_squares_init(kt_least_squares *problem, size_t rows, size_t columns);
void kt_least_squares_free(kt_least_squares *problem);

/* Factorises the matrix, for any number of right-hand sides. */
void kt_least_squares_factor(kt_least_squares *problem);

/* Returns the norm of the residuals. Over the last pivot, it bounds the error of the last unknown.
 */
double kt_least_squares_solve(kt_least_squares *problem);

#endif
