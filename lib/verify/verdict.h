/* Judges the decay of a signal, with all else that its evolution has recorded. */
#ifndef KT_VERIFY_VERDICT_H
#define KT_VERIFY_VERDICT_H

#include "analysis/tail.h"
#include "evolution/meter.h"

/* One signal, judged without the others. Starts as zero. */
typedef struct {
  kt_tail tail;
  int attempt; /* The latest that has looked at it, from 1. */
} kt_kept_fit;

/* What the attempts have shown of one data set. A steep mode may be lost in noise before the mode
 * that drives it has settled, so each keeps its last clean fit. */
typedef struct {
  const kt_pair *pair; /* The latest attempt, */
  int attempt;
  size_t set; /* and the place of the set in it. */
  size_t modes;
  kt_kept_fit *fits; /* [radius][mode] */
} kt_evidence;

/* Fits one signal, and withholds `settled` where the physics shows that the plateau cannot last.
 * The last radius of the passes is the reference for all finite radii. */
kt_status kt_evidence_judge(const kt_evidence *evidence, size_t radius, int mode, kt_tail *tail);

/* No further attempt could then settle it. */
bool kt_pair_is_zero(const kt_pair *pair, size_t set, size_t radius, int mode);

/* The time from which a mode is resolved: the ringing, which a run for tails only damps, has died
 * in nature and in both passes. Infinite if that never happens. */
double kt_pair_resolved_time(const kt_pair *pair, size_t radius, int mode);

#endif
