/* Whether a power index keeps changing in a way that no series in 1/T explains. */
#ifndef KT_ANALYSIS_CREEP_H
#define KT_ANALYSIS_CREEP_H

#include "analysis/signal.h"

/* Gives that change for each e-fold of T, or 0 if the samples show none. A factor (ln T)^k has
 * -k / (ln T)^2. `check` may be NULL. */
kt_status kt_creep(const kt_signal *signal, const kt_signal *check, double *creep);

#endif
