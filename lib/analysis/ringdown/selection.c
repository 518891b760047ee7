#include "analysis/ringdown/selection.h"

#include <math.h>

/* A term with less than this part of the norm of another is no rival to it. */
static const double RIVAL = 0.3;

/* Among degenerate terms the error is only a rough guide, and must be below this part of the
 * damping, to which the length of the segment adds little. One that is small may be so by chance,
 * and is widened as far as it is negligible. */
static const double SHARP_IF_DEGENERATE = 0.15, LENGTH_WIDTH = 0.1;

/* The overtone n is damped about 2n + 1 times as fast as the fundamental. Beyond the second, a term
 * stands in for all the later ones too, and moves alike in all fits, unless it is sharp. */
static const double DEEP = 6.6;

/* The overtones of a fast hole differ in frequency by less than this part of their dampings. */
static const double IN_LINE = 0.1;

/* Two terms are a blend if they are within this part of a linewidth, and their errors could
 * make them rivals for one frequency. */
static const double CLOSE = 0.3;

/* A blend's error is so many times its spread, which covers a member with a seventh of it. */
static const double SPREADS = 2.5;

/* Rounded times add sidebands to a term, of up to this many times jitter times omega. */
static const double SIDEBANDS = 2;

static double clearance_of(const kt_projection *fit, double complex omega, size_t term,
                           size_t partner) {
  double clearance = fabs(creal(omega));
  for (size_t j = 0; j < fit->terms.count; j++)
    if (j != term && j != partner &&
        kt_projection_term_norm(fit, j) > RIVAL * kt_projection_term_norm(fit, term))
      clearance = fmin(clearance, cabs(fit->terms.omega[j] - omega));
  return clearance;
}

/* Of the strongest oscillation that turns the same way as omega, or of a slower one in line. */
static double fundamental_damping(const kt_projection *fit, double complex omega) {
  double largest = 0, strongest = 0, in_line = INFINITY;
  for (size_t j = 0; j < fit->terms.count; j++) {
    double complex other = fit->terms.omega[j];
    if (creal(other) * creal(omega) <= 0 || !kt_segment_oscillates(&fit->segment, other))
      continue;
    if (kt_projection_term_norm(fit, j) > largest) {
      largest = kt_projection_term_norm(fit, j);
      strongest = fabs(cimag(other));
    }
    if (fabs(creal(other - omega)) < IN_LINE * cimag(other - omega))
      in_line = fmin(in_line, fabs(cimag(other)));
  }
  return fmin(strongest, in_line);
}

static double largest_error(const kt_projection *fit, const kt_estimate *own) {
  if (!own->degenerate)
    return KT_APART * kt_segment_linewidth(&fit->segment, own->omega);
  double least = LENGTH_WIDTH / kt_segment_length(&fit->segment),
         width = fabs(cimag(own->omega)) + least;
  return width * (width > DEEP * (fundamental_damping(fit, own->omega) + least)
                      ? KT_SHARP
                      : SHARP_IF_DEGENERATE);
}

static bool stands_apart(const kt_projection *fit, const kt_estimate *own, size_t term) {
  double clearance = clearance_of(fit, own->omega, term, term);
  return own->error <= fmin(KT_APART * clearance, largest_error(fit, own)) &&
         (!own->blended || own->resolution < clearance);
}

static void widen(kt_estimate *own) {
  own->error =
      fmax(own->error, fmin(KT_EXPLAINED * own->error, KT_NEGLIGIBLE * fabs(cimag(own->omega))));
  own->resolution = fmax(own->resolution, own->error);
}

/* A sideband has the damping of its term, so it stays below the bound at all times. */
static bool may_be_sideband(const kt_projection *fit, size_t term, double jitter) {
  double ends[] = {0, kt_segment_length(&fit->segment)};
  bool below = true;
  for (size_t i = 0; i < KT_LENGTH(ends); i++) {
    double slope = 0;
    for (size_t j = 0; j < fit->terms.count; j++)
      slope += cabs(fit->terms.omega[j] * kt_projection_term(fit, j, 0, ends[i]));
    below &= cabs(kt_projection_term(fit, term, 0, ends[i])) <= SIDEBANDS * jitter * slope;
  }
  return below;
}

