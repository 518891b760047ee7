/* The determinant has a factor that changes far faster than its roots are apart, which would defeat
 * Newton's method. The second and third derivatives of its logarithm are free of it. */
#include "quasinormal/root.h"

#include "background/background.h"
#include "quasinormal/leaver.h"

#include <float.h>
#include <math.h>

/* The derivatives come from four points on a circle. These are its radii, over the gap: wide enough
 * to show the third derivative through the rounding, and narrow enough to leave no other error. */
static const double WIDE = 2e-3, NARROW = 2e-6;

/* Where another root is closer than this, rounding asks for a circle up to so many times wider. */
static const double CLOSE = 2e-3, WIDENED = 40;

enum { POINTS = KT_LEAVER_POINTS, MOST_ITERATIONS = 8 };

static const double complex TURNS[POINTS] = {1, I, -1, -I};

/* Two roots with other terms differ by no less than this part of their error. The rounding of the
 * recurrence's own factors is shared, and leaves up to so much. */
static const double AGREEMENT = 0.25, SHARED_ERROR = 2e-14;

/* The sum can vanish by chance. But the roots that crowd toward a = 1 are a surface gravity apart,
 * and about 1 / 4 away. */
double kt_root_gap(const kt_root *root) {
  double gravity = kt_surface_gravity(root->a);
  return fmin(fmin(1 / sqrt(cabs(root->neighbours)), sqrt(gravity / 4)), cabs(root->omega));
}

static kt_leaver problem_of(const kt_root *root) {
  return (kt_leaver){root->ladder->s, root->ladder->m, root->a};
}

static bool follow(kt_root *root, double complex omega) {
  return kt_spheroidal_follow(root->ladder, root->l, root->a * omega, &root->harmonic);
}

static bool sample(kt_root *root, double radius, int terms, double complex values[POINTS]) {
  const kt_leaver problem = problem_of(root);
  double complex omega[POINTS], E[POINTS], centre = root->harmonic.E;
  for (int i = 0; i < POINTS; i++) {
    omega[i] = root->omega + radius * TURNS[i];
    if (i > 0)
      root->harmonic.E = centre + TURNS[i] * (E[0] - centre);
    if (!follow(root, omega[i]))
      return false;
    E[i] = root->harmonic.E;
  }
  root->harmonic.E = centre;
  kt_leaver_determinants(&problem, omega, E, terms, values);
  return true;
}

/* (z - step) exp(slope z - neighbours z^2 / 2), in units of the radius. */
typedef struct {
  double complex step, slope, neighbours;
} model;

/* It is the more accurate, the better the slope is known. */
static model fit(const double complex values[POINTS], double complex slope) {
  double complex f[POINTS] = {0};
  for (int i = 0; i < POINTS; i++) {
    double complex level = values[i] * cexp(-slope * TURNS[i]);
    for (int k = 0; k < POINTS; k++)
      f[k] += level * conj(TURNS[i * k % POINTS]);
  }
  double complex value = f[0] / f[1], bend = f[2] / f[1], third = f[3] / f[1],
                 step = value * (2 * value * bend - 1) / (1 - 3 * value * (bend - value * third)),
                 linear = bend + step * third, constant = 1 + step * linear;
  return (model){step, slope + linear / constant,
                 (linear * linear - 2 * third * constant) / (constant * constant)};
}

/* Returns the step, whose own error is of third order; or NaN. */
static double step_to_root(kt_root *root, double width, double error, int more_terms) {
  const kt_leaver problem = problem_of(root);
  double gap = kt_root_gap(root), radius = width * fmax(gap, fmin(CLOSE, WIDENED * gap));
  double complex values[POINTS];
  if (!follow(root, root->omega) ||
      !sample(root, radius,
              more_terms * kt_leaver_terms(&problem, root->omega, root->harmonic.E, error), values))
    return NAN;
  model found = fit(values, fit(values, 0).slope);
  root->omega += radius * found.step;
  if (width == WIDE)
    root->neighbours = found.neighbours / (radius * radius);
  return radius * cabs(found.step);
}

bool kt_root_find(kt_root *root, double accuracy) {
  for (int i = 0; i < MOST_ITERATIONS; i++) {
    double step = step_to_root(root, WIDE, accuracy, 1) / kt_root_gap(root);
    if (!(step * step * step > accuracy))
      return isfinite(step) && follow(root, root->omega);
  }
  return false;
}

double kt_root_polish(kt_root *root) {
  double step = INFINITY;
  for (int i = 0; i < MOST_ITERATIONS && step > NARROW * kt_root_gap(root); i++)
    step = step_to_root(root, NARROW, DBL_EPSILON, 1);
  double error = step_to_root(root, NARROW, DBL_EPSILON, 2) / AGREEMENT;
  return isfinite(error) && follow(root, root->omega)
             ? error + SHARED_ERROR * (1 + cabs(root->omega))
             : INFINITY;
}
