/* Measures decay exponents, and repeats with more time, digits or nodes until they settle. */
#ifndef KT_RUN_DECAY_H
#define KT_RUN_DECAY_H

#include "run/pass.h"

/* What to measure. Every data set is measured in the same modes, or fluxes, at the same radii. */
typedef struct {
  kt_record_kind kind;
  kt_data *const *data;
  size_t sets;
  kt_outputs outputs; /* For fluxes, `l` lists the quantities. */
  double until;       /* Or KT_AUTO. */
  kt_tail *tails;     /* Out: [set][l][radius]. */
} kt_decay;

/* Adds to `table` the settings of the last round, and with `history` the part of
 * that name. */
kt_status kt_decay_measure(kt_run *run, const kt_decay *decay, bool history, kt_result *table);

/* The radius that stands for all finite R: the first to reach their common exponent. */
double kt_decay_reference_radius(const kt_run *run);

/* One round: a pass and its check. The reference radius is the last of the pass. */
typedef struct {
  const kt_run *run;
  kt_pass pass;
  const kt_record *result, *check;
} kt_round;

/* Fits one signal, and withholds `settled` where the physics shows that the plateau cannot last. */
kt_status kt_round_judge(const kt_round *round, size_t set, size_t radius, int mode, kt_tail *tail);

/* True if no further round could settle the signal: it is zero, or rings for ever. */
bool kt_round_is_hopeless(const kt_round *round, size_t set, size_t radius, int mode);

/* The time from which a mode is resolved: the ringing, which a run for tails only damps, has died
 * in nature and in both passes. Infinite if that never happens. */
double kt_round_resolved_time(const kt_round *round, size_t radius, int mode);

#endif
