/* A full fit has as many terms as the samples give evidence for, so overtones and the tail are
 * absorbed, not ignored. Smooth errors give evidence for terms without end, and a signal that has
 * them is fitted by its leading terms. Only those that oscillate and hold still are listed. */
#include "analysis/ringdown/leading.h"
#include "analysis/ringdown/noise.h"
#include "analysis/ringdown/pencil.h"
#include "analysis/ringdown/report.h"
#include "analysis/ringdown/search.h"
#include "analysis/ringdown/thinning.h"
#include "support/environment.h"

#include <math.h>
#include <stdint.h>

/* The multiplications that the full fit of a series may take, for the square root of its samples:
 * about a second for 2000. Fewer get as much as this many. */
static const double BUDGET = 7e7, FEWEST_BUDGETED = 1000;

/* A search with its error estimates passes over the samples about so often for each term. */
static const double PASSES = 150;

typedef struct {
  const kt_ringdown_request *request;
  kt_segment whole, whole_check, segment, check;
  kt_findings findings;
  kt_ringdown tried;
} fitting;

static double budget_of(const fitting *self) {
  return BUDGET * sqrt(fmax((double)self->whole.count, FEWEST_BUDGETED));
}

/* A run has chosen its samples itself. */
static size_t affordable_samples(const fitting *self, size_t terms) {
  double samples = budget_of(self) / (PASSES * (double)terms * kt_projection_cost(2 * terms + 1));
  return self->request->evolved ? SIZE_MAX : (size_t)fmax(samples, KT_ENOUGH_SAMPLES);
}

static void release_samples(fitting *self) {
  kt_projection_free(self->findings.fit);
  kt_segment_free(&self->segment);
  kt_segment_free(&self->check);
  self->findings.fit = NULL;
  self->segment = self->check = (kt_segment){0};
}

static kt_status choose_samples(fitting *self, size_t count, bool leading_only) {
  release_samples(self);
  KT_TRY(kt_thin(&self->whole, count, &self->segment));
  self->segment.leading_only = leading_only;
  kt_noise_weigh_evenly(&self->segment);
  return kt_projection_create(&self->segment, &self->findings.fit);
}

static kt_status judge_terms(fitting *self, kt_searcher *search) {
  kt_findings *findings = &self->findings;
  kt_segment *check = self->request->checks[0] ? &self->check : NULL;
  if (check) {
    kt_segment_align(&self->segment, &self->whole_check);
    KT_TRY(kt_thin(&self->whole_check, self->request->evolved ? SIZE_MAX : self->segment.count,
                   check));
  }
  KT_TRY(kt_estimate_terms(findings->fit, search, check, findings->estimates));
  kt_select_terms(findings->fit, findings->estimates, findings->kinds);
  return KT_OK;
}

/* The pencil sees terms of any frequency, but only among even times. */
static kt_status guess_terms(fitting *self, kt_terms *leading, size_t *count) {
  kt_terms found;
  KT_TRY(kt_pencil(&self->whole, &found));
  KT_TRY(choose_samples(self, KT_ENOUGH_SAMPLES, true));
  KT_TRY(kt_search_leading(self->findings.fit, &self->segment));
  *leading = self->findings.fit->terms;
  *count = KT_MAX(KT_MAX(found.count, leading->count), 1);
  return KT_OK;
}

/* Gives KT_STOPPED if the budget does not suffice. */
static kt_status fit_in_full(fitting *self) {
  kt_terms leading = {0};
  size_t terms = KT_MOST_TERMS;
  if (affordable_samples(self, terms) < self->whole.count)
    KT_TRY(guess_terms(self, &leading, &terms));
  KT_TRY(choose_samples(self, affordable_samples(self, terms), false));
  double budget = budget_of(self);
  self->segment.budget = self->request->evolved ? NULL : &budget;
  kt_status status = kt_search_and_weigh(self->findings.fit, &self->segment, &leading);
  KT_THEN(status, judge_terms(self, kt_search));
  self->segment.budget = self->findings.fit->segment.budget = NULL;
  return status;
}

static kt_status fit_leading_terms(fitting *self) {
  size_t terms = (size_t)(1 + self->whole.real) * KT_LEADING_TERMS;
  KT_TRY(choose_samples(self, affordable_samples(self, terms), true));
  KT_TRY(kt_search_leading(self->findings.fit, &self->segment));
  return judge_terms(self, kt_search_leading);
}

static void report(const fitting *self, kt_ringdown *fits) {
  for (size_t channel = 0; channel < self->request->wanted; channel++)
    kt_report(&self->findings, self->request, channel, &fits[channel]);
}

