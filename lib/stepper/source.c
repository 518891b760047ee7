#include "stepper/engine.h"

#include <math.h>
#include <string.h>

kt_status kt_source_evaluate(kt_source source, const kt_state *layout, big time, double *values) {
  const kt_grid *grid = layout->grid;
  double T = kt_big_double(big_mul(time, grid->background->M));
  memset(values, 0, kt_source_size(layout) * sizeof *values);
  for (int k = 0; k < layout->modes->count; k++) {
    /* For m = 0 the imaginary part borrows the next plane, and must leave it zero. */
    double *re = values + kt_state_row_of(layout, KT_FIELD_PSI, k) * layout->plane,
           *im = re + layout->plane;
    int l = kt_modes_l(layout->modes, k),
        code = source.callback(T, l, grid->radii, re, im, grid->points, source.user);
    if (code != 0)
      return KT_FAIL(KT_ERROR_CALLBACK, "the source returned %d at T = %s; 0 means success", code,
                     KT_NUMBER(T));
    for (size_t i = 0; i < grid->points; i++)
      if (!isfinite(re[i]) || !isfinite(im[i]) || (layout->modes->m == 0 && im[i] != 0))
        return KT_FAIL(KT_ERROR_CALLBACK,
                       "the source gave (%s, %s) at T = %s, R = %s, l = %d; values must be finite, "
                       "and real for m = 0",
                       KT_NUMBER(re[i]), KT_NUMBER(im[i]), KT_NUMBER(T), KT_NUMBER(grid->radii[i]),
                       l);
  }
  return KT_OK;
}
