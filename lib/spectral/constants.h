/* The constants of Newman and Penrose at scri, and of Aretakis on an extremal horizon. */
#ifndef KT_SPECTRAL_CONSTANTS_H
#define KT_SPECTRAL_CONSTANTS_H

#include "number/polynomial.h"
#include "spectral/operator.h"

/* The Taylor coefficients in R of one mode, up to the order l + 1, where the constant is taken. */
typedef struct {
  cbig psi[KT_MAX_ORDER + 1], psi_T[KT_MAX_ORDER + 1];
  cbig Y_psi_T[KT_MAX_ORDER + 1]; /* Y times Psi_T. */
} kt_jets;

/* For M = 1, and an l below KT_MAX_ORDER. */
cbig kt_operator_constant(const kt_operator *op, bool on_horizon, int l, const kt_jets *jets);

#endif
