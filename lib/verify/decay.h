/* Searches for decay exponents side by side, each followed by its twin if it needs one. */
#ifndef KT_VERIFY_DECAY_H
#define KT_VERIFY_DECAY_H

#include "run/observable.h"
#include "verify/small_spin.h"

enum { KT_MOST_SEARCHES = 3 };

/* The first member of the state of an observable that has KT_BY_DECAY. */
typedef struct {
  const kt_request *request;
  size_t count;
  kt_search searches[KT_MOST_SEARCHES];
  kt_twin twins[KT_MOST_SEARCHES];
} kt_decay;

/* Adds a search of these data sets, up to the request's `until`. */
kt_status kt_decay_add(kt_decay *self, const kt_request *request, const kt_meter *meter,
                       kt_data *const *data, size_t sets, kt_outputs outputs);

kt_status kt_decay_plan(void *state, kt_jobs *jobs);
kt_status kt_decay_compare(void *state);
kt_status kt_decay_refine(void *state);
void kt_decay_close(void *state);

#define KT_BY_DECAY .plan = kt_decay_plan, .compare = kt_decay_compare, .refine = kt_decay_refine

/* Adds the settings of the longest search. */
void kt_decay_describe(const kt_decay *self, kt_result *table);

#endif
