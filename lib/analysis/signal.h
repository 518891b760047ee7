/* Signals inside the library. */
#ifndef KT_ANALYSIS_SIGNAL_H
#define KT_ANALYSIS_SIGNAL_H

#include "support/memory.h"

#include <complex.h>
#include <kerrtail/signal.h>

struct kt_signal {
  size_t count;
  double *T;
  double complex *value, *rate; /* The rate may be NULL. */
  double noise;
};

double kt_signal_index_at(const kt_signal *signal, size_t i);

/* The samples from T = start to end, give or take rounding: the first, and how many. */
size_t kt_signal_window(const kt_signal *signal, double start, double end, size_t *count);

#endif
