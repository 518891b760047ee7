/* The handle, and the checks of what it is made from. */
#include "worldline/worldline.h"

#include "support/environment.h"

#include <float.h>

/* In M. The phase of a wider orbit has too few digits over one period. */
static const double FARTHEST = 1e6;

/* The velocity loses the square of this to rounding. */
static const double MOST_ENERGY = 100;

/* Beyond it the harmonics of an orbit run into the hundreds of thousands. */
static const double MOST_ECCENTRICITY = 0.99;

/* Relative: a constant that is so little below its least is meant to be that. */
static const double ROUNDED = 1e-9;

static kt_status begin(const kt_background *background, const char *kind, kt_worldline **self) {
  KT_NOT_NULL(background);
  KT_TRY(KT_NEW(*self, 1));
  (*self)->hole = kt_hole_of(kt_retain(background));
  (*self)->kind = kind;
  (*self)->horizon_T = INFINITY;
  return KT_OK;
}

void kt_worldline_free(kt_worldline *worldline) {
  if (!worldline || !kt_release(worldline))
    return;
  kt_background_free((kt_background *)worldline->hole.background);
  kt_trajectory_free(&worldline->samples);
  kt_dealloc(worldline);
}

kt_status kt_worldline_finish(kt_worldline *made, kt_status status, kt_worldline **worldline) {
  if (status == KT_OK)
    *worldline = made;
  else
    kt_worldline_free(made);
  return status;
}

static kt_status find_fate(kt_worldline *self) {
  kt_arcs future = kt_arcs_begin(&self->hole, &self->future, 1);
  kt_status status = kt_arcs_settle(&future);
  self->horizon_T = future.ended ? future.reached : INFINITY;
  kt_arcs_free(&future);
  return kt_blame(self->kind, status);
}

static kt_status check_shape(double e, double x) {
  KT_TRY(kt_check_real("e", e, 0, MOST_ECCENTRICITY));
  return kt_check_real("x", x, -1, 1);
}

static kt_status make_orbit(kt_worldline *self, bool circle, double p, double e, double x) {
  const kt_hole *hole = &self->hole;
  double mass = hole->background->mass;
  KT_TRY(check_shape(e, x));
  KT_TRY(kt_check_real(circle ? "r" : "p", p, 0, FARTHEST * mass));
  bool found = p > kt_least_p(hole, e, x, !circle) * mass * (1 + 4 * DBL_EPSILON) &&
               kt_orbit_find(hole, p / mass, e, x, &self->orbit);
  KT_REQUIRE_OF("r", found || !circle, "orbit r = %s must lie outside the light ring, r = %.10g",
                KT_NUMBER(p), mass * kt_least_p(hole, 0, x, false));
  KT_REQUIRE_OF("p", found,
                "orbit p = %s must lie outside the separatrix, p = %.10g for e = %s and x = %s",
                KT_NUMBER(p), mass * kt_least_p(hole, e, x, true), KT_NUMBER(e), KT_NUMBER(x));
  self->past = self->future = kt_orbit_geodesic(&self->orbit);
  kt_format(self->text, sizeof self->text, "%s=%s", circle ? "r" : "p", KT_NUMBER(p));
  if (!circle)
    kt_append(self->text, sizeof self->text, ",e=%s", KT_NUMBER(e));
  kt_append(self->text, sizeof self->text, ",x=%s", KT_NUMBER(x));
  return KT_OK;
}

static kt_status create_orbit(const kt_background *background, bool circle, double p, double e,
                              double x, kt_worldline **worldline) {
  KT_ENTER();
  KT_OUTPUT(worldline);
  kt_worldline *self = NULL;
  kt_status status = begin(background, "orbit", &self);
  KT_THEN(status, make_orbit(self, circle, p, e, x));
  return kt_worldline_finish(self, status, worldline);
}

kt_status kt_worldline_create_orbit(const kt_background *background, double p, double e, double x,
                                    kt_worldline **worldline) {
  return create_orbit(background, false, p, e, x, worldline);
}

kt_status kt_worldline_create_circle(const kt_background *background, double r, double x,
                                     kt_worldline **worldline) {
  return create_orbit(background, true, r, 0, x, worldline);
}

