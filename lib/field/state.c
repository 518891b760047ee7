#include "field/state.h"

#include "support/environment.h"

#include <math.h>
#include <string.h>

/* An odd number of cache lines, so that the planes spread over the cache. */
static size_t plane_for(size_t points) {
  return (((points + KT_MAX_LANES - 1) / KT_MAX_LANES + 2) | 1) * KT_MAX_LANES;
}

static size_t doubles_in(const kt_state *state) {
  return kt_product(kt_state_rows(state) * state->words, state->plane);
}

double kt_state_bytes(size_t points, const kt_modes *modes, kt_precision precision) {
  return (double)plane_for(points) * KT_FIELDS * modes->count * kt_modes_parts(modes) *
         (double)kt_words(precision) * sizeof(double);
}

kt_status kt_state_create(const kt_grid *grid, const kt_modes *modes, kt_precision precision,
                          kt_state **state) {
  KT_ENTER();
  KT_OUTPUT(state);
  KT_NOT_NULL(grid);
  KT_NOT_NULL(modes);
  KT_TRY(kt_check_precision(precision));
  kt_state *self;
  KT_TRY(KT_NEW(self, 1));
  self->grid = kt_retain(grid);
  self->modes = kt_retain(modes);
  self->precision = precision;
  self->words = kt_words(precision);
  self->plane = plane_for(grid->points);
  self->components = (size_t)modes->count * (size_t)kt_modes_parts(modes);
  if (KT_NEW(self->values, doubles_in(self)) != KT_OK) {
    kt_state_free(self);
    return KT_ERROR_MEMORY;
  }
  *state = self;
  return KT_OK;
}

kt_status kt_state_create_copy(const kt_state *source, kt_state **state) {
  KT_OUTPUT(state);
  KT_NOT_NULL(source);
  KT_TRY(kt_state_create(source->grid, source->modes, source->precision, state));
  kt_state_assign(*state, source);
  return KT_OK;
}

kt_status kt_state_create_narrower(const kt_state *source, kt_precision precision,
                                   kt_state **state) {
  KT_TRY(kt_state_create(source->grid, source->modes, precision, state));
  kt_state *self = *state;
  for (size_t row = 0; row < kt_state_rows(self); row++)
    for (size_t i = 0; i < self->grid->points; i++)
      kt_copy_number(self->words, kt_state_row(source, row) + i, source->plane,
                     kt_state_row(self, row) + i, self->plane);
  self->time = source->time;
  return KT_OK;
}

void kt_state_free(kt_state *state) {
  if (!kt_release(state))
    return;
  kt_grid_free(state->grid);
  kt_modes_free(state->modes);
  kt_dealloc(state->values);
  kt_dealloc(state);
}

void kt_state_assign(kt_state *state, const kt_state *source) {
  memcpy(state->values, source->values, doubles_in(state) * sizeof(double));
  state->time = source->time;
  state->revision++;
}

kt_status kt_check_same_layout(const kt_state *a, const kt_state *b) {
  KT_TRY(kt_check_same_grid(a->grid, b->grid));
  KT_TRY(kt_check_same_modes(a->modes, b->modes));
  if (a->precision != b->precision)
    return KT_FAIL(KT_ERROR_MISMATCH, "the states have different precisions: %s and %s",
                   kt_precision_name(a->precision), kt_precision_name(b->precision));
  return KT_OK;
}

kt_status kt_state_grid(const kt_state *state, kt_grid **grid) {
  KT_OUTPUT(grid);
  KT_NOT_NULL(state);
  *grid = kt_retain(state->grid);
  return KT_OK;
}

kt_status kt_state_modes(const kt_state *state, kt_modes **modes) {
  KT_OUTPUT(modes);
  KT_NOT_NULL(state);
  *modes = kt_retain(state->modes);
  return KT_OK;
}

kt_precision kt_state_precision(const kt_state *state) {
  return state ? state->precision : KT_PRECISION_AUTO;
}

double kt_state_time(const kt_state *state) {
  KT_ENTER();
  return state ? kt_big_double(big_mul(state->time, state->grid->background->M)) : NAN;
}

kt_status kt_state_set_time(kt_state *state, double T) {
  KT_ENTER();
  KT_NOT_NULL(state);
  KT_TRY(kt_background_time(state->grid->background, "T", T, &state->time));
  state->revision++;
  return KT_OK;
}

kt_status kt_state_find_row(const kt_state *state, kt_field field, int l, size_t *row) {
  KT_CHECK_INT("field", (int)field, KT_FIELD_PSI, KT_FIELD_PSI_R);
  int mode;
  KT_TRY(kt_modes_find(state->modes, "l", l, &mode));
  *row = kt_state_row_of(state, field, mode);
  return KT_OK;
}

double kt_state_norm(const kt_state *state) {
  double sum = 0;
  for (size_t row = 0; row < 2 * state->components; row++)
    for (size_t i = 0; i < state->grid->points; i++) {
      double value = kt_load_double(state->precision, kt_state_row(state, row) + i, state->plane);
      sum += value * value;
    }
  return sum;
}

/* Differentiates at node `node` of the windows that start at the cells from `begin` to `end`. */
static void differentiate(kt_state *state, const kt_lagrange *basis, int node, int begin, int end) {
  const size_t per_cell = (state->grid->points - 1) / (size_t)state->grid->cells;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(state->precision);
  big value[KT_MAX_NODES], slope[KT_MAX_NODES];
  kt_scalar weights[KT_MAX_NODES], scale = {{0}};
  kt_lagrange_weights(basis, basis->nodes[node], value, slope);
  for (int j = 0; j < basis->count; j++)
    weights[j] = kt_scalar_of(state->precision, slope[j]);
  for (int cell = begin; cell < end; cell++) {
    size_t first = (size_t)cell * per_cell;
    if (cell == begin || state->grid->edges)
      scale = kt_scalar_of(state->precision, big_over(1, kt_grid_width(state->grid, cell)));
    for (size_t row = 0; row < state->components; row++) {
      kt_scalar sum = scalar->dot(weights, kt_state_span(state, row, first), (size_t)basis->count);
      sum = scalar->multiply(&scale, &sum);
      double *target = kt_state_row(state, KT_FIELD_PSI_R * state->components + row) + first + node;
      kt_copy_number(state->words, sum.words, 1, target, state->plane);
    }
  }
}

kt_status kt_state_constrain(kt_state *state) {
  KT_ENTER();
  KT_NOT_NULL(state);
  const kt_grid *grid = state->grid;
  if (grid->edges) {
    int last = grid->basis.count - 1;
    for (int node = 0; node <= last; node++)
      differentiate(state, &grid->basis, node, node < last ? 0 : grid->cells - 1, grid->cells);
  } else {
    /* Five points: centred, and one-sided at the two points nearest each edge. */
    kt_lagrange stencil = grid->basis;
    stencil.count = 5;
    kt_lagrange_prepare(&stencil);
    for (int node = 0; node < 5; node++)
      differentiate(state, &stencil, node, node > 2 ? grid->cells - 4 : 0,
                    node < 2 ? 1 : grid->cells - 3);
  }
  state->revision++;
  return KT_OK;
}

void kt_state_sample(const kt_state *state, const kt_probe *probe, kt_scalar *values) {
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(state->precision);
  for (size_t row = 0; row < kt_state_rows(state); row++)
    values[row] = scalar->dot(probe->value, kt_state_span(state, row, probe->first), probe->count);
}
