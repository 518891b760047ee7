/* The integrands of the paper's Appendix B, summed over modes, for M = 1. */
#ifndef KT_FLUX_INTEGRAND_H
#define KT_FLUX_INTEGRAND_H

#include "stepper/stepper.h"

#include <kerrtail/flux.h>

enum { KT_QUANTITIES = 2 };

/* Each integrand is bilinear in z = (psi, psi_T, psi_R, i m psi). These are its radial factors. */
typedef struct {
  kt_scalar current[4]; /* Of z in the radial current. */
} kt_flux_factors;

typedef struct {
  kt_scalar inertia[2];  /* Of psi_T and Y psi_T in the momentum. */
  kt_scalar gradient[3]; /* Of psi, psi_T and psi_R in the radial gradient X. */
  kt_scalar energy[4], angmom[3];
  kt_scalar work; /* Of psi_T S in the rate at which a source adds energy. */
} kt_density_factors;

/* Evaluates integrands on a sample, which is one number for each row of a state. */
typedef struct {
  const kt_scalar_kernels *scalar;
  kt_precision precision;
  size_t modes, parts, stride;
  kt_scalar m[2];          /* -m and m. */
  kt_scalar (*angular)[4]; /* For each mode: Y below, on and above the diagonal, and l (l + 1). */
  kt_scalar *samples;      /* Space for the samples of a kt_trace. */
} kt_integrand;

/* After a failure the caller still calls kt_integrand_free(). */
kt_status kt_integrand_init(kt_integrand *integrand, const kt_operator *op, const kt_state *layout);
void kt_integrand_free(kt_integrand *integrand);

kt_flux_factors kt_flux_factors_at(const kt_operator *op, kt_precision precision, big R);
kt_density_factors kt_density_factors_at(const kt_operator *op, kt_precision precision, big R);

void kt_integrand_flux(const kt_integrand *integrand, const kt_flux_factors *factors,
                       const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]);
void kt_integrand_density(const kt_integrand *integrand, const kt_density_factors *factors,
                          const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]);

/* That rate without its factor, for S in the lowest `modes`, and the same for angular momentum. */
void kt_integrand_work(const kt_integrand *integrand, const kt_scalar *S, size_t modes,
                       const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]);

/* sums += weight * values. */
void kt_accumulate(const kt_scalar_kernels *scalar, const kt_scalar *weight,
                   const kt_scalar values[KT_QUANTITIES], kt_scalar sums[KT_QUANTITIES]);

/* From M = 1 to the caller's units. A `rate` is for each unit of T. */
big kt_quantity_in_units(const kt_operator *op, kt_quantity quantity, bool rate, big value);

kt_status kt_check_quantity(kt_quantity quantity);

#endif
