/* Fluxes and balances inside the library. */
#ifndef KT_FLUX_FLUX_H
#define KT_FLUX_FLUX_H

#include "flux/radiation.h"
#include "flux/work.h"

/* Every hook of a stepper is the `hook` of a flux. */
struct kt_flux {
  kt_references references;
  kt_hook hook;
  kt_stepper *stepper;
  kt_balance *balance; /* The balance that this flux is a side of, or NULL. */
  int state;
  double R;
  kt_probe probe;
  kt_flux_factors factors;
  kt_integrand integrand;
  kt_radiation *radiation; /* In the place of Appendix B, for a spin weight; or NULL. */
  /* For M = 1: up to the stepper's anchor, and from there to the time shown. */
  kt_scalar kept[KT_QUANTITIES], side[KT_QUANTITIES];
};

struct kt_balance {
  kt_references references;
  kt_flux *inner, *outer;
  kt_slice *slice;
  kt_work *work; /* NULL unless it is counted. The inner flux keeps it up. */
  kt_scalar initial[KT_QUANTITIES];
};

static inline kt_flux *kt_flux_of(kt_hook *hook) {
  return (kt_flux *)((char *)hook - offsetof(kt_flux, hook));
}

/* These attach to a stepper without opening the budget, for a checkpoint to fill it in. */
kt_status kt_flux_attach(kt_stepper *stepper, const kt_state *state, double R, kt_flux **flux);
kt_status kt_balance_attach(kt_stepper *stepper, const kt_state *state, double R1, double R2,
                            kt_balance **balance);

kt_status kt_balance_attach_work(kt_balance *balance);

/* What the budget fails to close by, in the caller's units. */
double kt_balance_defect(kt_balance *balance, kt_quantity quantity);

/* Starts the integral from the time shown, once the stepper has replayed its side step. */
void kt_flux_open(kt_flux *flux);

/* For M = 1. */
big kt_flux_total(const kt_flux *flux, kt_quantity quantity);

#endif
