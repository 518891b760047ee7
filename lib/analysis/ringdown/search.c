/* Models are compared by their likelihood, with a price for each term. Every model is fitted to all
 * the samples: the pencil and the periodogram only say where to start. */
#include "analysis/ringdown/search.h"

#include "analysis/ringdown/descent.h"
#include "analysis/ringdown/noise.h"
#include "analysis/ringdown/pencil.h"
#include "analysis/ringdown/periodogram.h"
#include "analysis/ringdown/thinning.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* The pencil and each new weighting may add all the terms at once, but the periodogram only so
 * many. Each is a fit of all the others too. */
enum { MOST_ADDITIONS = 12, MOST_WEIGHTINGS = 5 };

typedef struct {
  kt_terms terms;
  double cost;                     /* The less the better. */
  double looseness[KT_MOST_TERMS]; /* The deviation of each term, over its linewidth. */
} model;

typedef struct {
  kt_projection *fit;
  const kt_segment *segment;
  model best;
} search;

/* The best of the terms that noise mimics gains about the logarithm of the number of samples. */
static double price_of_term(const kt_segment *segment) {
  return KT_EVIDENCE + log((double)segment->count) + (double)(segment->channels - 1);
}

static double cost_of(const kt_projection *fit) {
  return kt_noise_measure(fit).improbability +
         price_of_term(&fit->segment) * (double)fit->terms.count;
}

static kt_status fit_model(search *self, const kt_terms *start, model *out) {
  kt_projection *fit = self->fit;
  KT_TRY(kt_descend(fit, self->segment, start));
  out->terms = fit->terms;
  out->cost = cost_of(fit);
  for (size_t j = 0; j < fit->terms.count; j++)
    out->looseness[j] = kt_projection_looseness(fit, j);
  return KT_OK;
}

static kt_status consider(search *self, const kt_terms *start, bool *better) {
  model tried;
  KT_TRY(fit_model(self, start, &tried));
  *better = tried.cost < self->best.cost;
  if (*better)
    self->best = tried;
  return KT_OK;
}

static void remove_one(model *from, size_t term) {
  size_t last = --from->terms.count;
  from->terms.omega[term] = from->terms.omega[last];
  from->looseness[term] = from->looseness[last];
}

static void remove_term(const kt_segment *segment, size_t term, model *from) {
  const kt_terms *terms = &from->terms;
  size_t mirror =
      segment->real ? kt_terms_nearest(terms, -conj(terms->omega[term]), terms->count) : term;
  remove_one(from, KT_MAX(term, mirror));
  if (mirror != term)
    remove_one(from, KT_MIN(term, mirror));
}

/* Drops the loosest terms, twice as many each time while that goes well. */
static kt_status prune(search *self) {
  for (size_t batch = 1; batch > 0 && self->best.terms.count > 0;) {
    model fewer = self->best;
    for (size_t i = 0; i < batch && fewer.terms.count > 0; i++)
      remove_term(self->segment, gsl_stats_max_index(fewer.looseness, 1, fewer.terms.count),
                  &fewer);
    bool better;
    KT_TRY(consider(self, &fewer.terms, &better));
    batch = better ? 2 * batch : batch > 1;
  }
  return KT_OK;
}

/* The periodogram cannot see a term that hides under another. This starts the one with the
 * clearest spread as two. */
static kt_status split(search *self, bool *better) {
  model other = self->best;
  kt_terms *terms = &other.terms;
  kt_project(self->fit, self->segment, terms, (kt_extras){.bends = true});
  double samples = (double)(self->segment->count * self->segment->channels),
         clearest = self->fit->misfit / samples * price_of_term(self->segment) / 2;
  size_t term = terms->count;
  double complex apart = 0;
  for (size_t j = 0; j < terms->count; j++) {
    kt_spread spread = kt_projection_spread(self->fit, j);
    if (kt_norm(spread.variance / spread.deviation) > clearest) {
      clearest = kt_norm(spread.variance / spread.deviation);
      apart = csqrt(spread.variance);
      term = j;
    }
  }
  *better = false;
  if (term == terms->count)
    return KT_OK;
  double complex omega = terms->omega[term];
  remove_term(self->segment, term, &other);
  return kt_terms_add(terms, self->segment, omega + apart) &&
                 kt_terms_add(terms, self->segment, omega - apart)
             ? consider(self, terms, better)
             : KT_OK;
}

