/* Puts initial data on a grid. */
#include "field/data.h"
#include "field/state.h"
#include "support/environment.h"

#include <math.h>

static kt_status check_resolved(const kt_grid *grid, const kt_term *term) {
  KT_REQUIRE(term->R_max > grid->radii[0],
             "the data end at R = %s, but must reach the grid, which starts at R = %s",
             KT_NUMBER(term->R_max), KT_NUMBER(grid->radii[0]));
  kt_hump hump = kt_term_hump(term);
  bool known = isfinite(hump.spacing);
  double centre = known ? hump.R : (term->R_min + term->R_max) / 2,
         width = known ? term->width : term->R_max - term->R_min;
  double allowed = known ? hump.spacing : width / 2;
  size_t above = 1;
  while (above + 1 < grid->points && grid->radii[above] < centre)
    above++;
  double spacing = grid->radii[above] - grid->radii[above - 1];
  KT_REQUIRE_OF(
      "cells", spacing <= allowed,
      "the grid cannot resolve a bump of width %s at R = %s: its spacing there is %.3g, and "
      "must be at most %.3g; use more cells",
      KT_NUMBER(width), KT_NUMBER(centre), spacing, allowed);
  return KT_OK;
}

static void accumulate(kt_state *state, size_t row, size_t point, big value) {
  double *target = kt_state_row(state, row) + point;
  if (!big_is_zero(value))
    kt_store(state->precision, big_add(value, kt_load(state->precision, target, state->plane)),
             target, state->plane);
}

void kt_state_add_value(kt_state *state, int mode, size_t point, const cbig value[2]) {
  for (int field = KT_FIELD_PSI; field <= KT_FIELD_PSI_T; field++) {
    size_t row = kt_state_row_of(state, (kt_field)field, mode);
    accumulate(state, row, point, value[field].re);
    if (kt_modes_parts(state->modes) == 2)
      accumulate(state, row + 1, point, value[field].im);
  }
}

static kt_status add_term(kt_state *state, const kt_term *term) {
  if (term->role != KT_ROLE_DATA)
    return KT_OK;
  int mode;
  KT_TRY(kt_modes_find(state->modes, "lprime", term->l, &mode));
  KT_TRY(check_resolved(state->grid, term));
  /* In an element, one node off the smooth function would spoil the whole polynomial. */
  kt_value_kind kind = state->grid->edges ? KT_VALUE_FULL : KT_VALUE_AS_GIVEN;
  for (size_t i = 0; i < state->grid->points; i++) {
    double R = state->grid->radii[i];
    if (R < term->R_min - 1e-15 || R > term->R_max + 1e-15)
      continue;
    cbig value[2];
    KT_TRY(kt_term_value(term, kt_grid_radius(state->grid, i), kind, value));
    KT_TRY(kt_check_data_value(kt_modes_parts(state->modes) == 1, kt_big(R), value));
    kt_state_add_value(state, mode, i, value);
  }
  return KT_OK;
}

kt_status kt_state_set_data(kt_state *state, const kt_data *data) {
  KT_ENTER();
  KT_NOT_NULL(state);
  KT_NOT_NULL(data);
  kt_state *fresh;
  KT_TRY(kt_state_create(state->grid, state->modes, state->precision, &fresh));
  fresh->time = state->time;
  kt_data *placed = NULL;
  kt_status status = kt_data_place(data,
                                   (kt_placement){.background = state->grid->background,
                                                  .real = kt_modes_parts(state->modes) == 1},
                                   &placed);
  for (size_t i = 0; i < data->count; i++)
    KT_THEN(status, add_term(fresh, &placed->terms[i]));
  kt_data_free(placed);
  KT_THEN(status, kt_state_constrain(fresh));
  if (status == KT_OK)
    kt_state_assign(state, fresh);
  kt_state_free(fresh);
  return status;
}
