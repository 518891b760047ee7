#include "radial/solver.h"

#include "number/variant.h"
#include "radial/green.h"

/* At low frequencies the function goes as omega to a power of l, which magnifies an error of the
 * eigenvalue. */
enum { EIGENVALUE_DIGITS = 6 };

static kt_status solve(const kt_band *band, const kt_plan *plan, const kt_operator *op,
                       kt_green *green, kt_green_values *values) {
  big *drops;
  KT_TRY(KT_NEW(drops, KT_MAX_MODES));
  if (band->point)
    band->point->drops(band->point, op->modes, drops);
  kt_status status = KT_OK;
  for (size_t i = 0; i < band->count && status == KT_OK; i++) {
    cbig omega = band->omega[i], eigenvalue, share = cbig_real(kt_big(1));
    status =
        kt_operator_eigenvalue(op, (band->point ? 2 : 1) * band->attempt.digits + EIGENVALUE_DIGITS,
                               omega, band->l, band->point ? drops : NULL, &eigenvalue, &share);
    if (status == KT_OK)
      kt_green_solve(green, omega, eigenvalue, kt_plan_kink(band, plan, kt_big_double(omega.re)),
                     share, &values[i]);
  }
  kt_dealloc(drops);
  return status;
}

kt_status kt_radial_solve(const kt_band *band, bool is_check, kt_isa isa, kt_green_values *values) {
  kt_plan *plan;
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_green *green = NULL;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status = kt_plan_band(band, is_check, plan, &op);
  KT_THEN(status, kt_plan_grid(plan, band->equation->background, &grid));
  KT_THEN(status,
          kt_green_create(op, grid, plan->precision, kt_variant_isa(plan->precision, isa), &green));
  KT_THEN(status, solve(band, plan, op, green, values));
  kt_green_free(green);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_dealloc(plan);
  return status;
}

kt_status kt_radial_describe(const kt_band *band, kt_result *table) {
  kt_plan *plan;
  kt_operator *op = NULL;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status = kt_plan_band(band, false, plan, &op);
  if (status == KT_OK) {
    kt_result_add_number(table, "cells", plan->cells);
    kt_result_add_number(table, "inner_edge", plan->mesh.edges[0]);
    kt_result_add_number(table, "nodes", plan->nodes);
  }
  kt_operator_free(op);
  kt_dealloc(plan);
  return status;
}
