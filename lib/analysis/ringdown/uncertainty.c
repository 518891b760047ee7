/* The noise gives each term a standard deviation. That is all of its error only if the model is
 * complete, so the fit is also repeated on other samples and with other terms.
 * docs/measured.md has the trials behind the constants. */
#include "analysis/ringdown/uncertainty.h"

#include "analysis/ringdown/descent.h"
#include "analysis/ringdown/noise.h"

#include <math.h>

/* A shift between two fits counts so many times, beyond the deviations that explain it. */
static const double SHIFTS = 4;

/* A tail or an endless series of overtones is cut off where it meets the noise, and leaves
 * degenerate terms, which the samples barely fix. What is cut off moves the others by far more than
 * noise would, and alike in all fits. */
static const double ENTANGLED = 30, DEGENERATE_DEVIATIONS = 15;
enum { FEWEST_DEGENERATE = 3 };

/* Of the strongest term. */
static const double FAINT = 1e-5;

/* A later start skips an e-fold of the fastest term that is not loose, or so many among degenerate
 * terms. It drops at most the first of these parts of the samples, and an earlier end drops the
 * second. */
static const double SKIPPED_IF_DEGENERATE = 2.5;
enum { FIRST_PART = 8, LAST_PART = 5 };

/* Guards decay about as fast as the term that may have absorbed them. There are two, since one can
 * leave it in place by chance. They move it by about half as much as a tail, but no tail moves it
 * by more than this part of its damping. */
static const double GUARD_DAMPINGS[] = {0.85, 1.15}, MOST_BY_TAIL = 0.12;

/* If Re omega is below this part of the damping, a term is in the tail's way whatever the guards
 * show, and is never sharp. */
static const double ON_THE_TAIL = 1.0 / 3;

/* A term that could have slipped by more cycles than this is not known at all. */
enum { MOST_SLIPS = 8 };

/* The chance that a single term is taken for two is at most the first. It falls with the ratio of
 * resolution to linewidth, as the chance does that two terms are that close. */
static const double FALSE_BLENDS = 0.1, FALSE_BLENDS_PER_RATIO = 2;

/* The rounding of the fit itself, with a margin: of a term's numbers, and of its shape. */
static const double LEAST_ERROR = 1e-14, LEAST_BEND = 2e-15;

typedef struct {
  const kt_projection *fit;
  kt_searcher *search;
  kt_projection *other;
  kt_estimate *estimates;
  double noises[KT_MOST_TERMS]; /* What disturbs each term. */
  bool white;                   /* The residuals are all that is left out, and are independent. */
  bool degenerate;
} trial;

static bool is_loose(const trial *self, size_t term) {
  return !(self->noises[term] * kt_projection_omega_deviation(self->fit, term) <
           KT_FIXED * kt_segment_linewidth(&self->fit->segment, self->fit->terms.omega[term]));
}

/* Its neighbours make it far less certain than it would be by itself. */
static bool is_entangled(const kt_projection *fit, size_t term) {
  return kt_projection_omega_deviation(fit, term) * kt_projection_term_norm(fit, term) >
         ENTANGLED * kt_segment_linewidth(&fit->segment, fit->terms.omega[term]);
}

static bool turns(const kt_projection *fit, size_t term) {
  double complex omega = fit->terms.omega[term];
  return fabs(creal(omega)) > ON_THE_TAIL * kt_segment_linewidth(&fit->segment, omega);
}

/* Oscillations that go on down to the noise, over many decades, go on below it too. */
static bool is_cut_off(const trial *self) {
  const kt_projection *fit = self->fit;
  double largest = 0, faintest = INFINITY;
  for (size_t j = 0; j < fit->terms.count; j++) {
    largest = fmax(largest, kt_projection_term_norm(fit, j));
    if (is_loose(self, j) && turns(fit, j))
      faintest = fmin(faintest, kt_projection_term_norm(fit, j));
  }
  return faintest < FAINT * largest;
}

/* Weak modes in white noise are loose too, but are not degenerate. The terms of a tail are, however
 * well a clean signal fixes them. */
static bool has_degenerate_terms(const trial *self) {
  const kt_projection *fit = self->fit;
  size_t loose = 0, of_tail = 0;
  for (size_t j = 0; j < fit->terms.count; j++) {
    loose += is_loose(self, j) && (!self->white || is_entangled(fit, j)) &&
             !kt_segment_is_mirror(&fit->segment, fit->terms.omega[j]);
    of_tail += !turns(fit, j) && is_entangled(fit, j);
  }
  return loose >= FEWEST_DEGENERATE || of_tail > 1;
}

