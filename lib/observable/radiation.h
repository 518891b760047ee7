/* The balance of a field with a spin weight: only what it radiates through scri. */
#ifndef KT_OBSERVABLE_RADIATION_H
#define KT_OBSERVABLE_RADIATION_H

#include "run/observable.h"

extern const kt_observable kt_radiation_observable;

/* The noise of a budget, relative to its size. */
double kt_budget_noise(const kt_pair *pair);

#endif
