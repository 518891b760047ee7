#include "source/forces.h"

#include <string.h>

kt_status kt_forces_init(kt_forces *forces, const kt_state *layout, kt_precision precision,
                         size_t instants) {
  *forces = (kt_forces){.precision = precision,
                        .words = kt_words(precision),
                        .instants = instants,
                        .plane = layout->plane,
                        .components = layout->components,
                        .points = layout->grid->points};
  KT_TRY(KT_NEW(forces->values,
                kt_product(instants * forces->components * forces->words, forces->plane)));
  KT_TRY(KT_NEW(forces->drops, instants * forces->components));
  KT_TRY(KT_NEW(forces->re, forces->points));
  return KT_NEW(forces->im, forces->points);
}

void kt_forces_free(kt_forces *forces) {
  kt_dealloc(forces->values);
  kt_dealloc(forces->drops);
  kt_dealloc(forces->re);
  kt_dealloc(forces->im);
}

kt_status kt_forcing_evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                              size_t count, kt_forces *forces) {
  if (forces->end > 0)
    memset(forces->values, 0,
           (size_t)(kt_forces_row(forces, forces->instants, 0) - forces->values) *
               sizeof *forces->values);
  memset(forces->drops, 0, count * forces->components * sizeof *forces->drops);
  forces->modes = forces->first = forces->end = forces->boundary = 0;
  return forcing->evaluate ? forcing->evaluate(forcing, layout, times, count, forces) : KT_OK;
}

kt_status kt_source_call(kt_source_callback callback, void *user, bool real, double T, int l,
                         const char *name, const double *places, double *re, double *im,
                         size_t count) {
  memset(re, 0, count * sizeof *re);
  memset(im, 0, count * sizeof *im);
  int code = callback(T, l, places, re, im, count, user);
  if (code != 0)
    return KT_FAIL(KT_ERROR_CALLBACK, "the source returned %d at T = %s; 0 means success", code,
                   KT_NUMBER(T));
  for (size_t i = 0; i < count; i++)
    if (!isfinite(re[i]) || !isfinite(im[i]) || (real && im[i] != 0))
      return KT_FAIL(KT_ERROR_CALLBACK,
                     "the source gave (%s, %s) at T = %s, %s = %s, l = %d; values must be finite, "
                     "and real for a scalar field with m = 0",
                     KT_NUMBER(re[i]), KT_NUMBER(im[i]), KT_NUMBER(T), name, KT_NUMBER(places[i]),
                     l);
  return KT_OK;
}

void kt_forces_keep(kt_forces *forces, const kt_state *layout, size_t instant, int mode) {
  size_t row = kt_state_row_of(layout, KT_FIELD_PSI, mode);
  for (int part = 0; part < kt_modes_parts(layout->modes); part++) {
    double *values = kt_forces_row(forces, instant, row + (size_t)part);
    for (size_t i = forces->first; i < forces->end; i++)
      kt_store_double(forces->precision, (part ? forces->im : forces->re)[i], values + i,
                      forces->plane);
  }
  forces->modes = KT_MAX(forces->modes, (size_t)mode + 1);
}

/* The time integrals at scri come from the equation there without a source, and its slope. */
static kt_status check_spares_scri(const kt_forces *forces, const kt_grid *grid, int l) {
  static const double NEGLIGIBLE = 1e-12;
  double largest = 0;
  for (size_t i = 0; i < grid->points; i++)
    largest = fmax(largest, hypot(forces->re[i], forces->im[i]));
  for (size_t i = grid->points - 2; i < grid->points; i++)
    if (hypot(forces->re[i], forces->im[i]) > NEGLIGIBLE * largest)
      return KT_FAIL(KT_ERROR_CALLBACK,
                     "the source gave (%s, %s) at R = %s, l = %d; while a flux with a spin weight "
                     "is measured, it must vanish around scri, to %g of its peak",
                     KT_NUMBER(forces->re[i]), KT_NUMBER(forces->im[i]), KT_NUMBER(grid->radii[i]),
                     l, NEGLIGIBLE);
  return KT_OK;
}

static kt_status evaluate_callback(const kt_forcing *forcing, const kt_state *layout,
                                   const big *times, size_t count, kt_forces *forces) {
  const kt_grid *grid = layout->grid;
  forces->end = grid->points;
  for (size_t instant = 0; instant < count; instant++)
    for (int k = 0; k < layout->modes->count; k++) {
      KT_TRY(kt_source_call(forcing->callback, forcing->user, kt_modes_parts(layout->modes) == 1,
                            kt_big_double(big_mul(times[instant], grid->background->M)),
                            kt_modes_l(layout->modes, k), "R", grid->radii, forces->re, forces->im,
                            grid->points));
      if (forcing->spares_scri)
        KT_TRY(check_spares_scri(forces, grid, kt_modes_l(layout->modes, k)));
      kt_forces_keep(forces, layout, instant, k);
    }
  return KT_OK;
}

kt_forcing kt_forcing_of_callback(kt_source_callback callback, void *user) {
  return (kt_forcing){
      .evaluate = callback ? evaluate_callback : NULL, .callback = callback, .user = user};
}
