/* Both solve Delta X'' + P X' + Q X = 0, with a quadratic P and a linear Q. Each is followed in the
 * direction in which it outgrows the other solution: "in" outward, and "up" inward, from far out
 * along the imaginary axis. */
#include "radial/homogeneous.h"

#include <float.h>

/* A step spans at most this part of the way to the horizon, and so many radians of a solution. */
static const double STEP_PART = 0.35, STEP_PHASE = 3;

/* The steps of a check are so much shorter. */
static const double CHECK_PART = 0.8;

/* From this 2 omega r on, the series at infinity has all digits before it diverges. */
static const double FAR_PHASE = 45;

/* It also needs this r, for the horizon's sake. */
static const double FAR_RADIUS = 12;

enum { MOST_TERMS = 80 };

typedef struct {
  const kt_radial_mode *mode;
  double complex P[3], Q[2];
  double complex r, value, slope;
  int exponent;
} walker;

static walker begin(const kt_radial_mode *mode, kt_solution which) {
  double sign = which == KT_IN ? -1 : 1, s = mode->s, spin = 2 * (1 + sign * s);
  return (walker){mode,
                  {-spin + 2 * I * sign * kt_radial_K(mode, 0), spin, 2 * I * sign * mode->omega},
                  .Q = {-mode->lambda - (1 - sign) * s, 2 * I * (2 * s + sign) * mode->omega}};
}

