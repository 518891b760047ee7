#include "radial/green.h"

#include "stepper/elements/system.h"
#include "support/environment.h"

#include <float.h>

/* The function only falls away from the kink, so that is 2 to this power, to leave it more range.
 */
enum { KINK_EXPONENT = 800 };

/* A system of one harmonic, one pole and one stage, whose only force is the kink. */
struct kt_green {
  const kt_element_kernels *kernels;
  kt_state *rest; /* Zero. */
  kt_element_system system;
  double *scratch;
};

static kt_status build(const kt_operator *op, kt_isa isa, kt_green *self) {
  kt_precision precision = self->rest->precision;
  kt_element_system *system = &self->system;
  self->kernels = kt_element_kernels_for(precision, isa);
  kt_engine_options options = {.states = 1, .stages = 1, .sourced = true};
  KT_TRY(
      kt_element_system_build(op, self->rest, &options, 1, (size_t)self->kernels->lanes, system));
  system->harmonics[0] = system->source_weights[0] =
      kt_complex_scalar_of(precision, cbig_real(kt_big(1)));
  system->forces.modes = 1;
  system->forces.drops[0] = kt_scalar_of(precision, kt_big_ldexp(kt_big(1), KINK_EXPONENT));
  return KT_NEW(self->scratch, kt_element_scratch_size(system) * 2 * system->pack);
}

kt_status kt_green_create(const kt_operator *op, const kt_grid *grid, kt_precision precision,
                          kt_isa isa, kt_green **green) {
  KT_TRY(KT_NEW(*green, 1));
  const kt_modes *all = op->modes;
  kt_operator *radial = NULL;
  kt_status status = kt_operator_make(&(kt_equation){op->background, all->s, all->m, op->frame},
                                      all->parity, all->l_min, &radial);
  KT_THEN(status, kt_state_create(grid, radial->modes, precision, &(*green)->rest));
  KT_THEN(status, build(radial, isa, *green));
  kt_operator_free(radial);
  return status;
}

void kt_green_free(kt_green *green) {
  if (!green)
    return;
  kt_element_system_free(&green->system);
  kt_state_free(green->rest);
  kt_dealloc(green->scratch);
  kt_dealloc(green);
}

/* NaN if the last limbs may have been flushed. */
static cbig read_node(const kt_green *self, size_t element, size_t node, cbig drop) {
  const kt_element_system *system = &self->system;
  kt_precision precision = self->rest->precision;
  size_t lanes = (size_t)self->kernels->lanes;
  const double *re = kt_element_solution(system, 0, element / lanes, 0) + 2 * node * system->pack +
                     element % lanes;
  cbig scaled = {kt_load(precision, re, lanes), kt_load(precision, re + system->pack, lanes)};
  if (!(kt_cbig_abs(scaled) * kt_precision_epsilon(precision) > DBL_MIN))
    return cbig_real(kt_big(NAN));
  return kt_cbig_mul(cbig_scale(kt_big_ldexp(kt_big(1), -KINK_EXPONENT), drop), scaled);
}

void kt_green_solve(kt_green *green, cbig omega, cbig eigenvalue, int element, cbig drop,
                    kt_green_values *values) {
  kt_element_system *system = &green->system;
  const kt_element_kernels *kernels = green->kernels;
  kt_precision precision = green->rest->precision;
  system->shifts[0] = kt_complex_scalar_of(precision, (cbig){omega.im, big_neg(omega.re)});
  system->eigenvalues[0] = kt_complex_scalar_of(precision, eigenvalue);
  system->forces.boundary = (size_t)element * (system->nodes - 1);
  unsigned long saved = kt_flush_subnormals();
  for (size_t block = 0; block < system->blocks; block++) {
    kernels->factor_block(system, block, 0, green->scratch);
    kernels->solve_block(system, 0, green->rest, block, green->scratch);
  }
  kernels->factor_boundaries(system, 0);
  kernels->solve_boundaries(system, 0, 0);
  for (size_t block = 0; block < system->blocks; block++)
    kernels->complete_block(system, 0, block, green->scratch);
  kt_restore_subnormals(saved);
  values->R = green->rest->grid->edges[element];
  values->on_horizon = read_node(green, 0, 0, drop);
  values->at_kink = read_node(green, (size_t)element, 0, drop);
  values->at_scri = read_node(green, system->elements - 1, system->nodes - 1, drop);
}
