/* Bound geodesics by their shape, for M = 1. Their radial and polar motions are apart in Mino time,
 * and each is periodic in an angle: r = p (1 - e cos(angle)) / (1 - e^2), and cos(theta) = z
 * cos(angle). The first is the eccentric anomaly, in which t grows most evenly. */
#ifndef KT_WORLDLINE_ORBIT_H
#define KT_WORLDLINE_ORBIT_H

#include "worldline/geodesic.h"

enum { KT_RADIAL, KT_POLAR, KT_MOTIONS };

/* What grows with an angle. */
enum { KT_MINO, KT_T_PART, KT_PHI_PART, KT_PARTS };

typedef struct {
  kt_hole hole;
  double p, e, x, z;
  double E, binding; /* That is 1 - E^2. */
  double ell, Q;     /* L = x ell */
  bool stable;
  double means[KT_MOTIONS][KT_PARTS]; /* Of the slopes below. */
  double Gamma;                       /* The mean of dt/dlambda. */
  double Omega[KT_MOTIONS], Omega_phi;
} kt_orbit;

/* False if there is none, stable or not. */
bool kt_orbit_find(const kt_hole *hole, double p, double e, double x, kt_orbit *orbit);

/* The least p of a stable orbit, or of any. */
double kt_least_p(const kt_hole *hole, double e, double x, bool stable);

kt_geodesic kt_orbit_geodesic(const kt_orbit *orbit);

static inline double kt_orbit_r(const kt_orbit *orbit, double angle) {
  double e = orbit->e;
  return orbit->p / (1 + e) * (1 + 2 * e / (1 - e) * pow(sin(angle / 2), 2));
}

/* The derivatives in the angle of one motion. The polar part of phi leaves out the azimuth of
 * kt_orbit_azimuth(), which is steep near the poles. */
void kt_orbit_slopes(const kt_orbit *orbit, int motion, double angle, double slopes[KT_PARTS]);

/* That of a great circle of the orbit's inclination, but for its turns. */
double kt_orbit_azimuth(const kt_orbit *orbit, double angle);

/* The slopes of a motion are analytic within this distance of the real angles. */
double kt_orbit_strip(const kt_orbit *orbit, int motion);

/* At these angles, with varphi = 0. Its `tau_rate` is in Mino time, and it has no other rate. */
kt_moment kt_orbit_event(const kt_orbit *orbit, const double angles[KT_MOTIONS]);

#endif
