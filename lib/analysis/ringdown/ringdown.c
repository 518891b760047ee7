/* A fit has as many terms as the samples give evidence for, so overtones and the tail are absorbed,
 * not ignored. Only those that oscillate and hold still are listed. */
#include "analysis/ringdown/report.h"
#include "analysis/ringdown/search.h"
#include "support/environment.h"

#include <math.h>

/* If most of a signal is in terms that do not hold still, the fit may have torn a mode apart to
 * follow details that are no modes. It is then repeated without those below these parts of the
 * peak, and kept if it leaves that much less unexplained. */
static const double TORN = 0.6, BLURS[] = {1e-4, 3e-4, 1e-3, 3e-3, 1e-2}, WORTH_A_BLUR = 0.8;

typedef struct {
  const kt_ringdown_request *request;
  kt_stretch stretch, check;
  kt_findings findings;
  kt_ringdown tried;
} fitting;

static kt_status find(fitting *self) {
  kt_findings *findings = &self->findings;
  kt_stretch *check = self->request->checks[0] ? &self->check : NULL;
  KT_TRY(kt_search_and_weigh(findings->fit, &self->stretch));
  if (check)
    kt_stretch_align(&self->stretch, check);
  KT_TRY(kt_estimate_terms(findings->fit, check, findings->estimates));
  kt_select_terms(findings->fit, findings->estimates, findings->kinds);
  return KT_OK;
}

static void report(const fitting *self, kt_ringdown *fits) {
  for (size_t channel = 0; channel < self->request->wanted; channel++)
    kt_report(&self->findings, self->request, channel, &fits[channel]);
}

static kt_status fit_signals(fitting *self, kt_ringdown *fits) {
  const kt_ringdown_request *request = self->request;
  KT_TRY(kt_stretch_init(&self->stretch, request->signals, request->count, request->lead_in,
                         request->end));
  self->stretch.evolved = request->evolved;
  self->stretch.exact = request->exact;
  if (request->checks[0])
    KT_TRY(kt_stretch_init(&self->check, request->checks, request->count, request->lead_in,
                           request->end));
  KT_TRY(kt_projection_create(&self->stretch, &self->findings.fit));
  KT_TRY(find(self));
  report(self, fits);
  for (size_t i = 0; i < KT_LENGTH(BLURS) && !request->exact && fits->unsteady > TORN; i++) {
    self->stretch.blur = BLURS[i];
    KT_TRY(find(self));
    kt_report(&self->findings, request, 0, &self->tried);
    if (self->tried.unexplained < WORTH_A_BLUR * fits->unexplained)
      report(self, fits);
  }
  return KT_OK;
}

kt_status kt_ringdown_fit(const kt_ringdown_request *request, kt_ringdown *fits) {
  fitting *self;
  KT_TRY(KT_NEW(self, 1));
  self->request = request;
  kt_status status = fit_signals(self, fits);
  kt_projection_free(self->findings.fit);
  kt_stretch_free(&self->stretch);
  kt_stretch_free(&self->check);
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
  KT_REQUIRE(end > start, "end = %s must be later than start = %s", KT_NUMBER(end),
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
  fit.start = start;
  fit.end = end;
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
  KT_REQUIRE(ringdown->count > 0, "index = %d is outside a fit that has no terms: %s", index,
             ringdown->message);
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
