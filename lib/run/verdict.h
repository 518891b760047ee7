/* Judges the decay of a signal, with all else that its evolution has recorded. */
#ifndef KT_RUN_VERDICT_H
#define KT_RUN_VERDICT_H

#include "analysis/tail.h"
#include "run/pass.h"

/* Fits one signal, and withholds `settled` where the physics shows that the plateau cannot last.
 * The last radius of the passes is the reference for all finite radii. */
kt_status kt_pair_judge(const kt_pair *pair, size_t set, size_t radius, int mode, kt_tail *tail);

/* True if no further attempt could settle the signal: it is zero, or rings for ever. */
bool kt_pair_never_settles(const kt_pair *pair, size_t set, size_t radius, int mode);

/* The time from which a mode is resolved: the ringing, which a run for tails only damps, has died
 * in nature and in both passes. Infinite if that never happens. */
double kt_pair_resolved_time(const kt_pair *pair, size_t radius, int mode);

#endif
