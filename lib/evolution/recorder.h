/* Fills in the record of a pass from its evolution. */
#ifndef KT_EVOLUTION_RECORDER_H
#define KT_EVOLUTION_RECORDER_H

#include "evolution/meter.h"
#include "evolution/tracer.h"
#include "flux/flux.h"
#include "flux/radiation.h"

typedef struct kt_recorder {
  const kt_pass *pass;
  kt_stepper *stepper;
  kt_flux *flux; /* The meter may attach one of these. */
  kt_balance *balance;
  kt_monitor_callback monitor; /* Called after each step, when all before it is recorded. */
  void *user;
  kt_probe *probes;  /* The radii, and then those of the slices. */
  kt_scalar *sample; /* One for each row of a state. */
  kt_tracer tracer;
  kt_radiation *radiation;
} kt_recorder;

/* Frees the stepper and the balance too. */
void kt_recorder_free(kt_recorder *recorder);

/* Evolves to the pass's last time, or to KT_STOPPED if the monitor says so. */
kt_status kt_recorder_run(kt_recorder *recorder);

#endif
