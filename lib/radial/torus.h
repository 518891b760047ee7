/* One harmonic of the field of a bound orbit: the mean of its source over the radial and polar
 * angles, against a homogeneous solution (Drasco and Hughes 2006). For M = 1. */
#ifndef KT_RADIAL_TORUS_H
#define KT_RADIAL_TORUS_H

#include "radial/homogeneous.h"
#include "source/coupling.h"
#include "worldline/orbit.h"

/* Its frequency is m Omega_phi + k Omega_theta + n Omega_r. */
typedef struct {
  kt_radial_mode mode;
  int count;                   /* Of the spherical harmonics, from the lowest, */
  double parts[KT_MOST_RUNGS]; /* in its spheroidal one. */
  /* The factors of the "in" solution within the orbit, and of the "up" one beyond it. */
  double complex amplitude[KT_SOLUTIONS];
  bool lost[KT_SOLUTIONS]; /* It may be no more than the rounding of its mean. */
} kt_orbit_harmonic;

typedef struct kt_torus kt_torus;

/* Its grid grows with the harmonics, to keep so many digits of each. The orbit outlives it. The
 * caller frees it, after a failure too. */
kt_status kt_torus_create(const kt_orbit *orbit, int s, int m, double digits, bool is_check,
                          kt_torus **torus);
void kt_torus_free(kt_torus *torus);

kt_status kt_torus_harmonic(kt_torus *torus, int l, int k, int n, kt_orbit_harmonic *harmonic);

static inline kt_solution kt_solution_at(const kt_orbit *orbit, double r) {
  return r < orbit->p ? KT_IN : KT_UP;
}

/* Its Psi at T = 0, at an r that the orbit does not reach. That of scri is infinite. */
double complex kt_harmonic_at(const kt_orbit_harmonic *harmonic, const kt_orbit *orbit, double r);

/* The mean dE/dt of what it carries into the horizon ("in"), or out through scri ("up"). */
double kt_harmonic_power(const kt_orbit_harmonic *harmonic, kt_solution which);

#endif
