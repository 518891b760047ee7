/* Smooth errors, such as a simulation's, give evidence for any number of terms, and enough of those
 * tear the modes apart. So terms are added one at a time, up to a fixed number, and the model is
 * kept that fixes a mode best: with fewer the residuals are larger, and with more the terms
 * entangle. */
#include "analysis/ringdown/leading.h"

#include "analysis/ringdown/descent.h"
#include "analysis/ringdown/periodogram.h"

#include <math.h>

/* The least deviation of an oscillation, over its linewidth. */
static double looseness_of(const kt_projection *fit) {
  double least = INFINITY, noise = sqrt(fit->misfit);
  for (size_t j = 0; j < fit->terms.count; j++)
    if (kt_segment_oscillates(&fit->segment, fit->terms.omega[j]))
      least = fmin(least, noise * kt_projection_looseness(fit, j));
  return least;
}

kt_status kt_search_leading(kt_projection *fit, const kt_segment *segment) {
  kt_terms terms = {0}, best = {0};
  double least = INFINITY;
  KT_TRY(kt_descend(fit, segment, &terms));
  for (int count = 1; count <= KT_LEADING_TERMS && fit->misfit > 0; count++) {
    double complex omega;
    KT_TRY(kt_periodogram_peak(fit, &omega));
    if (!kt_terms_add(&terms, segment, omega))
      break;
    KT_TRY(kt_descend(fit, segment, &terms));
    terms = fit->terms;
    double cost = looseness_of(fit) * pow(KT_SMOOTH_GAIN, count);
    if (cost < least || count == 1) {
      least = cost;
      best = terms;
    }
  }
  kt_project(fit, segment, &best, (kt_extras){0});
  kt_projection_find_residuals(fit);
  return KT_OK;
}
