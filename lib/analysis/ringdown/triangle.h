/* Complex linear least squares in bounded memory: rows are folded into the R of a QR factorisation,
 * a block at a time. GSL's complex QR needs the whole matrix, and version 2.7. */
#ifndef KT_ANALYSIS_RINGDOWN_TRIANGLE_H
#define KT_ANALYSIS_RINGDOWN_TRIANGLE_H

#include <complex.h>
#include <stddef.h>

typedef struct {
  size_t unknowns, width;  /* The columns beyond the unknowns are right-hand sides. */
  double complex *entries; /* [unknown][column]. The caller owns them. */
  double rest;             /* The squared norm of what no unknown reaches. */
} kt_triangle;

static inline double complex *kt_triangle_row(const kt_triangle *triangle, size_t row) {
  return triangle->entries + row * triangle->width;
}

/* Starts again, with `diagonal` times the identity, which keeps the triangle regular. */
void kt_triangle_reset(kt_triangle *triangle, size_t unknowns, size_t sides, double diagonal);

/* Takes in `rows` equations, stored column by column, and overwrites them. */
void kt_triangle_absorb(kt_triangle *triangle, double complex *block, size_t rows);

/* With U the leading `count` rows and columns, these replace x by U^-1 x, and by x U^-1. */
void kt_triangle_solve(const kt_triangle *triangle, size_t count, double complex *x);
void kt_triangle_solve_left(const kt_triangle *triangle, size_t count, double complex *x);

#endif
