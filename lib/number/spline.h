/* Splines that follow samples as closely as asked, with no more knots than that takes. */
#ifndef KT_NUMBER_SPLINE_H
#define KT_NUMBER_SPLINE_H

#include <kerrtail/status.h>

enum { KT_SPLINE_COLUMNS = 4, KT_SPLINE_MAX_DEGREE = 11 };

/* Several functions sampled at the same increasing x. */
typedef struct {
  size_t count;
  const double *x, *y[KT_SPLINE_COLUMNS];
  const double *share; /* Of the slack, for each sample: its error beside the others'. */
} kt_spline_samples;

typedef struct {
  int degree;
  size_t spans;
  double *knots;                             /* Both ends are there degree + 1 times. */
  double (*coefficients)[KT_SPLINE_COLUMNS]; /* Of the spans + degree B-splines. */
  size_t thinnest;                           /* The fewest intervals between samples in a span. */
} kt_spline;

/* Fits by least squares, and halves the spans in which a column misses a sample by more than its
 * share of `slack`. With no slack it interpolates. `degree` is odd, or one less than the number of
 * samples. After a failure the caller still calls kt_spline_free(). */
kt_status kt_spline_fit(const kt_spline_samples *samples, int degree,
                        const double slack[KT_SPLINE_COLUMNS], kt_spline *spline);
void kt_spline_free(kt_spline *spline);

void kt_spline_value(const kt_spline *spline, double x, double y[KT_SPLINE_COLUMNS]);

#endif
