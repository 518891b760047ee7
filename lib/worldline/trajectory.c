/* In T and varphi a plunge is smooth through the horizon, where t and phi are not. */
#include "worldline/trajectory.h"

#include "background/rays.h"

#include <float.h>
#include <kerrtail/grid.h>

/* The samples in a polynomial, and in the one that checks it. */
enum { STENCIL = 10, CHECKED_BY = STENCIL + 2 };

/* Two polynomials of so many samples and two fewer differ by little but the rounding of those. They
 * share most of it, so that it is this many times their difference. */
enum { HIGHEST_STENCIL = 18 };
static const double SHARED_ROUNDING = 30;

/* In M, and in times r. No motion is so quick that closer samples would add more than their
 * rounding. */
static const double CLOSEST = 0.2, CLOSEST_PART = 0.05;

/* Of Delta / (r^2 + a^2). Below the first, an error of r is magnified too much in T and varphi.
 * Below the second, which is about that of the light ring, waves fade with its square. */
static const double LEAST_REDSHIFT = 2e-3, FADING_REDSHIFT = 0.2;

/* Relative: a radius that is so little inside the horizon was rounded. */
static const double ROUNDED_INSIDE = 1e-5;

/* Waves are heard up to so many times the frequency of the motion. */
static const double HIGHEST_HARMONIC = 8;

static double redshift(const kt_hole *hole, double r) {
  return kt_delta(hole, r) / (r * r + hole->a * hole->a);
}

/* Puts the place of a sample before the latest message. */
static kt_status fail_at(const kt_given_samples *given, size_t index) {
  if (given->path)
    return KT_FAIL_OF("trajectory", KT_ERROR_FORMAT, "%.200s, line %zu: %s", given->path,
                      given->lines[index], kt_error_message());
  return KT_FAIL_OF("trajectory", KT_ERROR_ARGUMENT, "sample %zu: %s", index, kt_error_message());
}

static kt_status fail_as_too_fast(const kt_given_samples *given, size_t index) {
  kt_set_message("at t = %s, r = %s the motion is not slower than light; check the units, the spin "
                 "and the columns",
                 KT_NUMBER(given->t[index]), KT_NUMBER(given->r[index]));
  return fail_at(given, index);
}

static kt_status check_sample(const kt_hole *hole, const kt_given_samples *given, size_t i) {
  double mass = hole->background->mass;
  if (given->r[i] < (1 - ROUNDED_INSIDE) * mass * hole->r_plus)
    kt_set_message("r = %s is inside the horizon, r = %.10g", KT_NUMBER(given->r[i]),
                   mass * hole->r_plus);
  else if (fmax(given->r[i], fabs(given->t[i])) > KT_MAX_T * mass)
    kt_set_message("t = %s and r = %s must be within %g M", KT_NUMBER(given->t[i]),
                   KT_NUMBER(given->r[i]), KT_MAX_T);
  else if (given->theta && (given->theta[i] < 0 || given->theta[i] > M_PI * (1 + ROUNDED_INSIDE)))
    kt_set_message("theta = %s must be from 0 to pi, in radians", KT_NUMBER(given->theta[i]));
  else
    return KT_OK;
  return fail_at(given, i);
}

static bool wraps(const kt_given_samples *given) {
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < given->count; i++) {
    low = fmin(low, given->phi[i]);
    high = fmax(high, given->phi[i]);
  }
  return high - low <= 2 * M_PI * (1 + ROUNDED_INSIDE);
}

/* On one cone, phi is nearly linear, and is best interpolated itself. Otherwise the direction is,
 * which is smooth over the poles. */
static bool keeps_theta(const kt_given_samples *given) {
  for (size_t i = 1; given->theta && i < given->count; i++)
    if (given->theta[i] != given->theta[0])
      return false;
  return true;
}

