/* What a field with s < 0 radiates through scri, summed over modes, for M = 1. */
#ifndef KT_FLUX_RADIATION_H
#define KT_FLUX_RADIATION_H

#include "flux/integrand.h"

typedef struct kt_radiation kt_radiation;

/* Refuses s > 0, and any radius but scri. */
kt_status kt_check_radiation(int s, double R);

/* The caller frees it, after a failure too. */
kt_status kt_radiation_create(const kt_operator *op, const kt_state *layout,
                              kt_radiation **radiation);
void kt_radiation_free(kt_radiation *radiation);

/* The outward fluxes of a state. */
void kt_radiation_of_state(kt_radiation *radiation, const kt_state *state,
                           kt_scalar out[KT_QUANTITIES]);

/* For s = -2: gives the second integral in time of the modes at scri, and then the first, as the
 * rows of Psi and Psi_T. They are those that vanish at late times. */
void kt_radiation_integrals(kt_radiation *radiation, const kt_state *state, kt_scalar *rows);

/* Adds the integrals of the fluxes over the stepper's latest step. */
void kt_radiation_integrate(kt_radiation *radiation, kt_stepper *stepper, int state,
                            kt_scalar sums[KT_QUANTITIES]);

#endif
