/* Slice integrals inside the library. */
#ifndef KT_FLUX_SLICE_H
#define KT_FLUX_SLICE_H

#include "flux/integrand.h"

/* A node of the quadrature: a grid point, or an interpolated one within a partial element. */
typedef struct {
  size_t point;
  const kt_probe *probe; /* NULL for a grid point. */
  kt_scalar weight;
  kt_density_factors factors;
} kt_slice_node;

const kt_slice_node *kt_slice_nodes(const kt_slice *slice, size_t *count);

/* Both quantities, for M = 1. */
void kt_slice_sums(kt_slice *slice, kt_scalar sums[KT_QUANTITIES]);

#endif
