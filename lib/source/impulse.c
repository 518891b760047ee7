/* The field that is Psi after t0 and zero before has the source A (psi delta' + psi_t delta) - C
 * psi delta, with the A and C of the equation in t, and delta functions of t - t0. A Radau step
 * tests its source against the polynomials of degree below its stages, so it can take those moments
 * of the deltas exactly, at each radius. A tail depends on the lowest moments only. One that
 * vanishes, for static data or by the orthogonality of harmonics, then vanishes on any mesh, and
 * leaves no slower tail. */
#include "source/impulse.h"

#include "background/rays.h"

/* The factors of the delta function and of its derivative. */
enum { DELTA, SLOPE, ORDERS };

typedef struct {
  big T;
  double rough_T;
} crossing;

typedef struct {
  kt_lagrange stages; /* On a step from 0 to 1. */
  big weights[KT_MAX_STAGES], origin;
  size_t first, end;   /* The points in the support. */
  crossing *crossings; /* When the slice passes each. */
  kt_scalar factors[]; /* [point][component][order] */
} impulse;

static kt_scalar *factors_at(const impulse *self, const kt_state *layout, size_t point,
                             size_t row) {
  return (kt_scalar *)self->factors + ((point - self->first) * layout->components + row) * ORDERS;
}

static void add_factor(impulse *self, const kt_state *layout, size_t point, int mode, int order,
                       cbig value) {
  for (int part = 0; part < kt_modes_parts(layout->modes); part++) {
    kt_scalar *target = factors_at(self, layout, point,
                                   kt_state_row_of(layout, KT_FIELD_PSI, mode) + (size_t)part) +
                        order;
    *target = kt_scalar_of(layout->precision, big_add(kt_load(layout->precision, target->words, 1),
                                                      part ? value.im : value.re));
  }
}

/* `value` is in a harmonic of varphi. */
static void add_term(impulse *self, const kt_operator *op, const kt_state *layout, size_t point,
                     int mode, const big terms[KT_TERMS], const cbig value[2]) {
  const kt_modes *modes = op->modes;
  for (int side = -kt_modes_band(modes); side <= kt_modes_band(modes); side++) {
    int other = mode + side * kt_modes_stride(modes);
    if (other < 0 || other >= modes->count)
      continue;
    big A =
        big_mac(side ? BIG_ZERO : terms[KT_ALPHA], terms[KT_BETA], kt_operator_Y(op, mode, side));
    cbig C = side ? cbig_real(BIG_ZERO) : (cbig){terms[KT_T], terms[KT_T_IM]};
    C.im = big_mac(C.im, terms[KT_WEIGHT], kt_operator_X(op, mode, side));
    add_factor(self, layout, point, other, DELTA,
               cbig_sub(cbig_scale(A, value[1]), kt_cbig_mul(C, value[0])));
    add_factor(self, layout, point, other, SLOPE, cbig_scale(A, value[0]));
  }
}

static kt_status add_point(impulse *self, const kt_operator *op, const kt_data *data, big t0,
                           const kt_state *layout, size_t point) {
  big R = kt_grid_radius(layout->grid, point), terms[KT_TERMS];
  kt_offsets offsets = kt_offsets_at(op->background, kt_decompactify(R));
  cbig turn = kt_cbig_phase(big_times(-op->modes->m, offsets.angle));
  big T = big_sub(t0, offsets.time);
  self->crossings[point - self->first] = (crossing){T, kt_big_double(T)};
  kt_operator_terms_in_t(op, R, terms);
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++) {
    cbig value[2];
    if (layout->grid->radii[point] < term->R_min || layout->grid->radii[point] > term->R_max)
      continue;
    KT_TRY(kt_term_value(term, R, KT_VALUE_FULL, value));
    KT_TRY(kt_check_data_value(kt_modes_parts(op->modes) == 1, R, value));
    add_term(self, op, layout, point, kt_modes_index(op->modes, term->l), terms,
             (cbig[]){kt_cbig_mul(turn, value[0]), kt_cbig_mul(turn, value[1])});
  }
  return KT_OK;
}

static void force_point(const impulse *self, const kt_state *layout, size_t point, big fraction,
                        big step, kt_forces *forces) {
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(forces->precision);
  big delta[KT_MAX_STAGES], slope[KT_MAX_STAGES];
  kt_lagrange_weights(&self->stages, fraction, delta, slope);
  for (size_t stage = 0; stage < (size_t)self->stages.count; stage++) {
    big scale = big_over(1, big_mul(step, self->weights[stage]));
    const kt_scalar moments[ORDERS] = {
        kt_scalar_of(forces->precision, big_mul(scale, delta[stage])),
        kt_scalar_of(forces->precision, big_neg(big_div(big_mul(scale, slope[stage]), step)))};
    for (size_t row = 0; row < layout->components; row++) {
      kt_scalar force =
          scalar->dot(moments, kt_span_of(factors_at(self, layout, point, row), 1), ORDERS);
      kt_copy_number(forces->words, force.words, 1, kt_forces_row(forces, stage, row) + point,
                     forces->plane);
    }
  }
  forces->modes = (size_t)layout->modes->count;
  forces->first = self->first;
  forces->end = self->end;
}

/* The first step also takes what lies before it, which is only the last trace of the data. */
static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  const impulse *self = forcing->user;
  big end = times[count - 1],
      step = big_div(big_sub(end, times[0]), big_minus(1, self->stages.nodes[0])),
      start = big_sub(end, step);
  bool is_first = big_less(big_sub(start, self->origin), big_times(0.5, step));
  double from = is_first ? -INFINITY : kt_big_double(start), to = kt_big_double(end);
  for (size_t point = self->first; point < self->end; point++) {
    const crossing *own = &self->crossings[point - self->first];
    if (own->rough_T > from && own->rough_T <= to)
      force_point(self, layout, point, big_div(big_sub(own->T, start), step), step, forces);
  }
  return KT_OK;
}

kt_status kt_impulse_create(const kt_operator *op, const kt_data *data, big t0,
                            const kt_state *start, int stages, kt_forcing *forcing) {
  const kt_grid *grid = start->grid;
  double low = 1, high = 0;
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++) {
    low = fmin(low, term->R_min);
    high = fmax(high, term->R_max);
  }
  size_t first = kt_count_below(grid->radii, grid->points, low),
         points = kt_count_below(grid->radii, grid->points, nextafter(high, 1)) - first,
         factors = points * start->components * ORDERS;
  impulse *self =
      kt_alloc(1, sizeof *self + factors * sizeof(kt_scalar) + points * sizeof(crossing));
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  if (!self)
    return KT_ERROR_MEMORY;
  self->stages.count = stages;
  kt_quadrature(stages, true, self->stages.nodes, self->weights);
  kt_lagrange_prepare(&self->stages);
  self->origin = start->time;
  self->first = first;
  self->end = first + points;
  self->crossings = (crossing *)(self->factors + factors);
  for (size_t point = first; point < self->end; point++)
    KT_TRY(add_point(self, op, data, t0, start, point));
  return KT_OK;
}