static kt_status fit_signals(fitting *self, kt_ringdown *fits) {
  const kt_ringdown_request *request = self->request;
  KT_TRY(kt_segment_init(&self->whole, request->signals, request->count, request->lead_in,
                         request->end));
  self->whole.derivatives = request->derivatives;
  self->whole.evolved = request->evolved;
  self->whole.exact = request->exact;
  if (request->checks[0])
    KT_TRY(kt_segment_init(&self->whole_check, request->checks, request->count, request->lead_in,
                           request->end));
  kt_status status = fit_in_full(self);
  if (status != KT_STOPPED) {
    KT_TRY(status);
    report(self, fits);
    if (request->exact || fits->unsteady <= KT_NEGLIGIBLE)
      return KT_OK;
  }
  /* With more of the signal in terms that do not hold still, a mode may have been torn apart. */
  KT_TRY(fit_leading_terms(self));
  kt_report(&self->findings, request, 0, &self->tried);
  if (status == KT_STOPPED || KT_SMOOTH_GAIN * self->tried.unexplained < fits->unexplained)
    report(self, fits);
  return KT_OK;
}

kt_status kt_ringdown_fit(const kt_ringdown_request *request, kt_ringdown *fits) {
  fitting *self;
  KT_TRY(KT_NEW(self, 1));
  self->request = request;
  kt_status status = fit_signals(self, fits);
  release_samples(self);
  kt_segment_free(&self->whole);
  kt_segment_free(&self->whole_check);
  kt_dealloc(self);
  return status;
}

kt_status kt_ringdown_create(const kt_signal *signal, const kt_signal *check, double start,
                             double end, kt_ringdown **ringdown) {
  KT_ENTER();
  KT_OUTPUT(ringdown);
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_finite("start", start));
  KT_TRY(kt_check_finite("end", end));
  KT_REQUIRE_OF("end", end > start, "end = %s must be later than start = %s", KT_NUMBER(end),
                KT_NUMBER(start));
  kt_ringdown_request request = {.count = 1,
                                 .wanted = 1,
                                 .signals = {signal},
                                 .checks = {check},
                                 .start = start,
                                 .lead_in = start,
                                 .end = end};
  kt_ringdown fit = {0};
  KT_TRY(kt_ringdown_fit(&request, &fit));
  KT_TRY(kt_signal_copy_sources(signal, check, &fit.sources));
  if (KT_NEW(*ringdown, 1) != KT_OK) {
    kt_dealloc(fit.sources);
    return KT_ERROR_MEMORY;
  }
  **ringdown = fit;
  return KT_OK;
}

void kt_ringdown_free(kt_ringdown *ringdown) {
  if (ringdown)
    kt_dealloc(ringdown->sources);
  kt_dealloc(ringdown);
}

int kt_ringdown_count(const kt_ringdown *ringdown) { return ringdown ? ringdown->count : 0; }

static kt_status read_term(const kt_ringdown *ringdown, int index, bool frequency, double *re,
                           double *im, double *uncertainty) {
  KT_NOT_NULL(ringdown);
  KT_NOT_NULL(re);
  KT_NOT_NULL(im);
  KT_NOT_NULL(uncertainty);
  KT_REQUIRE_OF("index", ringdown->count > 0, "index = %d is outside a fit that has no terms: %s",
                index, ringdown->message);
  KT_CHECK_INT("index", index, 0, ringdown->count - 1);
  const kt_ringdown_term *found = &ringdown->terms[index];
  *re = creal(frequency ? found->omega : found->amplitude);
  *im = cimag(frequency ? found->omega : found->amplitude);
  *uncertainty = frequency ? found->omega_error : found->amplitude_error;
  return KT_OK;
}

kt_status kt_ringdown_frequency(const kt_ringdown *ringdown, int index, double *re, double *im,
                                double *uncertainty) {
  return read_term(ringdown, index, true, re, im, uncertainty);
}

kt_status kt_ringdown_amplitude(const kt_ringdown *ringdown, int index, double *re, double *im,
                                double *uncertainty) {
  return read_term(ringdown, index, false, re, im, uncertainty);
}

double kt_ringdown_resolution(const kt_ringdown *ringdown, int index) {
  return index >= 0 && index < kt_ringdown_count(ringdown) ? ringdown->terms[index].resolution
                                                           : NAN;
}

double kt_ringdown_unexplained(const kt_ringdown *ringdown) {
  return ringdown ? ringdown->unexplained : NAN;
}

double kt_ringdown_noise(const kt_ringdown *ringdown) { return ringdown ? ringdown->noise : NAN; }

kt_verdict kt_ringdown_verdict(const kt_ringdown *ringdown) {
  return ringdown ? ringdown->verdict : KT_VERDICT_UNRESOLVED;
}

const char *kt_ringdown_message(const kt_ringdown *ringdown) {
  return ringdown ? ringdown->message : NULL;
}
