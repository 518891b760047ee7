/* A fit costs its samples times the square of its terms. Many terms are found only in a clean or
 * smooth signal, which a part of the samples fixes as well as all do. */
#ifndef KT_ANALYSIS_RINGDOWN_THINNING_H
#define KT_ANALYSIS_RINGDOWN_THINNING_H

#include "analysis/ringdown/segment.h"

/* Copies at most `count` samples, with the first and the last. `whole` must outlive the copy. Free
 * that after a failure too. */
kt_status kt_thin(const kt_segment *whole, size_t count, kt_segment *thin);

/* A view of all the samples within the times of `thin`, which get its weights. */
kt_segment kt_unthinned(const kt_segment *thin);

#endif
