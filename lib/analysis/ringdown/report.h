/* What a fit tells its caller of one channel: its terms, what they leave out, and why. */
#ifndef KT_ANALYSIS_RINGDOWN_REPORT_H
#define KT_ANALYSIS_RINGDOWN_REPORT_H

#include "analysis/ringdown/ringdown.h"
#include "analysis/ringdown/selection.h"

typedef struct {
  kt_projection *fit; /* With its residuals. */
  kt_estimate estimates[KT_MOST_TERMS];
  kt_term_kind kinds[KT_MOST_TERMS];
} kt_findings;

void kt_report(const kt_findings *findings, const kt_ringdown_request *request, size_t channel,
               kt_ringdown *report);

#endif
