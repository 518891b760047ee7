/* The field that is Psi after t0 and zero before has the source A (psi delta' + psi_t delta) - C
 * psi delta, with the A and C of the equation in t, and delta functions of t - t0. A Radau step
 * tests its source against the polynomials of degree below its stages, so it can take those moments
 * of the deltas exactly, at each radius. A tail depends on the lowest moments only. One that
 * vanishes, for static data or by the orthogonality of harmonics, then vanishes on any mesh, and
 * leaves no slower tail. */
#include "source/impulse.h"

#include "background/rays.h"

typedef struct {
  const kt_impulse *impulse;
  const kt_state *layout;
  kt_forces *forces;
  kt_lagrange stages; /* At their times T. */
  big weights[KT_MAX_STAGES];
} step;

static void add_force(const step *self, size_t stage, int mode, size_t point, cbig value) {
  const kt_forces *forces = self->forces;
  for (int part = 0; part < kt_modes_parts(self->layout->modes); part++) {
    double *target =
        kt_forces_row(forces, stage,
                      kt_state_row_of(self->layout, KT_FIELD_PSI, mode) + (size_t)part) +
        point;
    kt_store(forces->precision,
             big_add(kt_load(forces->precision, target, forces->plane), part ? value.im : value.re),
             target, forces->plane);
  }
}

static kt_status add_point(const step *self, const kt_term *term, size_t point) {
  const kt_operator *op = self->impulse->op;
  const kt_modes *modes = op->modes;
  big R = kt_grid_radius(self->layout->grid, point), r = kt_decompactify(R), in_T[KT_TERMS],
      in_t[KT_TERMS];
  cbig value[2];
  KT_TRY(kt_term_value(term, R, KT_VALUE_FULL, value));
  KT_TRY(kt_check_data_value(kt_modes_parts(modes) == 1, R, value));
  kt_operator_terms(op, R, in_T);
  kt_operator_terms_in_t(op, r, in_t);
  kt_offsets offsets = kt_offsets_at(op->background, r);
  cbig factor = cbig_scale(in_T[KT_WEIGHT], kt_cbig_phase(big_times(-modes->m, offsets.angle))),
       psi = kt_cbig_mul(factor, value[0]), psi_t = kt_cbig_mul(factor, value[1]),
       C_psi = kt_cbig_mul((cbig){in_t[KT_T], in_t[KT_T_IM]}, psi);
  big delta[KT_MAX_STAGES], slope[KT_MAX_STAGES];
  kt_lagrange_weights(&self->stages, big_sub(self->impulse->t0, offsets.time), delta, slope);
  int mode = kt_modes_index(modes, term->l);
  for (size_t stage = 0; stage < (size_t)self->stages.count; stage++) {
    big own = big_div(delta[stage], self->weights[stage]);
    cbig kick = cbig_sub(cbig_scale(own, psi_t),
                         cbig_scale(big_div(slope[stage], self->weights[stage]), psi));
    add_force(self, stage, mode, point,
              cbig_sub(cbig_scale(in_t[KT_ALPHA], kick), cbig_scale(own, C_psi)));
    for (int side = -1; side <= 1; side++) {
      int other = mode + side * kt_modes_stride(modes);
      if (other >= 0 && other < modes->count)
        add_force(self, stage, other, point,
                  cbig_scale(big_mul(in_t[KT_BETA], kt_operator_Y(op, mode, side)), kick));
    }
  }
  return KT_OK;
}

static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  step self = {
      .impulse = forcing->user, .layout = layout, .forces = forces, .stages.count = (int)count};
  const kt_grid *grid = layout->grid;
  const kt_data *data = self.impulse->data;
  kt_quadrature((int)count, true, self.stages.nodes, self.weights);
  for (size_t i = 0; i < count; i++) {
    self.stages.nodes[i] = times[i];
    self.weights[i] = big_mul(self.weights[i], times[count - 1]);
  }
  kt_lagrange_prepare(&self.stages);
  forces->modes = (size_t)layout->modes->count;
  forces->end = grid->points;
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++)
    for (size_t i = 0; i < grid->points; i++)
      if (grid->radii[i] >= term->R_min && grid->radii[i] <= term->R_max)
        KT_TRY(add_point(&self, term, i));
  return KT_OK;
}

kt_forcing kt_impulse_forcing(kt_impulse *impulse) {
  return (kt_forcing){.evaluate = evaluate, .user = impulse};
}
