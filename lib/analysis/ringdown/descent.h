/* Nonlinear least squares in the frequencies, by GSL's Levenberg-Marquardt method. */
#ifndef KT_ANALYSIS_RINGDOWN_DESCENT_H
#define KT_ANALYSIS_RINGDOWN_DESCENT_H

#include "analysis/ringdown/projection.h"

/* Leaves in `fit` the best frequencies that it finds from `start`, with their residuals. Gives
 * KT_STOPPED once the budget of the samples is spent. */
kt_status kt_descend(kt_projection *fit, const kt_segment *segment, const kt_terms *start);

#endif