/* A mode that stands apart from degenerate terms still takes up part of what they cut off, which
 * can be as large as the evidence that a further term would need. */
static double deviations(const trial *self, const kt_estimate *own) {
  return own->degenerate    ? DEGENERATE_DEVIATIONS
         : self->degenerate ? hypot(KT_DEVIATIONS, KT_DEVIATIONS)
                            : KT_DEVIATIONS;
}

static void start_estimate(const trial *self, size_t term) {
  const kt_projection *fit = self->fit;
  kt_estimate *own = &self->estimates[term];
  *own = (kt_estimate){.omega = fit->terms.omega[term],
                       .degenerate = self->degenerate && (!self->white || is_entangled(fit, term))};
  double scale = own->noise = deviations(self, own) * self->noises[term];
  own->error =
      hypot(scale * kt_projection_omega_deviation(fit, term), LEAST_ERROR * cabs(own->omega));
  for (size_t k = 0; k < fit->segment.channels; k++) {
    own->amplitudes[k].value = kt_projection_term(fit, term, k, 0);
    own->amplitudes[k].error = hypot(scale * kt_projection_amplitude_deviation(fit, term, term, k),
                                     LEAST_ERROR * cabs(own->amplitudes[k].value));
  }
}

/* The larger of the two, or infinity if `other` has no value. */
static void raise_to(double *error, double other) {
  *error = isnan(other) ? INFINITY : fmax(*error, other);
}

/* Returns what the other fit adds to the error of omega. `noise` may explain a shift. */
static double compare_term(trial *self, size_t term, double noise) {
  const kt_projection *other = self->other;
  kt_estimate *own = &self->estimates[term];
  size_t match = kt_terms_nearest(&other->terms, own->omega, other->terms.count);
  if (match == other->terms.count)
    return own->error = INFINITY;
  double shift = cabs(other->terms.omega[match] - own->omega) -
                 KT_EXPLAINED * noise * kt_projection_omega_deviation(other, match);
  raise_to(&own->error, SHIFTS * shift);
  for (size_t k = 0; k < other->segment.channels; k++) {
    double apart = cabs(kt_projection_term(other, match, k, 0) - own->amplitudes[k].value);
    if (noise > 0)
      apart -= KT_EXPLAINED * noise * kt_projection_amplitude_deviation(other, match, match, k);
    raise_to(&own->amplitudes[k].error, SHIFTS * apart);
  }
  return SHIFTS * shift;
}

/* Degenerate terms are found anew, since they would hardly move from where they start. */
static kt_status try_part(trial *self, size_t first, size_t end) {
  kt_segment part = kt_segment_part(&self->fit->segment, first, end - first);
  KT_TRY(self->degenerate ? self->search(self->other, &part)
                          : kt_descend(self->other, &part, &self->fit->terms));
  for (size_t j = 0; j < self->fit->terms.count; j++)
    compare_term(self, j, self->estimates[j].degenerate ? 0 : self->noises[j]);
  return KT_OK;
}

static size_t later_start(const trial *self) {
  const kt_segment *segment = &self->fit->segment;
  double fastest = 0, fastest_loose = 0;
  for (size_t j = 0; j < self->fit->terms.count; j++) {
    double *own = is_loose(self, j) ? &fastest_loose : &fastest;
    *own = fmax(*own, -cimag(self->fit->terms.omega[j]));
  }
  double skipped =
      (self->degenerate ? SKIPPED_IF_DEGENERATE : 1) / (fastest > 0 ? fastest : fastest_loose);
  size_t first = 1;
  while (first < segment->count / FIRST_PART && segment->t[first] < skipped)
    first++;
  return first;
}

static kt_status try_check(trial *self, const kt_segment *check) {
  KT_TRY(self->search(self->other, check));
  for (size_t j = 0; j < self->fit->terms.count; j++)
    self->estimates[j].check_error = compare_term(self, j, 0);
  return KT_OK;
}

/* A term that is damped faster than it turns can absorb part of a tail, and does so in every fit.
 * A guard takes that part. */
static void try_guard(trial *self, size_t term, double damping) {
  kt_estimate *own = &self->estimates[term];
  if (!(own->error < fabs(creal(own->omega)) && fabs(creal(own->omega)) < -2 * cimag(own->omega)))
    return;
  kt_projection *other = self->other;
  kt_project(other, &self->fit->segment, &self->fit->terms,
             (kt_extras){.has_guard = true, .guard = I * damping * cimag(own->omega)});
  double complex step[KT_MOST_TERMS];
  kt_projection_step(other, step);
  double moved =
      2 * SHIFTS *
      (cabs(step[term]) + self->noises[term] * kt_projection_omega_deviation(other, term));
  raise_to(&own->error, 1 / (1 / moved + 1 / (MOST_BY_TAIL * -cimag(own->omega))));
  if (fabs(creal(own->omega)) < ON_THE_TAIL * -cimag(own->omega))
    raise_to(&own->error, KT_SHARP * -cimag(own->omega));
}

