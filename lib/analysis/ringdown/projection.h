/* Variable projection (Golub and Pereyra): for given frequencies the amplitudes are linear, and are
 * solved for. What is left is a small problem in the frequencies, with Kaufman's Jacobian. */
#ifndef KT_ANALYSIS_RINGDOWN_PROJECTION_H
#define KT_ANALYSIS_RINGDOWN_PROJECTION_H

#include "analysis/ringdown/segment.h"
#include "analysis/ringdown/triangle.h"

/* What to fit beside the terms and their change with omega. */
typedef struct {
  bool has_guard;
  double complex guard; /* One more term, whose frequency is fixed. */
  bool bends;           /* t^2 times each term: the first sign that it is two. */
} kt_extras;

/* A workspace, and its latest fit. Residuals and norms are weighted, and sum over the channels. */
typedef struct {
  kt_segment segment;
  kt_terms terms;
  kt_extras extras;
  double misfit;             /* The squared norm of the residuals. */
  double complex *residuals; /* [sample][channel], once they have been found. */

  /* For a change d of the frequencies, and then of their spreads, the squared norm is |side - U
   * d|^2 + rest. */
  kt_triangle change;

  /* Columns are divided by exp(peak), and `amplitudes` multiplied. */
  double peaks[KT_MOST_TERMS + 1];
  double complex amplitudes[KT_MOST_CHANNELS][KT_MOST_TERMS + 1];
  kt_triangle columns;
  double complex *block;
} kt_projection;

/* Large enough for any fit of this segment or a part of it. */
kt_status kt_projection_create(const kt_segment *segment, kt_projection **projection);
void kt_projection_free(kt_projection *projection);

/* In multiplications, for each sample. A fit has two columns for each term, and one for each
 * channel. */
double kt_projection_cost(size_t columns);

void kt_project(kt_projection *fit, const kt_segment *segment, const kt_terms *terms,
                kt_extras extras);

/* The term with its amplitude in a channel, at a time and without its weight. */
double complex kt_projection_term(const kt_projection *fit, size_t term, size_t channel, double t);

void kt_projection_find_residuals(kt_projection *fit);

/* The norm of a term, by itself. */
double kt_projection_term_norm(const kt_projection *fit, size_t term);

/* Standard deviations for a noise of unit variance: of a frequency, and of its term at t = 0,
 * together with `partner` if that is another. */
double kt_projection_omega_deviation(const kt_projection *fit, size_t term);
double kt_projection_amplitude_deviation(const kt_projection *fit, size_t term, size_t partner,
                                         size_t channel);

/* That of a term where it is largest, if all the frequencies are given. */
double kt_projection_peak_deviation(const kt_projection *fit, size_t term);

/* That of the frequency, over its linewidth. */
double kt_projection_looseness(const kt_projection *fit, size_t term);

/* The step to the best frequencies, if the problem were linear. */
void kt_projection_step(const kt_projection *fit, double complex step[KT_MOST_TERMS]);

/* If a term is really several, the variance of their frequencies, weighted by their amplitudes. */
typedef struct {
  double complex variance;
  double deviation; /* For a noise of unit variance. */
} kt_spread;

/* Needs a fit with bends. */
kt_spread kt_projection_spread(const kt_projection *fit, size_t term);

#endif
