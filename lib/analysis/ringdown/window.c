/* Chooses the window of a series. Fits of the leading terms probe it: one shows where the ringing
 * sinks into the floor, and a row of them with later and later starts where its frequency stops
 * drifting. All times are measured by the signal's own decay. */
#include "analysis/ringdown/leading.h"
#include "analysis/ringdown/noise.h"
#include "analysis/ringdown/thinning.h"
#include "support/environment.h"

#include <kerrtail/ringdown.h>
#include <math.h>

/* Starts are half a damping time apart, in which an overtone falls behind by a factor e. They lie
 * around the time when the signal has fallen to half, and within the first half of the window. */
enum { STARTS = 10, EARLY_STARTS = 3, COMPARED = 2 };

/* A probe that misses more than this share of the signal says nothing. */
static const double MOST_MISSED = 0.3;

/* Another rings too if it is so many times the residuals. One that turns by less than this part of
 * the dominant one is a drift. */
static const double ABOVE_FLOOR = 10, SLOWEST_RINGING = 0.25;

typedef struct {
  double complex omega; /* Of the dominant oscillation; NaN if there is none. */
  double deviation;
  double end;     /* The last time at which it rings above the floor. */
  bool is_white;  /* It leaves nothing but white noise. */
  kt_terms terms; /* The oscillations. */
  double shares[KT_MOST_TERMS];
} probe;

static bool rings(const kt_projection *fit, size_t term, size_t dominant) {
  const double complex *omega = fit->terms.omega;
  return kt_segment_oscillates(&fit->segment, omega[term]) &&
         fabs(creal(omega[term])) > SLOWEST_RINGING * fabs(creal(omega[dominant])) &&
         kt_projection_term_norm(fit, term) > ABOVE_FLOOR * sqrt(fit->misfit);
}

/* The floor is the largest value from then on of what does not ring. */
static double end_of_ringing(const kt_projection *fit, size_t dominant) {
  const kt_segment *segment = &fit->segment;
  bool counts[KT_MOST_TERMS];
  for (size_t j = 0; j < fit->terms.count; j++)
    counts[j] = j == dominant || rings(fit, j, dominant);
  double floor = 0;
  for (size_t i = segment->count; i-- > 0;) {
    double complex rest = segment->values[i];
    double size = 0;
    for (size_t j = 0; j < fit->terms.count; j++) {
      double complex term = counts[j] ? kt_projection_term(fit, j, 0, segment->t[i]) : 0;
      rest -= term;
      size += cabs(term);
    }
    floor = fmax(floor, cabs(rest));
    if (size > floor)
      return i + 1 < segment->count ? segment->origin + segment->unit * segment->t[i] : INFINITY;
  }
  return INFINITY;
}

static double power_of(const kt_segment *segment) {
  double power = 0;
  for (size_t i = 0; i < segment->count; i++)
    power += kt_norm(segment->values[i]);
  return power;
}

static void list_oscillations(const kt_projection *fit, double norm, probe *found) {
  for (size_t j = 0; j < fit->terms.count; j++)
    if (kt_segment_oscillates(&fit->segment, fit->terms.omega[j])) {
      found->shares[found->terms.count] = kt_projection_term_norm(fit, j) / norm;
      found->terms.omega[found->terms.count++] = fit->terms.omega[j] / fit->segment.unit;
    }
}

/* The dominant oscillation is the best known of those that are not lost in the whole. */
static probe read_probe(const kt_projection *fit) {
  size_t best = fit->terms.count;
  double least = INFINITY, norm = sqrt(power_of(&fit->segment));
  for (size_t j = 0; j < fit->terms.count; j++) {
    double complex omega = fit->terms.omega[j];
    double looseness = kt_projection_looseness(fit, j);
    if (kt_segment_oscillates(&fit->segment, omega) &&
        !kt_segment_is_mirror(&fit->segment, omega) && looseness < least &&
        kt_projection_term_norm(fit, j) > norm / ABOVE_FLOOR) {
      least = looseness;
      best = j;
    }
  }
  if (best == fit->terms.count || sqrt(fit->misfit) > MOST_MISSED * norm)
    return (probe){.omega = NAN, .end = INFINITY};
  kt_noise noise = kt_noise_measure(fit);
  double unit = fit->segment.unit;
  probe found = {.omega = fit->terms.omega[best] / unit,
                 .deviation =
                     sqrt(noise.innovation) * kt_projection_omega_deviation(fit, best) / unit,
                 .end = end_of_ringing(fit, best),
                 .is_white = noise.order == 0};
  list_oscillations(fit, norm, &found);
  return found;
}

static kt_status take_probe(const kt_signal *signal, double start, double end, probe *found) {
  kt_segment whole, thin = {0};
  kt_projection *fit = NULL;
  kt_status status = kt_segment_init(&whole, &signal, 1, start, end);
  whole.leading_only = true;
  KT_THEN(status, kt_thin(&whole, KT_ENOUGH_SAMPLES, &thin));
  KT_THEN(status, kt_projection_create(&thin, &fit));
  KT_THEN(status, kt_search_leading(fit, &thin));
  if (status == KT_OK)
    *found = read_probe(fit);
  kt_projection_free(fit);
  kt_segment_free(&thin);
  kt_segment_free(&whole);
  return status;
}

/* Samples, by their indices. */
typedef struct {
  const kt_signal *signal;
  size_t peak, fallen, last; /* After `fallen` the signal stays below half of its peak. */
} decay;

