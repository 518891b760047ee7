/* Finds how many terms a signal has, and which. */
#ifndef KT_ANALYSIS_RINGDOWN_SEARCH_H
#define KT_ANALYSIS_RINGDOWN_SEARCH_H

#include "analysis/ringdown/projection.h"

/* Leaves in `fit` the terms that the samples give evidence for, with their residuals. */
kt_status kt_search(kt_projection *fit, const kt_segment *segment);

/* The same, and finds the weights too. It also tries a guess, which may be empty. */
kt_status kt_search_and_weigh(kt_projection *fit, kt_segment *segment, const kt_terms *guess);

#endif