static void recall_best(search *self) {
  kt_project(self->fit, self->segment, &self->best.terms, (kt_extras){0});
  kt_projection_find_residuals(self->fit);
}

static kt_status grow(search *self) {
  bool better = true;
  int additions = 0;
  for (; better && additions < MOST_ADDITIONS; additions += better) {
    kt_terms more = self->best.terms;
    double complex omega;
    recall_best(self);
    KT_TRY(kt_periodogram_peak(self->fit, &omega));
    better = false;
    if (kt_terms_add(&more, self->segment, omega))
      KT_TRY(consider(self, &more, &better));
    if (!better)
      KT_TRY(split(self, &better));
  }
  return additions > 0 ? prune(self) : KT_OK;
}

static kt_status search_from(kt_projection *fit, const kt_segment *segment, const kt_terms *known) {
  search self = {.fit = fit, .segment = segment};
  kt_terms found;
  kt_segment dense = kt_unthinned(segment);
  KT_TRY(kt_pencil(&dense, &found));
  KT_TRY(fit_model(&self, &found, &self.best));
  KT_TRY(prune(&self));
  bool better;
  KT_TRY(consider(&self, known, &better));
  if (better)
    KT_TRY(prune(&self));
  if (!segment->evolved)
    KT_TRY(grow(&self));
  recall_best(&self);
  return KT_OK;
}

kt_status kt_search(kt_projection *fit, const kt_segment *segment) {
  return search_from(fit, segment, &(kt_terms){0});
}

/* The cost of the latest fit, such that those with other weights can be compared. */
static double unweighted_cost(const kt_projection *fit) {
  double cost = cost_of(fit);
  for (size_t i = 0; i < fit->segment.count; i++)
    cost -= 2 * (double)fit->segment.channels * log(fit->segment.weights[i]);
  return cost;
}

/* With even weights, a noise that fades with the signal passes for further terms, and the residuals
 * no longer show it. */
static kt_status try_relative_weights(kt_projection *fit, kt_segment *segment) {
  search even = {.fit = fit, .segment = segment, .best.terms = fit->terms};
  double cost = unweighted_cost(fit);
  kt_noise_weigh_relatively(segment);
  /* If the noise is even, it now passes for terms itself, so half of the budget is held back. */
  double reserve = segment->budget ? *segment->budget / 2 : 0;
  kt_segment_spend(segment, reserve);
  kt_status status = search_from(fit, segment, &even.best.terms);
  kt_segment_spend(segment, -reserve);
  if (status != KT_STOPPED)
    KT_TRY(status);
  if (status == KT_STOPPED || !(unweighted_cost(fit) < cost - price_of_term(segment))) {
    kt_noise_weigh_evenly(segment);
    recall_best(&even);
  }
  return KT_OK;
}

kt_status kt_search_and_weigh(kt_projection *fit, kt_segment *segment, const kt_terms *guess) {
  bool even = !segment->evolved;
  (even ? kt_noise_weigh_evenly : kt_noise_weigh_relatively)(segment);
  KT_TRY(search_from(fit, segment, guess));
  if (segment->exact)
    return KT_OK;
  if (even && fit->terms.count > (segment->real ? 2 : 1))
    KT_TRY(try_relative_weights(fit, segment));
  for (int i = 0; i < MOST_WEIGHTINGS && kt_noise_reweigh(fit, segment); i++) {
    kt_terms known = fit->terms;
    KT_TRY(search_from(fit, segment, &known));
  }
  return KT_OK;
}
