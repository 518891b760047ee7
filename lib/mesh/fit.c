#include "mesh/fit.h"

#include "background/coefficients.h"

#include <float.h>
#include <kerrtail/grid.h>
#include <math.h>

enum { LOWEST_DEGREE = 4, HIGHEST_DEGREE = 2 * KT_MAX_NODES };

/* A value is off by about this many roundings. */
static const double ROUNDINGS = 8;

/* Smooth data lose far more than this between half the degree and all of it. */
static const double KINK_RATIO = 0.02;

/* Narrower elements would only chase the knots of the spline. */
enum { FEWEST_SAMPLES = 3 };

/* The size of two successive Chebyshev coefficients, from values at the extrema. */
static double coefficient(const kt_data_point *values, int degree, int order) {
  double size = 0;
  for (int n = order - 1; n <= order; n++) {
    kt_data_point sum = {0, 0};
    for (int i = 0; i <= degree; i++) {
      double weight = cos(M_PI * (n * i % (2 * degree)) / degree) * (i % degree ? 2 : 1) / degree;
      sum.psi += weight * values[i].psi;
      sum.psi_T += weight * values[i].psi_T;
    }
    size = hypot(size, kt_point_size(sum) / (n == degree ? 2 : 1));
  }
  return size;
}

/* Relative to the peak, for values up to `largest`. The caller's own data are given a rounded R,
 * and r* is rounded, which their slope turns into noise. */
static double noise_on(const kt_term_profile *profile, double largest, int degree, double width) {
  double rounding =
      DBL_EPSILON *
      (ROUNDINGS + (profile->term->type && !profile->term->in_tortoise ? 0 : degree / width));
  return profile->noise + rounding * largest / profile->peak;
}

static kt_status sample(const kt_term *term, int degree, double low, double high,
                        kt_data_point *values, double *largest) {
  *largest = 0;
  for (int i = 0; i <= degree; i++) {
    big R = big_plus(low, kt_big((high - low) * (1 + cos(M_PI * i / degree)) / 2));
    KT_TRY(kt_profile_value(term, R, &values[i]));
    *largest = fmax(*largest, kt_point_size(values[i]));
  }
  return KT_OK;
}

kt_status kt_fit_term(const kt_term_profile *profile, int degree, double digits, double low,
                      double high, kt_fit *fit) {
  const kt_term *term = profile->term;
  kt_data_point values[HIGHEST_DEGREE + 1];
  double largest;
  degree = KT_MIN(degree, HIGHEST_DEGREE);
  KT_TRY(sample(term, degree, low, high, values, &largest));
  /* Digits that the test cannot see are stood in for by a lower degree. */
  double noise = noise_on(profile, largest, degree, high - low),
         small = largest > 0 ? fmax(-log10(largest / profile->peak), 0) : 0;
  double seen = fmin(digits, fmax(-log10(noise) - KT_MARGIN, KT_MARGIN));
  if (seen < digits && seen > small) {
    double phase = kt_phase_for(degree, digits - small);
    while (degree > LOWEST_DEGREE && kt_phase_for(degree, seen - small) > phase)
      degree--;
    KT_TRY(sample(term, degree, low, high, values, &largest));
  }
  double last = coefficient(values, degree, degree) / profile->peak, allowed = pow(10, -seen);
  fit->widening = pow(allowed / fmax(last, DBL_MIN), 1.0 / degree);
  fit->wavenumber = last > noise ? kt_phase_for(degree, seen) / (fit->widening * (high - low)) : 0;
  fit->kinked =
      last > noise && last * profile->peak > KINK_RATIO * coefficient(values, degree, degree / 2);
  /* A narrow hump could hide between the points. */
  if (kt_profile_largest(profile, low, high) > 2 * largest + allowed * profile->peak)
    fit->widening = 0;
  if (term->samples && last < term->samples->uncertainty &&
      kt_samples_between(term->samples, kt_term_abscissa(term, kt_big(low)),
                         kt_term_abscissa(term, kt_big(high))) < FEWEST_SAMPLES)
    fit->widening = fmax(fit->widening, 1);
  return KT_OK;
}

/* A purely ingoing wave has psi_T + v psi_R = 0, with v the ingoing speed. What is left of that sum
 * is the outgoing wave's slope, times the difference of the two speeds. The potential, of order
 * 1/M^2, adds to it while that wave crosses the element. */
kt_status kt_fit_sends_out(const kt_background *background, const kt_term_profile *profile,
                           double digits, bool scattered, double low, double high, bool *sends) {
  enum { PLACES = 3 };
  double step = (high - low) * pow(DBL_EPSILON, 0.25);
  *sends = false;
  for (int i = 0; i < PLACES && !*sends; i++) {
    double R = low + (high - low) * (i + 0.5) / PLACES;
    kt_data_point below, above;
    KT_TRY(kt_profile_value(profile->term, kt_big(R - step), &below));
    KT_TRY(kt_profile_value(profile->term, kt_big(R + step), &above));
    kt_speeds speed = kt_speeds_at(background, R);
    double complex left =
        (below.psi_T + above.psi_T) / 2 + speed.ingoing * (above.psi - below.psi) / (2 * step);
    double crossing = (high - low) / (speed.outgoing - speed.ingoing);
    *sends = (cabs(left) + (scattered ? cabs(above.psi) * crossing : 0)) * crossing >=
             pow(10, -digits) * profile->peak_psi;
  }
  return KT_OK;
}
