#include "spectral/series.h"

#include "support/environment.h"

#include <math.h>

kt_status kt_series_length(double bound, double tolerance, int *terms, double *error) {
  KT_TRY(kt_blame("bound", kt_check_real("series bound", bound, 0, 0.9)));
  KT_TRY(kt_blame("tolerance", kt_check_real("series tolerance", tolerance, 1e-90, 1)));
  for (*terms = 1, *error = bound / (1 - bound); *error > tolerance; ++*terms)
    *error *= bound;
  return KT_OK;
}

kt_status kt_series_create(double bound, double tolerance, kt_series **series) {
  KT_ENTER();
  KT_OUTPUT(series);
  kt_series plan = {.bound = bound, .tolerance = tolerance};
  KT_TRY(kt_series_length(bound, tolerance, &plan.terms, &plan.error));
  KT_TRY(KT_NEW(*series, 1));
  **series = plan;
  return KT_OK;
}

void kt_series_free(kt_series *series) {
  if (kt_release(series))
    kt_dealloc(series);
}

int kt_series_terms(const kt_series *series) { return series ? series->terms : 0; }

double kt_series_error_bound(const kt_series *series) { return series ? series->error : NAN; }
