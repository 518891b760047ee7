#include "spectroscopy/scan.h"

#include "analysis/ringdown/thinning.h"

#include <math.h>

static size_t terms_for(const kt_segment *segment, size_t modes) {
  return (1 + segment->real) * modes;
}

static bool has_samples(const kt_segment *segment, size_t first, size_t modes) {
  kt_segment rest = kt_segment_part(segment, first, segment->count - first);
  return rest.count >= KT_FEWEST_SAMPLES / 2 &&
         kt_segment_most_terms(&rest) >= terms_for(segment, modes);
}

bool kt_scan_can_fit(const kt_scan *scan, size_t start, size_t modes) {
  return has_samples(&scan->segment, scan->starts[start], modes);
}

static kt_status open_check(kt_scan *scan, const kt_scan_request *request) {
  KT_TRY(kt_blame("check", kt_segment_init(&scan->whole_check, &request->check, 1, request->start,
                                           request->end)));
  kt_segment_align(&scan->segment, &scan->whole_check);
  return kt_thin(&scan->whole_check, scan->segment.count, &scan->check);
}

kt_status kt_scan_open(kt_scan *scan, const kt_scan_request *request, size_t most_samples,
                       size_t modes, double spacing, double span) {
  const kt_segment *segment = &scan->segment;
  KT_TRY(kt_segment_init(&scan->whole, &request->signal, 1, request->start, request->end));
  KT_TRY(kt_thin(&scan->whole, most_samples, &scan->segment));
  KT_REQUIRE_OF(
      "signal", has_samples(segment, 0, modes),
      "the signal has %zu samples from T = %s to %s, which fix at most %zu modes, not %zu",
      segment->count, KT_NUMBER(request->start + request->signal->epoch),
      KT_NUMBER(request->end + request->signal->epoch),
      kt_segment_most_terms(segment) / terms_for(segment, 1), modes);
  if (request->check)
    KT_TRY(open_check(scan, request));
  span = fmin(span / segment->unit, 2 * kt_segment_length(segment) / 3);
  spacing =
      fmax(fmin(spacing / segment->unit, span / KT_SAMPLES_PER_OCTAVE), span / KT_MOST_STARTS);
  for (size_t i = 0; segment->t[i] <= span && has_samples(segment, i, modes); i++)
    if (scan->count < KT_MOST_STARTS && segment->t[i] >= (double)scan->count * spacing)
      scan->starts[scan->count++] = i;
  return kt_projection_create(segment, &scan->fit);
}

void kt_scan_close(kt_scan *scan) {
  kt_projection_free(scan->fit);
  kt_segment_free(&scan->whole);
  kt_segment_free(&scan->segment);
  kt_segment_free(&scan->whole_check);
  kt_segment_free(&scan->check);
}

static size_t first_from(const kt_segment *segment, double t) {
  size_t first = 0;
  while (first + 2 < segment->count && segment->t[first] < t)
    first++;
  return first;
}

void kt_scan_fit(kt_scan *scan, size_t start, bool to_check, const double complex *omega,
                 size_t modes) {
  const kt_segment *all = to_check ? &scan->check : &scan->segment;
  size_t first = first_from(all, scan->segment.t[scan->starts[start]]);
  kt_segment part = kt_segment_part(all, first, all->count - first);
  kt_terms terms = {.count = terms_for(&scan->segment, modes)};
  for (size_t j = 0; j < terms.count; j++)
    terms.omega[j] = all->unit * (j < modes ? omega[j] : -conj(omega[j - modes]));
  kt_project(scan->fit, &part, &terms, (kt_extras){0});
  kt_projection_find_residuals(scan->fit);
}

/* Thinning favours the early samples, so this takes every so many of them all. */
double kt_scan_mismatch(const kt_scan *scan) {
  const kt_projection *fit = scan->fit;
  const kt_segment *whole = &scan->whole;
  double signal = 0, left = 0;
  for (size_t i = first_from(whole, fit->segment.t[0]); i < whole->count;
       i += whole->count / scan->segment.count) {
    double complex residual = whole->values[i];
    for (size_t j = 0; j < fit->terms.count; j++)
      residual -= kt_projection_term(fit, j, 0, whole->t[i]);
    signal += kt_norm(whole->values[i]);
    left += kt_norm(residual);
  }
  return kt_mismatch_of(sqrt(left / signal));
}
