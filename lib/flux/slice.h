/* Slice integrals inside the library. */
#ifndef KT_FLUX_SLICE_H
#define KT_FLUX_SLICE_H

#include "flux/integrand.h"

/* Both quantities, for M = 1. */
void kt_slice_sums(kt_slice *slice, kt_scalar sums[KT_QUANTITIES]);

#endif
