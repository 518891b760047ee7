/* Even samples of a signal and of its derivative fix its frequencies beyond the Nyquist frequency.
 */
#ifndef KT_ANALYSIS_RINGDOWN_ALIASES_H
#define KT_ANALYSIS_RINGDOWN_ALIASES_H

#include "analysis/ringdown/projection.h"

/* If the segment has derivatives, moves each term to the alias that they show. */
void kt_resolve_aliases(kt_projection *fit);

#endif
