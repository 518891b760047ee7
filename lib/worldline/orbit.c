/* The constants follow Schmidt (2002), and the frequencies Drasco and Hughes (2004). */
#include "worldline/orbit.h"

#include <float.h>

/* No separatrix lies further out. */
static const double FARTHEST_SEPARATRIX = 12.5;

/* The means take at most so many points. An orbit that needs more is within 1e-9 of its
 * separatrix. */
static const double MOST_POINTS = 1e6;

/* A quartic in r, at periastron and as its divided difference to apastron. Unlike two values, those
 * stay apart for a circle. */
typedef struct {
  double value, difference;
} at_ends;

static at_ends evaluate(const kt_orbit *orbit, const double terms[5]) {
  at_ends sum = {0, 0};
  for (int i = 4; i >= 0; i--)
    sum = (at_ends){sum.value * kt_orbit_r(orbit, 0) + terms[i],
                    sum.difference * kt_orbit_r(orbit, M_PI) + sum.value};
  return sum;
}

static double cross(at_ends a, at_ends b) {
  return a.value * b.difference - a.difference * b.value;
}

/* The radial potential is (r_a - r) (r - r_p) times this quadratic. */
static void other_roots(const kt_orbit *orbit, double terms[3]) {
  double inner = kt_orbit_r(orbit, 0), outer = kt_orbit_r(orbit, M_PI);
  terms[0] = pow(orbit->hole.a, 2) * orbit->Q / (inner * outer);
  terms[1] = orbit->binding * (inner + outer) - 2;
  terms[2] = orbit->binding;
}

static double third_root(const kt_orbit *orbit) {
  double c[3];
  other_roots(orbit, c);
  return (sqrt(fmax(c[1] * c[1] - 4 * c[0] * c[2], 0)) - c[1]) / (2 * c[2]);
}

/* With y = ell / E, the potential is E^2 (d + k - 2 g y - h y^2) - d. */
static bool find_constants(kt_orbit *orbit) {
  double a = orbit->hole.a, az = pow(a * orbit->z, 2), r = kt_orbit_r(orbit, 0);
  at_ends d = evaluate(orbit, (double[5]){a * a * az, -2 * az, a * a + az, -2, 1}),
          k = evaluate(orbit, (double[5]){0, 2 * a * a, 0, 2}),
          g = evaluate(orbit, (double[5]){0, 2 * a * orbit->x}),
          h = evaluate(orbit, (double[5]){az, -2, 1});
  double A = cross(h, d), B = cross(g, d), C = cross(k, d),
         sum = -B - copysign(sqrt(B * B + A * C), B);
  const double roots[] = {sum / A, -C / sum};
  orbit->E = INFINITY;
  for (const double *y = roots; y < roots + 2 && r > orbit->hole.r_plus; y++) {
    double rest = k.value - *y * (2 * g.value + h.value * *y), E = sqrt(d.value / (d.value + rest));
    if (*y > 0 && E < orbit->E && r * r + a * a > a * orbit->x * *y) {
      orbit->E = E;
      orbit->binding = rest / (d.value + rest);
      orbit->ell = E * *y;
    }
  }
  orbit->Q = pow(orbit->z, 2) * (a * a * orbit->binding + pow(orbit->ell, 2));
  orbit->stable = isfinite(orbit->E) && orbit->binding > 0 && third_root(orbit) < r;
  return isfinite(orbit->E);
}

static kt_orbit shaped(const kt_hole *hole, double p, double e, double x) {
  return (kt_orbit){*hole, p, e, x, .z = sqrt((1 - x) * (1 + x))};
}

double kt_least_p(const kt_hole *hole, double e, double x, bool stable) {
  double low = hole->r_plus * (1 + e), high = FARTHEST_SEPARATRIX;
  for (int i = 0; i < DBL_MANT_DIG; i++) {
    kt_orbit trial = shaped(hole, (low + high) / 2, e, x);
    *(find_constants(&trial) && (trial.stable || !stable) ? &high : &low) = trial.p;
  }
  return high;
}

static double sense_of(const kt_orbit *orbit) { return orbit->x < 0 ? -1 : 1; }

static double sine_at(const kt_orbit *orbit, double angle) {
  return hypot(orbit->x * cos(angle), sin(angle));
}

/* d(angle)/dlambda. An unstable circle has none, and any will do. */
static double angle_rate(const kt_orbit *orbit, int motion, double angle) {
  if (motion == KT_POLAR)
    return sqrt(pow(orbit->ell, 2) +
                orbit->binding * pow(orbit->hole.a * sine_at(orbit, angle), 2));
  double r = kt_orbit_r(orbit, angle), c[3];
  other_roots(orbit, c);
  return orbit->stable ? sqrt(c[0] + r * (c[1] + r * c[2])) : 1;
}