kt_status kt_background_separatrix(const kt_background *background, double e, double x, double *p) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(p);
  KT_TRY(check_shape(e, x));
  kt_hole hole = kt_hole_of(background);
  *p = background->mass * kt_least_p(&hole, e, x, true);
  return KT_OK;
}

/* Where and how a geodesic is launched, for M = 1. */
typedef struct {
  const kt_hole *hole;
  double r, L, Q, cosine, sine;
  bool turns; /* In theta, which then fixes Q. */
} launch;

static double around(const launch *self) { return self->L != 0 ? self->L / self->sine : 0; }

static double least_Q(const launch *self, double E) {
  return pow(self->cosine, 2) * (pow(self->hole->a, 2) * (1 - E) * (1 + E) + pow(around(self), 2));
}

static double Q_of(const launch *self, double E) {
  return self->turns ? least_Q(self, E) : fmax(self->Q, least_Q(self, E));
}

/* It must also move toward the future. */
static bool allows(const launch *self, double E) {
  double a = self->hole->a;
  return kt_radial_potential(self->hole, E, self->L, Q_of(self, E), self->r) >= 0 &&
         E * (self->r * self->r + a * a) > a * self->L;
}

static double least_E(const launch *self, double below) {
  double above = fmax(1, fabs(around(self)) + sqrt(fabs(self->Q))) * 2;
  for (int i = 0; i < 2 * DBL_MANT_DIG; i++)
    *(allows(self, (below + above) / 2) ? &above : &below) = (below + above) / 2;
  return above;
}

/* `Q` is NULL if theta is a turning point. */
static kt_status make_geodesic(kt_worldline *self, double r, double E, double L, const double *Q,
                               double theta) {
  const kt_hole *hole = &self->hole;
  double mass = hole->background->mass, most = MOST_ENERGY * FARTHEST * mass;
  KT_REQUIRE_OF("r", r > mass * hole->r_plus * (1 + ROUNDED) && r <= FARTHEST * mass,
                "r = %s must lie between the horizon, r = %.10g, and %g M", KT_NUMBER(r),
                mass * hole->r_plus, FARTHEST);
  KT_TRY(kt_check_real("E", E, -MOST_ENERGY, MOST_ENERGY));
  KT_TRY(kt_check_real("L", L, -most, most));
  KT_TRY(kt_check_real("Q", Q ? *Q : 0, -most * most, most * most));
  KT_TRY(kt_check_real("theta", theta, 0, M_PI * (1 + ROUNDED)));
  launch start = {hole,
                  r / mass,
                  L / mass,
                  Q ? *Q / mass / mass : 0,
                  fabs(cos(theta)) < ROUNDED ? 0 : cos(theta),
                  sin(theta) < ROUNDED ? 0 : sin(theta),
                  !Q};
  KT_REQUIRE_OF("L", L == 0 || start.sine > 0, "L = %s must be 0 on the axis, theta = %s",
                KT_NUMBER(L), KT_NUMBER(theta));
  double least = least_Q(&start, E), energy = allows(&start, E) ? E : least_E(&start, E);
  KT_REQUIRE_OF("Q", !Q || start.Q >= least - ROUNDED * fabs(least),
                "Q = %s must be at least %.12g for a geodesic that reaches theta = %s",
                KT_NUMBER(Q ? *Q : 0), least * mass * mass, KT_NUMBER(theta));
  KT_REQUIRE_OF("E", energy - E <= ROUNDED,
                "E = %s with L = %s is forbidden at r = %s; E must be at least %.12g there",
                KT_NUMBER(E), KT_NUMBER(L), KT_NUMBER(r), energy);
  double carter = Q_of(&start, energy), polar = sqrt(carter - least_Q(&start, energy));
  self->past = self->future = kt_geodesic_from(
      hole, energy, start.L, carter, start.r, (double[]){start.sine, 0, start.cosine},
      (double[]){polar * start.cosine, around(&start), -polar * start.sine});
  kt_format(self->text, sizeof self->text, "r=%s,E=%s,L=%s", KT_NUMBER(r), KT_NUMBER(E),
            KT_NUMBER(L));
  if (carter != 0 || start.cosine != 0)
    kt_append(self->text, sizeof self->text, ",Q=%s,theta=%s",
              KT_NUMBER(Q ? *Q : carter * mass * mass), KT_NUMBER(theta));
  return find_fate(self);
}

