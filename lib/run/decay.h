/* Measures decay exponents, and repeats with more time, digits or nodes until they settle. */
#ifndef KT_RUN_DECAY_H
#define KT_RUN_DECAY_H

#include "run/run.h"

/* What to measure. Every data set is measured in the same modes, or fluxes, at the same radii. */
typedef struct {
  kt_observable observed;
  kt_data *const *data;
  size_t sets;
  kt_outputs outputs; /* For fluxes, `l` lists the quantities. */
  double until;       /* Or KT_AUTO. */
  kt_tail *tails;     /* Out: [set][l][radius]. */
} kt_decay;

/* Adds to `table` the settings of the last attempt, and with `history` the part of
 * that name. */
kt_status kt_decay_measure(kt_run *run, const kt_decay *decay, bool history, kt_result *table);

/* The radius that stands for all finite R: the first to reach their common exponent. */
double kt_decay_reference_radius(const kt_run *run);

#endif
