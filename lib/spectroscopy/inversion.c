/* The phase of a frequency fixes the spin, and its modulus then the mass. For some counter-rotating
 * modes two spins have one phase, and the other terms decide between them. */
#include "spectroscopy/inversion.h"

#include <float.h>

/* The spins that are looked at first, evenly in artanh(a). An odd number has a = 0. */
enum { SPINS = 161 };

/* The overtones of a fast hole turn within this part of their fundamental, and may outweigh it. */
static const double IN_LINE = 0.1;

typedef struct {
  kt_catalogue *catalogue;
  kt_mode_name name;
  const kt_ringdown *fit;
  const kt_ringdown_term *term;
  double angle; /* That its uncertainty leaves. */
  double x[SPINS], misses[SPINS];
} inverter;

static const kt_ringdown_term *fundamental_of(const kt_ringdown *fit) {
  const kt_ringdown_term *strongest = fit->terms, *found = strongest;
  if (fit->count == 0 || (fit->unlisted.omega != 0 &&
                          fit->unlisted.strength + log(KT_NEGLIGIBLE) > strongest->strength))
    return &fit->unlisted;
  for (const kt_ringdown_term *term = strongest + 1; term < fit->terms + fit->count; term++)
    if (fabs(creal(term->omega - strongest->omega)) <
            IN_LINE * cimag(term->omega - strongest->omega) &&
        term->strength > strongest->strength + log(KT_NEGLIGIBLE) &&
        cimag(term->omega) > cimag(found->omega))
      found = term;
  return found;
}

/* The mode's frequency over the term's: the mass, and the miss in phase. */
static kt_status ratio_at(const inverter *self, double x, bool exact, double complex *ratio) {
  KT_TRY(kt_catalogue_frequency(self->catalogue, self->name, tanh(x), exact, ratio));
  *ratio /= self->term->omega;
  return KT_OK;
}

/* Where the miss passes `level`, or else the end that is nearer to it. */
static kt_status find_level(const inverter *self, double from, double to, double level, double *x) {
  double complex at_from, at_to, ratio;
  KT_TRY(ratio_at(self, from, true, &at_from));
  KT_TRY(ratio_at(self, to, true, &at_to));
  *x = fabs(carg(at_from) - level) < fabs(carg(at_to) - level) ? from : to;
  bool rises = carg(at_from) < level;
  while (rises != (carg(at_to) < level) && fabs(to - from) > KT_QNM_TOLERANCE) {
    *x = (from + to) / 2;
    KT_TRY(ratio_at(self, *x, true, &ratio));
    *((carg(ratio) < level) == rises ? &from : &to) = *x;
  }
  return KT_OK;
}

/* From one spin to the next, does the miss come within the angle? */
static bool may_hold(const inverter *self, int i) {
  double low = fmin(self->misses[i], self->misses[i + 1]),
         high = fmax(self->misses[i], self->misses[i + 1]);
  return low <= self->angle && high >= -self->angle;
}

static kt_status hole_at(const inverter *self, double x, kt_remnant *hole) {
  double complex ratio;
  KT_TRY(ratio_at(self, x, true, &ratio));
  *hole = (kt_remnant){cabs(ratio), tanh(x), cabs(ratio) * self->angle / fmax(1 - self->angle, 0),
                       KT_QNM_TOLERANCE};
  return KT_OK;
}

/* The holes between two of the spins, all of whose intervals may hold one. */
static kt_status hole_between(const inverter *self, int first, int last, kt_remnant *hole) {
  int best = first;
  for (int i = first; i < last; i++)
    if (self->misses[i] * self->misses[i + 1] <= 0 ||
        (self->misses[best] * self->misses[best + 1] > 0 &&
         fabs(self->misses[i]) < fabs(self->misses[best])))
      best = i;
  double x;
  KT_TRY(find_level(self, self->x[best], self->x[best + 1], 0, &x));
  KT_TRY(hole_at(self, x, hole));
  for (int i = first; i <= last; i++) {
    kt_remnant other;
    x = self->x[i];
    if (fabs(self->misses[i]) > self->angle)
      KT_TRY(find_level(self, x, self->x[i == first ? i + 1 : i - 1],
                        copysign(self->angle, self->misses[i]), &x));
    KT_TRY(hole_at(self, x, &other));
    *hole = kt_remnant_covering(*hole, other);
  }
  return KT_OK;
}

/* Counts the terms that are no mode of the hole, and gives the first of them that is strong. */
static kt_status count_strays(const inverter *self, kt_remnant hole, int *count,
                              const kt_ringdown_term **strong) {
  const kt_ringdown *fit = self->fit;
  double fastest = fmin(fabs(hole.chi) + hole.chi_error, KT_MAX_QNM_SPIN);
  *count = 0;
  *strong = NULL;
  for (const kt_ringdown_term *term = fit->terms; term < fit->terms + fit->count; term++) {
    /* About the most by which the errors of the hole move a mode. */
    double complex omega = hole.mass * term->omega;
    double moved = cabs(term->omega) * hole.mass_error + (abs(self->catalogue->m) + cabs(omega)) /
                                                             2 * hole.chi_error /
                                                             sqrt(1 - fastest * fastest);
    int modes;
    KT_TRY(kt_catalogue_search(self->catalogue, hole.chi, omega,
                               hole.mass * term->omega_error + moved, fit->real, &modes,
                               &(kt_mode_name){0}));
    *count += modes == 0;
    if (modes == 0 && !*strong && term->strength > self->term->strength + log(KT_NEGLIGIBLE))
      *strong = term;
  }
  return KT_OK;
}

static kt_status choose_hole(const inverter *self, kt_inversion *found) {
  int fewest = KT_MOST_TERMS + 1;
  for (int first = 0, last = 0; first + 1 < SPINS; first = ++last) {
    while (last + 1 < SPINS && may_hold(self, last))
      last++;
    if (last == first)
      continue;
    kt_remnant hole;
    int strays;
    const kt_ringdown_term *strong;
    KT_TRY(hole_between(self, first, last, &hole));
    KT_TRY(count_strays(self, hole, &strays, &strong));
    if (strays > fewest)
      continue;
    found->rivals = strays < fewest ? 0 : found->rivals + 1;
    found->hole = strays < fewest ? hole : kt_remnant_covering(hole, found->hole);
    found->stray = strong;
    fewest = strays;
  }
  return KT_OK;
}

kt_status kt_invert(kt_catalogue *catalogue, int l, const kt_ringdown *fit, kt_inversion *found) {
  const kt_ringdown_term *term = fundamental_of(fit);
  inverter self = {catalogue,
                   {true, l, .mirror = creal(term->omega) < 0},
                   fit,
                   term,
                   .angle = asin(fmin(term->omega_error / cabs(term->omega), 1))};
  *found =
      (kt_inversion){KT_NO_REMNANT, self.name.mirror, term == &fit->unlisted, .omega = term->omega};
  if (term->omega == 0)
    return KT_OK;
  /* For m = 0 the sign of the spin makes no difference. */
  double highest = atanh(KT_MAX_QNM_SPIN), lowest = catalogue->m == 0 ? 0 : -highest;
  for (int i = 0; i < SPINS; i++) {
    double complex ratio;
    self.x[i] = lowest + (highest - lowest) * i / (SPINS - 1);
    KT_TRY(ratio_at(&self, self.x[i], true, &ratio));
    self.misses[i] = carg(ratio);
  }
  return choose_hole(&self, found);
}
