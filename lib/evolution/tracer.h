/* Records modes from the collocation polynomial of the latest step, at each radius alone. */
#ifndef KT_EVOLUTION_TRACER_H
#define KT_EVOLUTION_TRACER_H

#include "evolution/pass.h"

typedef struct {
  kt_probe *probes;   /* For each radius, one for each part of its derivative. */
  kt_scalar *samples; /* Each one for each row of a state: a result, and then the parts' traces. */
  struct kt_dense_weights *weights; /* Of those traces, at a number of output times. */
} kt_tracer;

/* It starts as zero, and may be prepared again. The caller frees it, after a failure too. */
kt_status kt_tracer_prepare(kt_tracer *tracer, const kt_problem *problem, const kt_state *layout);
void kt_tracer_free(kt_tracer *tracer);

/* The times from `first` to `end`, which lie within the full step that was just taken. */
void kt_tracer_record(const kt_tracer *tracer, const kt_pass *pass, kt_stepper *stepper,
                      size_t first, size_t end);

#endif
