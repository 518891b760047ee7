/* The energy and angular momentum that a stepper's source puts into a slice. */
#ifndef KT_FLUX_WORK_H
#define KT_FLUX_WORK_H

#include "flux/slice.h"

typedef struct {
  const kt_slice *slice;
  big R1, R2;
  kt_forces forces;
  kt_scalar *S; /* One for each component. */
  /* For M = 1: up to the stepper's anchor, and from there to the time shown. */
  kt_scalar kept[KT_QUANTITIES], side[KT_QUANTITIES];
  bool lost; /* The source has failed for a step that was taken. */
} kt_work;

/* The caller frees it, after a failure too. */
kt_status kt_work_create(const kt_slice *slice, const kt_state *layout, double R1, double R2,
                         kt_work **work);
void kt_work_free(kt_work *work);

/* Integrates over the step that one of the stepper's states has just taken, into `side`. */
void kt_work_integrate(kt_work *work, kt_stepper *stepper, int state,
                       const kt_integrand *integrand);

#endif
