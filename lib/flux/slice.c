#include "flux/slice.h"

#include "support/environment.h"

#include <string.h>

struct kt_slice {
  kt_operator *op;
  kt_state *state;
  kt_integrand integrand;
  kt_slice_node *nodes;
  kt_probe *probes;
  size_t node_count, probe_count;
  bool known; /* The sums are those of the state's `revision`. */
  unsigned long revision;
  kt_scalar sums[KT_QUANTITIES];
};

static void add_node(kt_slice *self, size_t point, const kt_probe *probe, big R, big weight) {
  kt_precision precision = self->state->precision;
  self->nodes[self->node_count++] = (kt_slice_node){point, probe, kt_scalar_of(precision, weight),
                                                    kt_density_factors_at(self->op, precision, R)};
}

static void clip_cell(const kt_grid *grid, int cell, big R1, big R2, big *low, big *width) {
  size_t per_cell = (grid->points - 1) / (size_t)grid->cells;
  big from = kt_grid_radius(grid, (size_t)cell * per_cell),
      to = kt_grid_radius(grid, (size_t)(cell + 1) * per_cell);
  *low = big_less(from, R1) ? R1 : from;
  *width = big_sub(big_less(R2, to) ? R2 : to, *low);
}

static kt_status cover_elements(kt_slice *self, big R1, big R2) {
  const kt_grid *grid = self->state->grid;
  size_t n = (size_t)grid->basis.count;
  KT_TRY(KT_NEW(self->probes, 2 * n));
  for (int e = kt_grid_cell_at(grid, R1), last = kt_grid_cell_at(grid, R2); e <= last; e++) {
    big low, width;
    clip_cell(grid, e, R1, R2, &low, &width);
    for (size_t i = 1; i + 1 < n && big_less(BIG_ZERO, width); i++) {
      big R = big_mac(low, grid->basis.nodes[i], width);
      kt_probe *probe =
          big_equal(width, kt_grid_width(grid, e)) ? NULL : &self->probes[self->probe_count++];
      if (probe)
        kt_grid_probe(grid, R, self->state->precision, probe);
      add_node(self, (size_t)e * (n - 1) + i, probe, R, big_mul(width, grid->gauss_weights[i]));
    }
  }
  return KT_OK;
}

/* Integrates in each cell the polynomial that interpolates the density: sixth order. */
static kt_status cover_cells(kt_slice *self, big R1, big R2) {
  enum { GAUSS = 3 };
  const kt_grid *grid = self->state->grid;
  big nodes[GAUSS], gauss_weights[GAUSS], cell_weights[KT_MAX_NODES], *weights;
  kt_quadrature(GAUSS, false, nodes, gauss_weights);
  KT_TRY(KT_NEW(weights, grid->points));
  size_t first = 0;
  for (int begin = kt_grid_cell_at(grid, R1), cell = begin, last = kt_grid_cell_at(grid, R2);
       cell <= last; cell++, first++) {
    /* Away from the ends each cell has the weights of the one before. */
    if (cell < begin + 4 || cell > last - 4) {
      big low, width, value[KT_MAX_NODES];
      clip_cell(grid, cell, R1, R2, &low, &width);
      if (!big_less(BIG_ZERO, width))
        continue;
      memset(cell_weights, 0, sizeof cell_weights);
      for (int g = 0; g < GAUSS; g++) {
        first = kt_grid_weights(grid, big_mac(low, nodes[g], width), value, NULL);
        for (int i = 0; i < grid->basis.count; i++)
          cell_weights[i] = big_mac(cell_weights[i], big_mul(width, gauss_weights[g]), value[i]);
      }
    }
    for (size_t i = 0; i < (size_t)grid->basis.count; i++)
      weights[first + i] = big_add(weights[first + i], cell_weights[i]);
  }
  for (size_t i = 0; i < grid->points; i++)
    if (!big_is_zero(weights[i]))
      add_node(self, i, NULL, kt_grid_radius(grid, i), weights[i]);
  kt_dealloc(weights);
  return KT_OK;
}

