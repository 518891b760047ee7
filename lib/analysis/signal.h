/* Signals inside the library. */
#ifndef KT_ANALYSIS_SIGNAL_H
#define KT_ANALYSIS_SIGNAL_H

#include "support/memory.h"
#include "support/provenance.h"

#include "analysis/thresholds.h"

#include <complex.h>
#include <kerrtail/signal.h>

typedef struct {
  kt_provenance table;
  double origin; /* What has been subtracted from the times. */
} kt_signal_source;

struct kt_signal {
  size_t count;
  double *T;
  double complex *value, *rate; /* The rate may be NULL. */
  double noise;
  double epoch; /* Messages add it to the times, to be on the caller's clock. */
  kt_signal_source source;
};

/* For a fit to keep: those of a signal and of its check, which may be NULL. */
kt_status kt_signal_copy_sources(const kt_signal *signal, const kt_signal *check,
                                 kt_signal_source **sources);

/* The slopes in ln T of ln |signal|, and of its phase. */
double kt_signal_index_at(const kt_signal *signal, size_t i);
double kt_signal_turning_at(const kt_signal *signal, size_t i);

/* The samples from T = start to end, give or take rounding: the first, and how many. */
size_t kt_signal_window(const kt_signal *signal, double start, double end, size_t *count);

#endif