/* A signal that peaks at its very end is taken whole. */
static decay decay_of(const kt_signal *signal, size_t first, size_t last) {
  decay self = {signal, first, first, last};
  for (size_t i = first; i <= last; i++) {
    double size = cabs(signal->value[i]), peak = cabs(signal->value[self.peak]);
    self.peak = size > peak ? i : self.peak;
    self.fallen = size > peak / 2 ? i : self.fallen;
  }
  if (last - self.peak + 1 < KT_FEWEST_SAMPLES)
    self.peak = first;
  if (last - self.fallen + 1 < KT_MAX(KT_FEWEST_SAMPLES, self.fallen - self.peak) &&
      cabs(signal->value[last]) * ABOVE_FLOOR > cabs(signal->value[self.fallen]))
    self.fallen = self.peak;
  self.fallen = KT_MIN(self.fallen, last + 1 - KT_FEWEST_SAMPLES);
  return self;
}

static size_t first_from(const kt_signal *signal, double time) {
  return kt_signal_window(signal, time, time, &(size_t){0});
}

/* The end of a window, which needs its samples even if some are on the floor. */
static double end_after(const decay *self, size_t first, double end) {
  size_t last = KT_MAX(first_from(self->signal, end), first + KT_FEWEST_SAMPLES - 1);
  return self->signal->T[KT_MIN(last, self->last)];
}

static size_t list_starts(const decay *self, const probe *ringing,
                          size_t starts[STARTS + COMPARED]) {
  const double *T = self->signal->T;
  double fallen = T[self->fallen], length = fmin(ringing->end, T[self->last]) - fallen,
         step = fmin(1 / fabs(cimag(ringing->omega)), length / (STARTS - EARLY_STARTS)) / 2,
         from = fmax(T[self->peak] + step, fallen - EARLY_STARTS * step);
  size_t count = 1;
  starts[0] = self->peak;
  for (; count < STARTS + COMPARED; count++) {
    starts[count] =
        KT_MAX(first_from(self->signal, from + (double)(count - 1) * step), starts[count - 1] + 1);
    if (starts[count] + KT_FEWEST_SAMPLES > self->last + 1)
      break;
  }
  return count;
}

/* How far a later probe puts the frequency, beyond what noise explains. */
static double shift_in(const probe *later, double complex omega) {
  const kt_terms *terms = &later->terms;
  if (terms->count == 0 || isnan(creal(omega)))
    return INFINITY;
  return cabs(terms->omega[kt_terms_nearest(terms, omega, terms->count)] - omega) -
         KT_EXPLAINED * later->deviation;
}

/* Of the first of some probes. */
static double drift_of(const probe probes[1 + COMPARED]) {
  double most = 0;
  for (const probe *later = probes + 1; later <= probes + COMPARED; later++)
    most = fmax(most, shift_in(later, probes->omega));
  return most;
}

/* Two sharp values of one frequency are within twice that of each other. */
static bool others_hold_still(const probe *own, const probe *next) {
  double unsteady = 0;
  for (size_t j = 0; j < own->terms.count; j++)
    if (shift_in(next, own->terms.omega[j]) > 2 * KT_SHARP * fabs(cimag(own->terms.omega[j])))
      unsteady = hypot(unsteady, own->shares[j]);
  return own->is_white || unsteady <= KT_NEGLIGIBLE / KT_EXPLAINED;
}

/* The first that holds still, or drifts at most twice as much as any. Those at which the others
 * hold still go first. */
static size_t first_steady(const probe *probes, size_t count, double still) {
  double drifts[STARTS];
  bool any = false;
  for (size_t k = 0; k < count; k++)
    any |= others_hold_still(&probes[k], &probes[k + 1]) && isfinite(drift_of(&probes[k]));
  double least = INFINITY;
  for (size_t k = 0; k < count; k++) {
    drifts[k] =
        !any || others_hold_still(&probes[k], &probes[k + 1]) ? drift_of(&probes[k]) : INFINITY;
    least = fmin(least, drifts[k]);
  }
  size_t first = 0;
  while (first + 1 < count && drifts[first] > fmax(still, 2 * least))
    first++;
  return first;
}

static kt_status find_start(const decay *self, const probe *ringing, size_t *start) {
  size_t starts[STARTS + COMPARED], count = list_starts(self, ringing, starts), judged = 0;
  double still = KT_FIXED / 2 * fabs(cimag(ringing->omega));
  probe *probes;
  KT_TRY(KT_NEW(probes, count));
  kt_status status = KT_OK;
  for (size_t k = 0; k < count && status == KT_OK; k++) {
    status = take_probe(self->signal, self->signal->T[starts[k]],
                        end_after(self, starts[k], ringing->end), &probes[k]);
    if (k < COMPARED)
      continue;
    const probe *own = &probes[judged++];
    if (drift_of(own) <= still && others_hold_still(own, own + 1))
      break;
  }
  *start = starts[judged ? first_steady(probes, judged, still) : count - 1];
  kt_dealloc(probes);
  return status;
}

kt_status kt_ringdown_choose_window(const kt_signal *signal, double *start, double *end) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_NOT_NULL(start);
  KT_NOT_NULL(end);
  if (!isnan(*start) && !isnan(*end))
    return KT_OK;
  const double *T = signal->T;
  double from = isnan(*start) ? T[0] : *start, until = isnan(*end) ? T[signal->count - 1] : *end;
  size_t count, first = kt_signal_window(signal, from, until, &count);
  KT_TRY(kt_check_sample_count(count, from, until));
  decay self = decay_of(signal, first, first + count - 1);
  probe ringing;
  KT_TRY(take_probe(signal, T[self.fallen], T[self.last], &ringing));
  ringing.end = isnan(*end) ? ringing.end : INFINITY;
  if (isnan(*start)) {
    first = self.peak;
    if (!isnan(creal(ringing.omega)))
      KT_TRY(find_start(&self, &ringing, &first));
    *start = T[first];
  }
  *end = isnan(*end) ? end_after(&self, first, ringing.end) : *end;
  return KT_OK;
}
