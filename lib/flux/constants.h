/* The conserved constants of a state. */
#ifndef KT_FLUX_CONSTANTS_H
#define KT_FLUX_CONSTANTS_H

#include "field/state.h"
#include "spectral/operator.h"

#define KT_CONSTANTS_FEATURE "the Newman-Penrose and Aretakis constants"

/* For M = 1. */
kt_status kt_state_constant(const kt_operator *op, const kt_state *state, bool on_horizon, int l,
                            cbig *constant);

/* The power of the mass that it goes as. */
static inline int kt_constant_dimension(bool on_horizon, int l) {
  return on_horizon ? -(l + 1) : l + 1;
}

static inline bool kt_has_aretakis_constant(const kt_background *background, int m) {
  return m == 0 && fabs(background->spin) == background->mass;
}

#endif