static double size_of(double complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

/* Without the care of cabs() for overflow. */
static double modulus(double complex z) { return sqrt(creal(z) * creal(z) + cimag(z) * cimag(z)); }

static double complex inverse_of(double complex z) {
  return conj(z) / (creal(z) * creal(z) + cimag(z) * cimag(z));
}

/* The coefficients of the equation in powers of the distance from r. */
typedef struct {
  double complex delta[2], P[3], Q[2];
} local;

static local expand(const walker *self, double complex r) {
  const kt_hole *hole = self->mode->hole;
  const double complex *P = self->P, *Q = self->Q;
  return (local){{(r - hole->r_plus) * (r - hole->r_minus), 2 * (r - 1)},
                 {P[0] + r * (P[1] + r * P[2]), P[1] + 2 * r * P[2], P[2]},
                 {Q[0] + r * Q[1], Q[1]}};
}

/* What the terms k and k - 1 add to the equation of the order k. */
static double complex lower_terms(const local *at, int k, double complex h, double complex own,
                                  double complex before) {
  return (k * (k - 1.0) + k * at->P[1] + at->Q[0]) * own +
         ((k - 1) * at->P[2] + at->Q[1]) * h * before;
}

static void arrive(walker *self, double complex r, double complex value, double complex slope) {
  int exponent;
  frexp(size_of(value) + size_of(slope), &exponent);
  self->r = r;
  self->value = ldexp(1, -exponent) * value;
  self->slope = ldexp(1, -exponent) * slope;
  self->exponent += exponent;
}

static void step(walker *self, const local *at, double complex to) {
  double complex h = to - self->r, scale = -h * inverse_of(at->delta[0]), before = 0,
                 own = self->value, next = h * self->slope, value = own + next, slope = 0;
  for (int k = 0; k < MOST_TERMS; k++) {
    double complex term =
        scale * (1.0 / ((k + 2) * (k + 1))) *
        ((k * at->delta[1] + at->P[0]) * (k + 1) * next + h * lower_terms(at, k, h, own, before));
    before = own;
    own = next;
    next = term;
    value += term;
    slope += (k + 2) * term;
    if ((k + 2) * (size_of(term) + size_of(own)) <
        DBL_EPSILON / 4 * size_of(h) * (size_of(self->slope) + size_of(value) / size_of(to)))
      break;
  }
  arrive(self, to, value, self->slope + slope * inverse_of(h));
}

static void walk(walker *self, double complex to) {
  const kt_radial_mode *mode = self->mode;
  while (self->r != to) {
    local at = expand(self, self->r);
    double delta = modulus(at.delta[0]), way = modulus(to - self->r),
           rate = modulus(at.P[0]) / delta + sqrt(modulus(at.Q[0]) / delta),
           longest = fmin(STEP_PART * modulus(self->r - mode->hole->r_plus), STEP_PHASE / rate) *
                     (mode->is_check ? CHECK_PART : 1);
    step(self, &at, way <= longest ? to : self->r + (to - self->r) * (longest / way));
  }
}

/* False if the series cancels there, or does not converge. */
static bool start_at_horizon(walker *self, const local *at, double outside) {
  double r = self->mode->hole->r_plus + outside, x = r - self->mode->hole->r_plus, largest = 1;
  double complex before = 0, own = 1, value = 1, slope = 0;
  for (int k = 0; k < MOST_TERMS; k++) {
    double complex term = -x * lower_terms(at, k, x, own, before) *
                          inverse_of((k * at->delta[1] + at->P[0]) * (k + 1));
    before = own;
    own = term;
    value += term;
    slope += (k + 1) * term;
    largest = fmax(largest, size_of(term));
    if ((k + 1) * (size_of(own) + size_of(before)) < DBL_EPSILON / 4 * x * size_of(value)) {
      self->exponent = 0;
      arrive(self, r, value, slope / x);
      return largest < exp(STEP_PHASE) * size_of(value);
    }
  }
  return false;
}

static bool is_static_and_extremal(const kt_radial_mode *mode) {
  return mode->hole->r_plus == mode->hole->r_minus && kt_radial_K(mode, 1) == 0;
}

static void start_in(walker *self, double r) {
  const kt_radial_mode *mode = self->mode;
  const kt_hole *hole = mode->hole;
  local at = expand(self, hole->r_plus);
  /* That solution is a power of r - 1. */
  if (is_static_and_extremal(mode)) {
    arrive(self, 2, 1, mode->l + mode->s);
    return;
  }
  double outside = fmin(r - hole->r_plus, fmax(STEP_PART * (hole->r_plus - hole->r_minus),
                                               modulus(at.P[0]) / FAR_PHASE));
  while (!start_at_horizon(self, &at, outside) && outside > DBL_EPSILON * MOST_TERMS)
    outside /= 2;
}

/* What the term in r^power adds to the equation of the order that is `lower` below power + 1. */
static double complex far_factor(const walker *self, int lower, double power) {
  const double complex *P = self->P, *Q = self->Q;
  return lower == 0   ? P[2] * power + Q[1]
         : lower == 1 ? power * (power - 1 + P[1]) + Q[0]
         : lower == 2 ? power * (P[0] - 2 * (power - 1))
         : lower == 3 ? pow(self->mode->hole->a, 2) * power * (power - 1)
                      : 0;
}

/* A static solution has no terms of the highest order, and its series converges. */
static void start_up(walker *self, double outermost) {
  const kt_radial_mode *mode = self->mode;
  int first = mode->omega == 0, power = first ? -mode->l - mode->s - 1 : -2 * mode->s - 1;
  double far =
      fmax(FAR_RADIUS + mode->l,
           first ? 0 : (FAR_PHASE + fabs(mode->lambda) / STEP_PHASE) / fabs(2 * mode->omega));
  far /= mode->is_check ? CHECK_PART : 1;
  double complex r = outermost +
                     I * copysign(sqrt(fmax(far * far - outermost * outermost, 0)), mode->omega),
                 inverse = inverse_of(r), terms[3] = {1, 0, 0}, value = 1, slope = power;
  for (int k = 1;
       k < MOST_TERMS && size_of(terms[0]) + size_of(terms[1]) > DBL_EPSILON / MOST_TERMS; k++) {
    double complex sum = 0;
    for (int j = 3; j > 0; j--)
      sum = (sum + far_factor(self, first + j, power - k + j) * terms[j - 1]) * inverse;
    terms[2] = terms[1];
    terms[1] = terms[0];
    terms[0] = -sum * inverse_of(far_factor(self, first, power - k));
    value += terms[0];
    slope += (power - k) * terms[0];
  }
  double complex front = mode->s == 0 ? inverse : r * r * r;
  arrive(self, r, front * value, front * slope * inverse);
}

void kt_homogeneous(const kt_radial_mode *mode, kt_solution which, const double *radii,
                    size_t count, kt_radial_value *values) {
  walker self = begin(mode, which);
  if (which == KT_IN)
    start_in(&self, radii[0]);
  else
    start_up(&self, radii[count - 1]);
  for (size_t done = 0; done < count; done++) {
    size_t i = which == KT_IN ? done : count - 1 - done;
    walk(&self, radii[i]);
    local at = expand(&self, self.r);
    values[i] =
        (kt_radial_value){{self.value, self.slope,
                           -(at.P[0] * self.slope + at.Q[0] * self.value) / creal(at.delta[0])},
                          self.exponent};
  }
}

bool kt_reaches_end(const kt_radial_mode *mode, kt_solution which) {
  return which == KT_IN ? !is_static_and_extremal(mode) || mode->l + mode->s == 0
                        : mode->omega != 0 || mode->l == mode->s;
}
