/* Fills in the record of a pass from its evolution. */
#ifndef KT_RUN_RECORDER_H
#define KT_RUN_RECORDER_H

#include "flux/flux.h"
#include "run/pass.h"

typedef struct {
  const kt_pass *pass;
  kt_stepper *stepper;
  kt_balance *balance;
  kt_probe *probes; /* The radii, and then those of the slices. */
  kt_scalar *sample;
} kt_recorder;

/* For a recorder that has its pass, stepper and balance. */
kt_status kt_recorder_prepare(kt_recorder *recorder);

/* Frees the stepper and the balance too. */
void kt_recorder_free(kt_recorder *recorder);

/* Evolves to the pass's last time. After KT_STOPPED, another call goes on. */
kt_status kt_recorder_run(kt_recorder *recorder);

#endif