kt_status kt_slice_create(const kt_operator *op, const kt_state *state, double R1, double R2,
                          kt_slice **slice) {
  KT_ENTER();
  KT_OUTPUT(slice);
  KT_TRY(kt_check_operator_fits(op, state));
  KT_TRY(kt_check_scalar(op->modes->s, "the energy on a slice, or its balance"));
  big inner, outer;
  KT_TRY(kt_grid_locate(state->grid, "R1", R1, &inner));
  KT_TRY(kt_grid_locate(state->grid, "R2", R2, &outer));
  KT_REQUIRE_OF("R2", big_less(inner, outer), "R2 = %s must be greater than R1 = %s", KT_NUMBER(R2),
                KT_NUMBER(R1));
  kt_slice *self;
  KT_TRY(KT_NEW(self, 1));
  self->op = kt_retain(op);
  self->state = kt_retain(state);
  kt_status status = kt_integrand_init(&self->integrand, op, state);
  KT_THEN(status, KT_NEW(self->nodes, state->grid->points));
  KT_THEN(status, state->grid->edges ? cover_elements(self, inner, outer)
                                     : cover_cells(self, inner, outer));
  if (status == KT_OK)
    *slice = self;
  else
    kt_slice_free(self);
  return status;
}

void kt_slice_free(kt_slice *slice) {
  if (!slice)
    return;
  kt_integrand_free(&slice->integrand);
  kt_operator_free(slice->op);
  kt_state_free(slice->state);
  kt_dealloc(slice->nodes);
  kt_dealloc(slice->probes);
  kt_dealloc(slice);
}

const kt_slice_node *kt_slice_nodes(const kt_slice *slice, size_t *count) {
  *count = slice->node_count;
  return slice->nodes;
}

static void integrate(kt_slice *slice) {
  const kt_state *state = slice->state;
  kt_scalar *sample = slice->integrand.samples, density[KT_QUANTITIES];
  memset(slice->sums, 0, sizeof slice->sums);
  unsigned long saved = kt_flush_subnormals();
  for (const kt_slice_node *at = slice->nodes; at < slice->nodes + slice->node_count; at++) {
    if (at->probe)
      kt_state_sample(state, at->probe, sample);
    for (size_t row = 0; !at->probe && row < kt_state_rows(state); row++)
      kt_copy_number(state->words, kt_state_row(state, row) + at->point, state->plane,
                     sample[row].words, 1);
    kt_integrand_density(&slice->integrand, &at->factors, sample, density);
    kt_accumulate(slice->integrand.scalar, &at->weight, density, slice->sums);
  }
  kt_restore_subnormals(saved);
}

void kt_slice_sums(kt_slice *slice, kt_scalar sums[KT_QUANTITIES]) {
  if (!slice->known || slice->revision != slice->state->revision)
    integrate(slice);
  slice->known = true;
  slice->revision = slice->state->revision;
  memcpy(sums, slice->sums, sizeof slice->sums);
}

kt_status kt_slice_integral_limbs(kt_slice *slice, kt_quantity quantity, double value[KT_LIMBS]) {
  KT_ENTER();
  KT_NOT_NULL(slice);
  KT_NOT_NULL(value);
  KT_TRY(kt_check_quantity(quantity));
  kt_scalar sums[KT_QUANTITIES];
  kt_slice_sums(slice, sums);
  big sum = kt_load(slice->state->precision, sums[quantity].words, 1);
  kt_big_to_limbs(kt_quantity_in_units(slice->op, quantity, false, sum), value, KT_LIMBS);
  return KT_OK;
}

kt_status kt_slice_integral(kt_slice *slice, kt_quantity quantity, double *value) {
  KT_NOT_NULL(value);
  double limbs[KT_LIMBS];
  KT_TRY(kt_slice_integral_limbs(slice, quantity, limbs));
  *value = limbs[0];
  return KT_OK;
}
