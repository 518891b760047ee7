#include "flux/integrand.h"

#include "background/coefficients.h"

enum { PSI, PSI_T, PSI_R, PSI_PHI };

kt_status kt_integrand_init(kt_integrand *integrand, const kt_operator *op,
                            const kt_state *layout) {
  kt_precision precision = layout->precision;
  const kt_modes *modes = op->modes;
  *integrand = (kt_integrand){
      .scalar = kt_scalar_kernels_for(precision),
      .precision = precision,
      .modes = (size_t)modes->count,
      .parts = (size_t)kt_modes_parts(modes),
      .stride = (size_t)kt_modes_stride(modes),
      .m = {kt_scalar_of(precision, kt_big(-modes->m)), kt_scalar_of(precision, kt_big(modes->m))}};
  KT_TRY(KT_NEW(integrand->angular, integrand->modes));
  for (int k = 0; k < modes->count; k++) {
    for (int j = 0; j < 3; j++)
      integrand->angular[k][j] = kt_scalar_of(precision, kt_operator_Y(op, k, j - 1));
    integrand->angular[k][3] = kt_scalar_of(precision, kt_big(kt_modes_laplacian(modes, k)));
  }
  return KT_NEW(integrand->samples, KT_MAX_STAGES * kt_state_rows(layout));
}

void kt_integrand_free(kt_integrand *integrand) {
  kt_dealloc(integrand->angular);
  kt_dealloc(integrand->samples);
}

static void round_all(kt_precision precision, const big *values, kt_scalar *out, size_t count) {
  for (size_t i = 0; i < count; i++)
    out[i] = kt_scalar_of(precision, values[i]);
}

/* With X = G2 psi + G1 (1 - R) psi_R, equations (B.14) and (B.15) are Re(conj(psi_T) P) and
 * Re(conj(i m psi) P) for one current P. */
kt_flux_factors kt_flux_factors_at(const kt_operator *op, kt_precision precision, big R) {
  big a[KT_COEFFICIENTS];
  kt_appendix_a(op->background, R, a);
  kt_appendix_b_terms b = kt_appendix_b(op->background, R, a);
  big G1x = big_mul(b.G1, big_minus(1, R)), half = big_times(0.5, G1x);
  big current[4] = {big_mul3(half, b.c_RR, b.G2), big_times(0.5, big_mul3(b.c_TR, b.G1, b.G1)),
                    big_mul3(half, b.c_RR, G1x), big_mul3(half, b.c_Rphi, G1x)};
  kt_flux_factors factors;
  round_all(precision, current, factors.current, 4);
  return factors;
}

/* Equations (B.12) and (B.13). The term of (B.13) in 1/(1 - R) is Re(conj(i m psi) psi), which is
 * zero. */
kt_density_factors kt_density_factors_at(const kt_operator *op, kt_precision precision, big R) {
  big a[KT_COEFFICIENTS];
  kt_appendix_a(op->background, R, a);
  kt_appendix_b_terms b = kt_appendix_b(op->background, R, a);
  big G1x = big_mul(b.G1, big_minus(1, R)), half_G1G1 = big_times(0.5, big_square(b.G1)),
      inertia = big_mul(half_G1G1, b.c_TT_over_A);
  big momentum[2] = {big_mul(inertia, a[KT_A_TT0]), big_mul(inertia, a[KT_A_TT2])},
      gradient[3] = {b.G2, BIG_ZERO, G1x};
  big energy[4] = {kt_big(-0.5), big_times(0.25, b.c_RR), big_times(0.5, big_mul(b.c_Rphi, G1x)),
                   big_times(-0.5, b.G2)};
  big angmom[3] = {kt_big(1), big_mul(half_G1G1, b.c_TR), big_mul(half_G1G1, b.c_Tphi)};
  kt_density_factors factors;
  round_all(precision, momentum, factors.inertia, 2);
  round_all(precision, gradient, factors.gradient, 3);
  round_all(precision, energy, factors.energy, 4);
  round_all(precision, angmom, factors.angmom, 3);
  factors.work = kt_scalar_of(precision, big_neg(inertia));
  return factors;
}

/* One real part of z. Summed over the parts, a product is Re(conj(a) b). */
static void component(const kt_integrand *self, const kt_scalar *sample, size_t row,
                      kt_scalar z[4]) {
  for (size_t field = 0; field < KT_FIELDS; field++)
    z[field] = sample[field * self->modes * self->parts + row];
  z[PSI_PHI] = self->parts == 2 ? self->scalar->multiply(&self->m[row % 2], &sample[row ^ 1])
                                : (kt_scalar){{0}};
}

