/* Starting values for many terms at once, by the matrix pencil method of Hua and Sarkar. */
#ifndef KT_ANALYSIS_RINGDOWN_PENCIL_H
#define KT_ANALYSIS_RINGDOWN_PENCIL_H

#include "analysis/ringdown/segment.h"

/* As many terms as stand above the noise in the even part of the segment; none if that is short. */
kt_status kt_pencil(const kt_segment *segment, kt_terms *terms);

#endif
