/* A starting value for one more term, at any spacing and however noisy the samples. */
#ifndef KT_ANALYSIS_RINGDOWN_PERIODOGRAM_H
#define KT_ANALYSIS_RINGDOWN_PERIODOGRAM_H

#include "analysis/ringdown/projection.h"

/* The frequency of the term that matches the residuals of the first channel best. */
kt_status kt_periodogram_peak(const kt_projection *fit, double complex *omega);

#endif