void kt_accumulate(const kt_scalar_kernels *scalar, const kt_scalar *weight,
                   const kt_scalar values[KT_QUANTITIES], kt_scalar sums[KT_QUANTITIES]) {
  for (int q = 0; q < KT_QUANTITIES; q++) {
    kt_scalar term = scalar->multiply(weight, &values[q]);
    sums[q] = scalar->add(&sums[q], &term);
  }
}

void kt_integrand_flux(const kt_integrand *integrand, const kt_flux_factors *factors,
                       const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]) {
  out[KT_ENERGY] = out[KT_ANGMOM] = (kt_scalar){{0}};
  for (size_t row = 0; row < integrand->modes * integrand->parts; row++) {
    kt_scalar z[4];
    component(integrand, sample, row, z);
    kt_scalar current = integrand->scalar->dot(factors->current, kt_span_of(z, 1), 4);
    kt_accumulate(integrand->scalar, &current, (kt_scalar[]){z[PSI_T], z[PSI_PHI]}, out);
  }
  /* T^R_T is minus the flux of energy. */
  out[KT_ENERGY] = integrand->scalar->negate(&out[KT_ENERGY]);
}

void kt_integrand_work(const kt_integrand *integrand, const kt_scalar *S, size_t modes,
                       const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]) {
  out[KT_ENERGY] = out[KT_ANGMOM] = (kt_scalar){{0}};
  for (size_t row = 0; row < modes * integrand->parts; row++) {
    kt_scalar z[4];
    component(integrand, sample, row, z);
    kt_accumulate(integrand->scalar, &S[row], (kt_scalar[]){z[PSI_T], z[PSI_PHI]}, out);
  }
  out[KT_ANGMOM] = integrand->scalar->negate(&out[KT_ANGMOM]);
}

/* G1^2 c_TT psi_T / 2, in which Y_2^0 couples the neighbouring modes. */
static kt_scalar momentum_of(const kt_integrand *self, const kt_density_factors *factors,
                             const kt_scalar *rates, size_t row) {
  size_t k = row / self->parts, step = self->stride * self->parts, first = k < self->stride,
         end = k + self->stride < self->modes ? 3 : 2;
  kt_scalar terms[2] = {rates[row],
                        self->scalar->dot(self->angular[k] + first,
                                          kt_span_of(rates + (row + first * step - step), step),
                                          end - first)};
  return self->scalar->dot(factors->inertia, kt_span_of(terms, 1), 2);
}

void kt_integrand_density(const kt_integrand *integrand, const kt_density_factors *factors,
                          const kt_scalar *sample, kt_scalar out[KT_QUANTITIES]) {
  const kt_scalar_kernels *scalar = integrand->scalar;
  size_t components = integrand->modes * integrand->parts;
  out[KT_ENERGY] = out[KT_ANGMOM] = (kt_scalar){{0}};
  for (size_t row = 0; row < components; row++) {
    kt_scalar z[4];
    component(integrand, sample, row, z);
    kt_scalar momentum = momentum_of(integrand, factors, sample + components, row),
              X = scalar->dot(factors->gradient, kt_span_of(z, 1), 3);
    kt_scalar psi_squared = scalar->multiply(&z[PSI], &z[PSI]);
    kt_scalar energy[4] = {
        scalar->multiply(&z[PSI_T], &momentum), scalar->multiply(&X, &X),
        scalar->multiply(&z[PSI_PHI], &X),
        scalar->multiply(&integrand->angular[row / integrand->parts][3], &psi_squared)};
    kt_scalar angmom = scalar->dot(factors->angmom,
                                   kt_span_of((kt_scalar[]){momentum, z[PSI_R], z[PSI_PHI]}, 1), 3);
    kt_scalar terms[KT_QUANTITIES] = {scalar->dot(factors->energy, kt_span_of(energy, 1), 4),
                                      scalar->multiply(&z[PSI_PHI], &angmom)};
    for (int q = 0; q < KT_QUANTITIES; q++)
      out[q] = scalar->add(&out[q], &terms[q]);
  }
}

big kt_quantity_in_units(const kt_operator *op, kt_quantity quantity, bool rate, big value) {
  return kt_background_in_units(op->background,
                                2 * abs(op->modes->s) - (quantity == KT_ENERGY) - rate, value);
}

kt_status kt_check_quantity(kt_quantity quantity) {
  KT_CHECK_INT("quantity", (int)quantity, KT_ENERGY, KT_ANGMOM);
  return KT_OK;
}
