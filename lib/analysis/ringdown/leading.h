/* A fit of the few leading terms, for signals whose errors are smooth. */
#ifndef KT_ANALYSIS_RINGDOWN_LEADING_H
#define KT_ANALYSIS_RINGDOWN_LEADING_H

#include "analysis/ringdown/projection.h"

/* A real signal has twice as many. */
enum { KT_LEADING_TERMS = 8 };

/* Leaves them in `fit`, with their residuals. */
kt_status kt_search_leading(kt_projection *fit, const kt_segment *segment);

#endif