static double P_at(const kt_orbit *orbit, double r) {
  double a = orbit->hole.a;
  return orbit->E * (r * r + a * a) - a * orbit->x * orbit->ell;
}

void kt_orbit_slopes(const kt_orbit *orbit, int motion, double angle, double slopes[KT_PARTS]) {
  double a = orbit->hole.a, rate = angle_rate(orbit, motion, angle);
  slopes[KT_MINO] = 1 / rate;
  if (motion == KT_POLAR) {
    slopes[KT_T_PART] =
        a * (orbit->x * orbit->ell - a * orbit->E * pow(sine_at(orbit, angle), 2)) / rate;
    slopes[KT_PHI_PART] = -orbit->x * a * a * orbit->binding / (rate * (orbit->ell + rate));
    return;
  }
  double r = kt_orbit_r(orbit, angle), ratio = P_at(orbit, r) / kt_delta(&orbit->hole, r);
  slopes[KT_T_PART] = (r * r + a * a) * ratio / rate;
  slopes[KT_PHI_PART] = a * (ratio - orbit->E) / rate;
}

double kt_orbit_azimuth(const kt_orbit *orbit, double angle) {
  return sense_of(orbit) *
         remainder(atan2(sin(angle), fabs(orbit->x) * cos(angle)) - angle, 2 * M_PI);
}

double kt_orbit_strip(const kt_orbit *orbit, int motion) {
  /* Where Sigma vanishes, which is nearer than where the rate does. */
  if (motion == KT_POLAR)
    return asinh(fmin(kt_orbit_r(orbit, 0), orbit->ell) / fabs(orbit->hole.a * orbit->z));
  if (orbit->e == 0)
    return INFINITY;
  return acosh((1 - fmax(third_root(orbit), orbit->hole.r_plus) / kt_orbit_r(orbit, M_PI / 2)) /
               orbit->e);
}

/* The trapezoidal rule converges geometrically on a periodic function. */
static void find_means(kt_orbit *orbit, int motion) {
  int count = (int)fmin(1 + ceil(-log(DBL_EPSILON) / kt_orbit_strip(orbit, motion)), MOST_POINTS);
  for (int i = 0; i < count; i++) {
    double slopes[KT_PARTS];
    kt_orbit_slopes(orbit, motion, M_PI * (i + 0.5) / count, slopes);
    for (int part = 0; part < KT_PARTS; part++)
      orbit->means[motion][part] += slopes[part] / count;
  }
}

bool kt_orbit_find(const kt_hole *hole, double p, double e, double x, kt_orbit *orbit) {
  *orbit = shaped(hole, p, e, x);
  if (!find_constants(orbit) || (e > 0 && !orbit->stable))
    return false;
  double phi_rate = 0;
  for (int motion = 0; motion < KT_MOTIONS; motion++) {
    const double *means = orbit->means[motion];
    find_means(orbit, motion);
    orbit->Gamma += means[KT_T_PART] / means[KT_MINO];
    phi_rate += (means[KT_PHI_PART] + (motion == KT_POLAR) * sense_of(orbit)) / means[KT_MINO];
  }
  for (int motion = 0; motion < KT_MOTIONS; motion++)
    orbit->Omega[motion] = 1 / (orbit->means[motion][KT_MINO] * orbit->Gamma);
  orbit->Omega_phi = phi_rate / orbit->Gamma;
  return true;
}

kt_geodesic kt_orbit_geodesic(const kt_orbit *orbit) {
  kt_geodesic own = kt_geodesic_from(&orbit->hole, orbit->E, orbit->x * orbit->ell, orbit->Q,
                                     kt_orbit_r(orbit, 0), (double[]){fabs(orbit->x), 0, orbit->z},
                                     (double[]){0, sense_of(orbit) * orbit->ell, 0});
  own.y[KT_INVERSE_R_RATE] = 0;
  own.keeps_r = orbit->e == 0;
  return own;
}

kt_moment kt_orbit_event(const kt_orbit *orbit, const double angles[KT_MOTIONS]) {
  double a = orbit->hole.a, radial = angles[KT_RADIAL], polar = angles[KT_POLAR],
         r = kt_orbit_r(orbit, radial), z = orbit->z * cos(polar), sine = sine_at(orbit, polar),
         r_rate = kt_orbit_r(orbit, M_PI / 2) * orbit->e * sin(radial) *
                  angle_rate(orbit, KT_RADIAL, radial),
         theta_rate = orbit->z * sin(polar) / sine * angle_rate(orbit, KT_POLAR, polar);
  return (kt_moment){.r = r,
                     .cosine = z,
                     .sine = sine,
                     .N = (P_at(orbit, r) + r_rate) / kt_delta(&orbit->hole, r),
                     .K = theta_rate + I * (a * orbit->E * sine - orbit->x * orbit->ell / sine),
                     .tau_rate = r * r + a * a * z * z};
}