static kt_status create_geodesic(const kt_background *background, double r, double E, double L,
                                 const double *Q, double theta, kt_worldline **worldline) {
  KT_ENTER();
  KT_OUTPUT(worldline);
  kt_worldline *self = NULL;
  kt_status status = begin(background, "geodesic", &self);
  KT_THEN(status, make_geodesic(self, r, E, L, Q, theta));
  return kt_worldline_finish(self, status, worldline);
}

kt_status kt_worldline_create_geodesic(const kt_background *background, double r, double E,
                                       double L, double Q, double theta, kt_worldline **worldline) {
  return create_geodesic(background, r, E, L, &Q, theta, worldline);
}

kt_status kt_worldline_create_tilted_geodesic(const kt_background *background, double r, double E,
                                              double L, double theta, kt_worldline **worldline) {
  return create_geodesic(background, r, E, L, NULL, theta, worldline);
}

kt_status kt_worldline_of_samples(const kt_background *background, const kt_given_samples *given,
                                  kt_worldline **worldline) {
  KT_TRY(begin(background, "trajectory", worldline));
  kt_worldline *self = *worldline;
  const kt_trajectory *samples = &self->samples;
  KT_TRY(kt_trajectory_make(&self->hole, given, &self->samples));
  kt_moment first = kt_trajectory_event(&self->hole, samples, samples->first),
            last = kt_trajectory_event(&self->hole, samples, samples->last);
  self->past = kt_geodesic_through(&self->hole, &first, samples->first);
  self->future = kt_geodesic_through(&self->hole, &last, samples->last);
  kt_format(self->text, sizeof self->text, "%zu samples from t = %s to %s", given->count,
            KT_NUMBER(given->t[0]), KT_NUMBER(given->t[given->count - 1]));
  kt_format(self->worst, sizeof self->worst, "t = %s", KT_NUMBER(given->t[samples->worst]));
  if (given->path)
    kt_append(self->worst, sizeof self->worst, ", line %zu", given->lines[samples->worst]);
  return find_fate(self);
}

kt_status kt_worldline_create_from_arrays(const kt_background *background, const double *t,
                                          const double *r, const double *phi, const double *theta,
                                          size_t count, kt_worldline **worldline) {
  KT_ENTER();
  KT_OUTPUT(worldline);
  KT_NOT_NULL(t);
  KT_NOT_NULL(r);
  KT_NOT_NULL(phi);
  KT_CHECK_INT("count", count, 1, KT_MOST_SAMPLES);
  KT_TRY(kt_check_increasing("t", t, count));
  KT_TRY(kt_check_all_finite("r", r, count));
  KT_TRY(kt_check_all_finite("phi", phi, count));
  KT_TRY(kt_check_all_finite("theta", theta, count));
  kt_worldline *self = NULL;
  kt_status status = kt_worldline_of_samples(
      background, &(kt_given_samples){t, r, phi, theta, .count = count}, &self);
  return kt_worldline_finish(self, status, worldline);
}

double kt_worldline_value(const kt_worldline *worldline, kt_worldline_quantity quantity) {
  KT_ENTER();
  if (!worldline || (unsigned)quantity > KT_WORLDLINE_ACCURACY)
    return NAN;
  const kt_orbit *orbit = &worldline->orbit;
  double mass = worldline->hole.background->mass, per_time = orbit->p > 0 ? 1 / mass : NAN;
  const double values[] = {worldline->future.E,
                           worldline->future.L * mass,
                           worldline->future.Q * mass * mass,
                           orbit->stable ? orbit->Omega[KT_RADIAL] * per_time : NAN,
                           orbit->Omega[KT_POLAR] * per_time,
                           orbit->Omega_phi * per_time,
                           isfinite(worldline->horizon_T) ? worldline->horizon_T * mass : NAN,
                           worldline->samples.count ? worldline->samples.accuracy : NAN};
  return values[quantity];
}

const char *kt_worldline_notice(const kt_worldline *worldline) {
  return worldline ? worldline->provenance.notice : NULL;
}