/* Takes the samples up to where they come too near the horizon. */
static kt_status convert(const kt_hole *hole, const kt_given_samples *given, kt_sample *all,
                         size_t *count) {
  bool unwrap = wraps(given), on_cone = keeps_theta(given), arrived = false;
  double mass = hole->background->mass, turns = 0;
  for (size_t i = 0; i < given->count; i++) {
    KT_TRY(check_sample(hole, given, i));
    double r = given->r[i] / mass, theta = given->theta ? given->theta[i] : M_PI / 2;
    arrived |= redshift(hole, r) < LEAST_REDSHIFT;
    if (arrived && redshift(hole, r) > FADING_REDSHIFT)
      return fail_as_too_fast(given, i);
    if (arrived)
      continue;
    turns -= unwrap && i > 0 ? rint((given->phi[i] - given->phi[i - 1]) / (2 * M_PI)) : 0;
    double varphi = given->phi[i] + 2 * M_PI * turns +
                    kt_varphi_minus_phi(hole->background, r - hole->r_plus),
           azimuth = on_cone ? 0 : varphi,
           z = on_cone && fabs(cos(theta)) < ROUNDED_INSIDE ? 0 : cos(theta);
    all[(*count)++] = (kt_sample){
        given->t[i] / mass - kt_t_minus_T(hole->background, r - hole->r_plus),
        azimuth,
        {r, {sin(theta) * cos(azimuth), sin(theta) * sin(azimuth), z}, varphi - azimuth},
        i};
  }
  return KT_OK;
}

/* Keeps those that are at least `widening` times the closest spacing apart, and the last. T grows
 * along any worldline. */
static kt_status thin(const kt_given_samples *given, const kt_sample *all, size_t count,
                      double widening, kt_trajectory *self) {
  self->count = 0;
  for (size_t i = 0; i < count; i++) {
    double gap = self->count ? all[i].T - self->each[self->count - 1].T : INFINITY,
           r = all[i].place.r,
           /* Beside the hole the motion is quick, however poor the samples. */
        spacing = fmax(CLOSEST, CLOSEST_PART * (r + (widening - 1) * fmax(r - 3, 0)));
    if (gap < -CLOSEST)
      return fail_as_too_fast(given, all[i].index);
    self->count -= i + 1 == count && gap < spacing && self->count > 1;
    if (gap >= spacing || i + 1 == count)
      self->each[self->count++] = all[i];
  }
  return KT_OK;
}

static void add_part(kt_place *sum, double weight, const kt_place *place, const kt_place *base) {
  sum->r += weight * (place->r - base->r);
  sum->turn += weight * (place->turn - base->turn);
  for (int i = 0; i < 3; i++)
    sum->n[i] += weight * (place->n[i] - base->n[i]);
}

/* By the polynomial through `size` samples around the interval that starts at `index`. */
static kt_moment interpolate(const kt_hole *hole, const kt_trajectory *self, size_t index,
                             size_t size, double T) {
  const kt_sample *base = &self->each[index],
                  *first =
                      self->each + KT_MIN(index - KT_MIN(index, size / 2 - 1), self->count - size);
  kt_place at = base->place, rate = {0};
  for (const kt_sample *own = first; own < first + size; own++) {
    double value = 1, slope = 0, scale = 1;
    for (const kt_sample *other = first; other < first + size; other++)
      if (other != own) {
        slope = slope * (T - other->T) + value;
        value *= T - other->T;
        scale *= own->T - other->T;
      }
    add_part(&at, value / scale, &own->place, &base->place);
    add_part(&rate, slope / scale, &own->place, &base->place);
  }
  return kt_moment_at(hole, at, rate, base->azimuth);
}

kt_moment kt_trajectory_event(const kt_hole *hole, const kt_trajectory *trajectory, double T) {
  size_t low = 0, high = trajectory->count - 1;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(T >= trajectory->each[middle].T ? &low : &high) = middle;
  }
  return interpolate(hole, trajectory, low, STENCIL, T);
}

/* Between the velocities of two polynomials at a sample. */
static double disagreement(const kt_hole *hole, const kt_trajectory *self, size_t i, size_t size) {
  kt_moment own = interpolate(hole, self, i, size - 2, self->each[i].T),
            other = interpolate(hole, self, i, size, self->each[i].T);
  double apart = fabs(own.r_rate - other.r_rate) +
                 cabs(own.K * own.tau_rate - other.K * other.tau_rate) / own.r;
  return isnan(apart) ? 1 : apart;
}

