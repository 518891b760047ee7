/* Measures decay exponents, and repeats with more time, digits or nodes until they settle. */
#ifndef KT_VERIFY_SEARCH_H
#define KT_VERIFY_SEARCH_H

#include "run/run.h"

/* What to measure. The data sets are evolved together, and each is measured in the same modes, or
 * fluxes, at the same radii. */
typedef struct {
  kt_observable observed;
  kt_data *const *data;
  size_t sets;
  kt_outputs outputs;          /* For fluxes, `l` lists the quantities. */
  kt_tail *tails;              /* Out: [set][l][radius]. */
  const kt_equation *stand_in; /* Unless NULL: this one, and none of the run's numerical options. */
} kt_decay;

enum { KT_MOST_DECAYS = 8 };

/* Measures `count` of them side by side, up to `until` or KT_AUTO. Adds to `table`, if any, the
 * settings of the longest run, and with `history` that part of it. */
kt_status kt_decay_measure(kt_run *run, const kt_decay *decays, size_t count, double until,
                           bool history, kt_result *table);

/* The radius that stands for all finite R: the first to reach their common exponent. */
double kt_decay_reference_radius(const kt_background *background, int s);

#endif