/* The samples may suit a term that has gained or lost whole cycles in a gap just as well. */
static kt_status try_slips(trial *self, size_t term, double slip) {
  const kt_projection *fit = self->fit;
  kt_estimate *own = &self->estimates[term];
  for (int cycles = 1; cycles <= MOST_SLIPS; cycles++) {
    kt_terms slipped = fit->terms;
    size_t mirror = kt_terms_nearest(&slipped, -conj(own->omega), term);
    slipped.omega[term] += cycles * slip;
    if (fit->segment.real && mirror < slipped.count)
      slipped.omega[mirror] -= cycles * slip;
    KT_TRY(kt_descend(self->other, &fit->segment, &slipped));
    const kt_terms *found = &self->other->terms;
    size_t match = kt_terms_nearest(found, own->omega, found->count);
    double shift = cabs(found->omega[match] - own->omega);
    if (shift < fabs(slip) / 2 ||
        !(self->other->misfit - fit->misfit < (1 + fit->segment.real) * own->noise * own->noise))
      return KT_OK;
    own->slips = true;
    raise_to(&own->error, shift + own->noise * kt_projection_omega_deviation(self->other, match));
  }
  own->error = INFINITY;
  return KT_OK;
}

/* Two equal terms have a spread of half their distance. */
static void try_bends(trial *self) {
  kt_project(self->other, &self->fit->segment, &self->fit->terms, (kt_extras){.bends = true});
  for (size_t j = 0; j < self->fit->terms.count; j++) {
    kt_estimate *own = &self->estimates[j];
    kt_spread spread = kt_projection_spread(self->other, j);
    double deviation = spread.deviation *
                       hypot(self->noises[j], LEAST_BEND * kt_projection_term_norm(self->fit, j));
    own->resolution = own->error;
    raise_to(&own->resolution, 2 * sqrt(cabs(spread.variance) + deviations(self, own) * deviation));
    double ratio = own->resolution / kt_segment_linewidth(&self->fit->segment, own->omega),
           chance = exp(-kt_norm(spread.variance / deviation));
    own->blended = !own->degenerate && chance < fmin(FALSE_BLENDS, FALSE_BLENDS_PER_RATIO * ratio);
  }
}

static kt_status run_trials(trial *self, const kt_segment *check) {
  size_t count = self->fit->segment.count;
  KT_TRY(try_part(self, later_start(self), count));
  KT_TRY(try_part(self, 0, count - count / LAST_PART));
  if (check)
    KT_TRY(try_check(self, check));
  for (size_t j = 0; j < self->fit->terms.count && self->degenerate; j++)
    for (size_t i = 0; i < KT_LENGTH(GUARD_DAMPINGS); i++)
      try_guard(self, j, GUARD_DAMPINGS[i]);
  double leap = kt_segment_leap(kt_segment_whole(&self->fit->segment));
  for (size_t j = 0; j < self->fit->terms.count && leap > 0; j++)
    for (int sense = -1; sense <= 1 && !self->estimates[j].degenerate; sense += 2)
      KT_TRY(try_slips(self, j, sense * 2 * M_PI / leap));
  try_bends(self);
  return KT_OK;
}

kt_status kt_estimate_terms(const kt_projection *fit, kt_searcher *search, const kt_segment *check,
                            kt_estimate *estimates) {
  trial self = {.fit = fit, .search = search, .estimates = estimates};
  kt_noise noise = kt_noise_measure(fit);
  for (size_t j = 0; j < fit->terms.count; j++)
    self.noises[j] = kt_noise_at(&noise, fit, j);
  /* A run always has overtones beyond those that are fitted, however short the window. */
  bool incomplete = fit->segment.evolved || fit->segment.leading_only || is_cut_off(&self);
  self.white = noise.order == 0 && !incomplete;
  self.degenerate = incomplete || has_degenerate_terms(&self);
  for (size_t j = 0; j < fit->terms.count; j++)
    start_estimate(&self, j);
  if (fit->terms.count == 0)
    return KT_OK;
  kt_status status = kt_projection_create(
      check && check->count > fit->segment.count ? check : &fit->segment, &self.other);
  KT_THEN(status, run_trials(&self, check));
  kt_projection_free(self.other);
  return status;
}