static double velocity_error(const kt_hole *hole, const kt_trajectory *self, size_t i) {
  bool centred = i + 1 >= HIGHEST_STENCIL / 2 && i + HIGHEST_STENCIL / 2 < self->count;
  return fmax(disagreement(hole, self, i, CHECKED_BY),
              centred ? SHARED_ROUNDING * disagreement(hole, self, i, HIGHEST_STENCIL) : 0);
}

/* The strain goes as the square of the velocity, and psi_4 is its second derivative. The mass is
 * not yet on at the first samples. */
static kt_status assess(const kt_hole *hole, const kt_given_samples *given, kt_trajectory *self) {
  double peak = 0, error = 0, fastest = 0;
  for (size_t i = 1; i + 1 < self->count; i++) {
    kt_moment own = interpolate(hole, self, i, STENCIL, self->each[i].T);
    if (isnan(own.tau_rate))
      return fail_as_too_fast(given, self->each[i].index);
    fastest = fmax(fastest, own.frequency);
  }
  for (size_t i = STENCIL / 2; i + 1 < self->count; i++) {
    const kt_sample *at = &self->each[i];
    kt_moment own = interpolate(hole, self, i, STENCIL, at->T);
    double weight = pow(fmin(redshift(hole, own.r) / FADING_REDSHIFT, 1), 2),
           speed = own.frequency * own.r,

           heard = fmin(2 * M_PI / (at[1].T - at[-1].T), HIGHEST_HARMONIC * fastest),
           wrong = weight * speed * velocity_error(hole, self, i) * heard * heard;
    peak = fmax(peak, weight * pow(2 * speed * own.frequency, 2));
    self->worst = wrong > error ? at->index : self->worst;
    error = fmax(error, wrong);
  }
  self->accuracy = fmax(error / peak, DBL_EPSILON);
  self->first = self->each[1].T;
  self->last = self->each[self->count - 2].T;
  return KT_OK;
}

/* Of the spacings that double from the closest, takes that which allows most. A wider one loses
 * less to the rounding of the samples. */
static kt_status choose_spacing(const kt_hole *hole, const kt_given_samples *given,
                                const kt_sample *all, size_t count, kt_trajectory *self) {
  double best = 1, least = INFINITY;
  for (int doublings = 0; doublings < DBL_MANT_DIG; doublings++) {
    double widening = ldexp(1, doublings);
    KT_TRY(thin(given, all, count, widening, self));
    KT_REQUIRE_OF("trajectory", self->count >= CHECKED_BY || doublings > 0,
                  "the trajectory has %zu samples that are outside the horizon and r / %g apart; "
                  "they allow no tolerance, for which it needs at least %d",
                  self->count, 1 / CLOSEST_PART, CHECKED_BY);
    kt_status status = self->count >= CHECKED_BY ? assess(hole, given, self) : KT_ERROR_ARGUMENT;
    if (status != KT_OK && doublings == 0)
      return status;
    if (status != KT_OK || self->accuracy > STENCIL * least)
      break;
    best = self->accuracy < least ? widening : best;
    least = fmin(least, self->accuracy);
  }
  KT_TRY(thin(given, all, count, best, self));
  return assess(hole, given, self);
}

/* Poor samples are left sooner: where the waves have faded to about their accuracy. */
static size_t count_clear(const kt_hole *hole, const kt_sample *all, size_t count,
                          double accuracy) {
  while (count > 0 &&
         redshift(hole, all[count - 1].place.r) < fmin(sqrt(10 * accuracy), FADING_REDSHIFT / 2))
    count--;
  return count;
}

kt_status kt_trajectory_make(const kt_hole *hole, const kt_given_samples *given,
                             kt_trajectory *trajectory) {
  kt_sample *all;
  size_t count = 0;
  KT_TRY(KT_NEW(trajectory->each, given->count));
  KT_TRY(KT_NEW(all, given->count));
  kt_status status = convert(hole, given, all, &count);
  KT_THEN(status, choose_spacing(hole, given, all, count, trajectory));
  size_t clear = status == KT_OK ? count_clear(hole, all, count, trajectory->accuracy) : count;
  if (clear < count && clear >= 2 * (size_t)CHECKED_BY)
    status = choose_spacing(hole, given, all, clear, trajectory);
  kt_dealloc(all);
  return status;
}

void kt_trajectory_free(kt_trajectory *trajectory) { kt_dealloc(trajectory->each); }
