#include "background/background.h"

#include "background/geodesics.h"
#include "support/environment.h"

#include <float.h>
#include <kerrtail/grid.h>
#include <math.h>
#include <stdlib.h>

big kt_background_delta(const kt_background *background, big r) {
  return big_mul(big_sub(r, background->r_plus), big_sub(r, background->r_minus));
}

big kt_compactify(big r) { return big_div(r, big_plus(1, big_sqrt(big_plus(1, big_square(r))))); }

big kt_decompactify(big R) {
  return big_div(big_times(2, R), big_mul(big_minus(1, R), big_plus(1, R)));
}

kt_status kt_background_create(double mass, double spin, kt_background **background) {
  KT_ENTER();
  KT_OUTPUT(background);
  KT_REQUIRE_OF("mass", mass > 0 && isfinite(mass), "mass = %s must be finite and greater than 0",
                KT_NUMBER(mass));
  KT_TRY(kt_check_real("spin", spin, -mass, mass));
  kt_background *self;
  KT_TRY(KT_NEW(self, 1));
  self->mass = mass;
  self->spin = spin;
  self->M = kt_big_parameter(mass);
  self->a = big_div(kt_big_parameter(spin), self->M);
  big half_gap = big_sqrt(big_minus(1, big_square(self->a)));
  self->r_plus = big_plus(1, half_gap);
  self->r_minus = big_minus(1, half_gap);
  self->R_plus = kt_compactify(self->r_plus);
  self->R_minus = kt_compactify(self->r_minus);
  *background = self;
  return KT_OK;
}

void kt_background_free(kt_background *background) {
  if (kt_release(background))
    kt_dealloc(background);
}

double kt_background_mass(const kt_background *background) {
  return background ? background->mass : NAN;
}

double kt_background_spin(const kt_background *background) {
  return background ? background->spin : NAN;
}

double kt_background_horizon(const kt_background *background) {
  KT_ENTER();
  return background ? kt_big_double(background->R_plus) : NAN;
}

double kt_background_inner_horizon(const kt_background *background) {
  KT_ENTER();
  return background ? kt_big_double(background->R_minus) : NAN;
}

static double over_area(const kt_background *background, big value) {
  return kt_big_double(big_div(value, big_mul3(kt_big(2), background->M, background->r_plus)));
}

double kt_background_angular_velocity(const kt_background *background) {
  KT_ENTER();
  return background ? over_area(background, background->a) : NAN;
}

double kt_background_surface_gravity(const kt_background *background) {
  KT_ENTER();
  return background ? over_area(background, big_plus(-1, background->r_plus)) : NAN;
}

kt_status kt_check_same_background(const kt_background *a, const kt_background *b) {
  if (a->mass != b->mass || a->spin != b->spin)
    return KT_FAIL(
        KT_ERROR_MISMATCH,
        "the handles belong to different black holes: (mass, spin) = (%s, %s) and (%s, %s)",
        KT_NUMBER(a->mass), KT_NUMBER(a->spin), KT_NUMBER(b->mass), KT_NUMBER(b->spin));
  return KT_OK;
}

/* The radius whose r is a short decimal and whose R rounds to this one, or else R itself. Few
 * digits of r count, and fewer far out, so that only one R in a million is taken for such a radius
 * by chance, and it then moves by less than its rounding. */
static big radius_of_short_r(const kt_background *background, double R) {
  static const double DIGITS_OF_r = 9, DIGITS_OF_R = 1e12;
  if (!(R > 0 && R < 1) || rint(R * DIGITS_OF_R) / DIGITS_OF_R == R)
    return kt_big_parameter(R);
  double r = background->mass * kt_r_of(R), digits = floor(DIGITS_OF_r + log10(1 - R)),
         unit = pow(10, floor(log10(r)) + 1 - digits), units = rint(r / unit);
  if (!(digits >= 1 && fabs(r / unit - units) <= 8 * DBL_EPSILON * units / (1 - R)))
    return kt_big_parameter(R);
  big decimal = kt_big_decimal(units, lrint(log10(unit))),
      exact = kt_compactify(big_div(decimal, background->M));
  return kt_big_double(exact) == R ? exact : kt_big_parameter(R);
}

big kt_background_radius(const kt_background *background, double R) {
  if (R > 1 && R <= 1 + 2 * DBL_EPSILON)
    return kt_big(1);
  if (fabs(R - kt_big_double(background->R_plus)) <= 2 * DBL_EPSILON)
    return background->R_plus;
  return radius_of_short_r(background, R);
}

kt_status kt_check_radius(const kt_background *background, const char *name, double R, double low) {
  if (kt_check_real(name, R, low, 1) == KT_OK)
    return KT_OK;
  if (R > 1 && isfinite(R))
    kt_extend_message("; for a Boyer-Lindquist radius write r=%s, or in C call kt_run_place()",
                      KT_NUMBER(R));
  if (R > 0 && R < 1 && background)
    kt_extend_message(": it is r = %.6g, and r must be at least %.6g",
                      background->mass * kt_r_of(R), background->mass * kt_r_of(low));
  return KT_ERROR_ARGUMENT;
}

big kt_background_in_units(const kt_background *background, int power, big value) {
  for (int i = 0; i < abs(power); i++)
    value = power > 0 ? big_mul(value, background->M) : big_div(value, background->M);
  return value;
}

kt_status kt_background_time(const kt_background *background, const char *name, double T,
                             big *time) {
  KT_TRY(kt_check_real(name, T, 0, fmin(KT_MAX_T * background->mass, DBL_MAX)));
  *time = big_div(kt_big_parameter(T), background->M);
  return KT_OK;
}

kt_status kt_background_inner_edge(const kt_background *background, double given, double *edge) {
  double outer = kt_big_double(background->R_plus), inner = kt_big_double(background->R_minus);
  if (given == KT_AUTO) {
    /* This depth, rounded to two digits, is the paper's 0.58 at a = 0.5. */
    double depth = 0.035 * (outer - inner), unit = pow(10, 1 - floor(log10(depth)));
    *edge = depth > 0 ? rint((outer - depth) * unit) / unit : outer;
    return KT_OK;
  }
  *edge = fabs(given - outer) <= 2 * DBL_EPSILON ? outer : given;
  KT_REQUIRE_OF("inner_edge", *edge >= inner && *edge <= outer,
                "inner edge R = %s must lie between the inner and outer horizons, %s to %s",
                KT_NUMBER(given), KT_NUMBER(inner), KT_NUMBER(outer));
  return KT_OK;
}

double kt_background_damping(const kt_background *background, int s, int m) {
  /* The slowest mode has 0.089 without spin, and 0.072 for m = 0 at |a| = M. Co-rotating modes of a
   * fast hole decay at half its surface gravity, and those with a spin weight approach that from
   * further below. */
  double r_plus = kt_big_double(background->r_plus), gravity = (r_plus - 1) / (2 * r_plus);
  double usual = 0.088 - 0.018 * pow(kt_big_double(background->a), 2);
  return m == 0 ? usual : fmin(usual, (s == 0 ? 0.45 : 0.38) * gravity);
}

double kt_background_ringing(const kt_background *background, int l, int m) {
  /* Photon orbits: the polar one has a frequency of at most 0.21, the prograde one up to 0.5. */
  double a = fabs(kt_big_double(background->a));
  double prograde = 1 / (pow(kt_light_ring(a), 1.5) + a);
  return 0.21 * (l + 1) + fmax(prograde - 0.21, 0) * abs(m);
}
