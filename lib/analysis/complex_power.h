/* Tails with a complex exponent, as those of an extremal hole have. */
#ifndef KT_ANALYSIS_COMPLEX_POWER_H
#define KT_ANALYSIS_COMPLEX_POWER_H

#include "analysis/tail.h"

/* Fits signal ~ amplitude T^-(exponent + i exponent_im) to the samples from `earliest` on. They are
 * even in ln T but for the last, and the check has the same times. */
kt_status kt_complex_power_fit(const kt_signal *signal, const kt_signal *check, double earliest,
                               kt_tail *tail);

#endif