/* Even samples cannot tell omega from its aliases beyond this. */
static double nyquist_of(const kt_segment *segment) {
  return segment->derivatives == 0 && kt_segment_even_part(segment).count == segment->count
             ? M_PI * (double)(segment->count - 1) / kt_segment_length(segment)
             : INFINITY;
}

/* The samples fix the sum of two close terms, its mean frequency and its spread, long before they
 * fix the terms. */
static kt_estimate blend_of(const kt_projection *fit, const kt_estimate *estimates, size_t term,
                            size_t partner) {
  const kt_estimate *a = &estimates[term], *b = &estimates[partner];
  kt_estimate both = {.blended = true};
  double complex share = a->amplitudes[0].value / (a->amplitudes[0].value + b->amplitudes[0].value);
  both.omega = share * a->omega + (1 - share) * b->omega;
  both.error = both.resolution =
      SPREADS * cabs(a->omega - b->omega) * sqrt(cabs(share * (1 - share)));
  for (size_t k = 0; k < fit->segment.channels; k++) {
    both.amplitudes[k].value = a->amplitudes[k].value + b->amplitudes[k].value;
    both.amplitudes[k].error = a->noise * kt_projection_amplitude_deviation(fit, term, partner, k);
  }
  return both;
}

static bool are_unresolved(const kt_segment *segment, const kt_estimate *a, const kt_estimate *b) {
  double distance = cabs(a->omega - b->omega);
  return distance < CLOSE * kt_segment_linewidth(segment, a->omega) &&
         fmax(a->error, b->error) > KT_APART / 2 * distance;
}

static void blend_pairs(const kt_projection *fit, kt_estimate *estimates, kt_term_kind *kinds) {
  const kt_terms *terms = &fit->terms;
  for (size_t j = 0; j < terms->count; j++) {
    size_t partner = kt_terms_nearest(terms, terms->omega[j], j);
    if (partner == terms->count || partner < j || kinds[j] == KT_TERM_MONOTONIC ||
        kt_terms_nearest(terms, terms->omega[partner], partner) != j ||
        !are_unresolved(&fit->segment, &estimates[j], &estimates[partner]))
      continue;
    kt_estimate both = blend_of(fit, estimates, j, partner);
    bool alone = 2 * both.error < KT_APART * clearance_of(fit, both.omega, j, partner);
    estimates[j] = alone ? both : estimates[j];
    kinds[j] = alone ? KT_TERM_LISTED : KT_TERM_UNSTEADY;
    kinds[partner] = alone ? KT_TERM_INCLUDED : KT_TERM_UNSTEADY;
  }
}

void kt_select_terms(const kt_projection *fit, kt_estimate *estimates, kt_term_kind *kinds) {
  const kt_segment *segment = &fit->segment;
  double jitter = kt_segment_jitter(kt_segment_whole(segment)),
         nyquist = nyquist_of(kt_segment_whole(segment));
  bool rounded = false;
  for (size_t j = 0; j < fit->terms.count; j++) {
    const kt_estimate *own = &estimates[j];
    if (!kt_segment_oscillates(segment, own->omega))
      kinds[j] = KT_TERM_MONOTONIC;
    else if (!stands_apart(fit, own, j) || (segment->evolved && cimag(own->omega) >= 0))
      kinds[j] = own->slips                       ? KT_TERM_SLIPPING
                 : own->check_error >= own->error ? KT_TERM_UNCONFIRMED
                                                  : KT_TERM_UNSTEADY;
    else if (fabs(creal(own->omega)) + own->error >= nyquist || may_be_sideband(fit, j, jitter))
      kinds[j] = KT_TERM_SAMPLING;
    else
      kinds[j] = KT_TERM_LISTED;
    rounded |= kinds[j] == KT_TERM_SAMPLING;
  }
  if (!segment->evolved) /* A run resolves its modes, and a close pair there is degenerate. */
    blend_pairs(fit, estimates, kinds);
  for (size_t j = 0; j < fit->terms.count; j++) {
    if (estimates[j].degenerate)
      widen(&estimates[j]);
    /* No fit sees the mean of the rounding, which turns the phase. */
    for (size_t k = 0; k < segment->channels && rounded; k++)
      estimates[j].amplitudes[k].error +=
          jitter * cabs(estimates[j].omega * estimates[j].amplitudes[k].value);
    if (kinds[j] == KT_TERM_LISTED && kt_segment_is_mirror(segment, estimates[j].omega))
      kinds[j] = KT_TERM_INCLUDED;
  }
}
