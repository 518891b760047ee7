#include "analysis/ringdown/aliases.h"

#include <math.h>

/* A term's amplitude in a derivative is -i omega times that in the signal. */
static double shown_frequency(const kt_projection *fit, size_t term) {
  const kt_segment *segment = &fit->segment;
  double complex overlap = 0;
  double norm = 0;
  for (size_t k = 0; k < segment->derivatives; k++) {
    size_t rate = segment->channels - segment->derivatives + k;
    overlap += conj(fit->amplitudes[k][term]) * fit->amplitudes[rate][term] *
               (segment->sizes[rate] / segment->sizes[k]);
    norm += kt_norm(fit->amplitudes[k][term]);
  }
  return -cimag(overlap) / norm * segment->unit;
}

void kt_resolve_aliases(kt_projection *fit) {
  const kt_segment *segment = &fit->segment;
  double period = 2 * M_PI * (double)(segment->count - 1) / kt_segment_length(segment);
  kt_terms terms = fit->terms;
  bool moved = false;
  for (size_t j = 0; j < terms.count && segment->derivatives > 0; j++) {
    double turns = rint((shown_frequency(fit, j) - creal(terms.omega[j])) / period);
    if (turns != 0 && isfinite(turns)) {
      terms.omega[j] += turns * period;
      moved = true;
    }
  }
  if (moved)
    kt_project(fit, segment, &terms, (kt_extras){0});
}
