/* How far each term of a fit can be trusted. */
#ifndef KT_ANALYSIS_RINGDOWN_UNCERTAINTY_H
#define KT_ANALYSIS_RINGDOWN_UNCERTAINTY_H

#include "analysis/ringdown/projection.h"

/* In the units of the segment. */
typedef struct {
  double complex omega;
  double error;
  double check_error; /* The part of it that is due to the second resolution. */
  double resolution;  /* Two equal terms that are closer than this would have been taken for it. */
  double noise;       /* Times a deviation for unit variance, it gives an error. */
  bool degenerate;    /* It is among terms that stand in for something that has no modes. */
  bool slips;         /* Its cycles in a gap cannot be counted. */
  bool blended;       /* There is a sign that it is two. */
  struct {
    double complex value; /* At t = 0. */
    double error;
  } amplitudes[KT_MOST_CHANNELS];
} kt_estimate;

typedef kt_status kt_searcher(kt_projection *fit, const kt_segment *segment);

/* Gives one for each term of `fit`, which `search` has found. `check` is aligned with the fit's
 * segment, or NULL. */
kt_status kt_estimate_terms(const kt_projection *fit, kt_searcher *search, const kt_segment *check,
                            kt_estimate *estimates);

#endif
