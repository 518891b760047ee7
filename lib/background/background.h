/* Kerr inside the library, where lengths and times are in units of M. */
#ifndef KT_BACKGROUND_BACKGROUND_H
#define KT_BACKGROUND_BACKGROUND_H

#include "number/big.h"
#include "support/memory.h"

#include <kerrtail/background.h>
#include <math.h>

struct kt_background {
  kt_references references;
  double mass, spin;
  big M, a;            /* The mass, and a/M. */
  big r_plus, r_minus; /* The horizons, as r/M. */
  big R_plus, R_minus;
};

kt_status kt_check_same_background(const kt_background *a, const kt_background *b);

/* Delta = (r - r_+) (r - r_-), for M = 1. */
big kt_background_delta(const kt_background *background, big r);

/* From r/M to R, and back. */
big kt_compactify(big r);
big kt_decompactify(big R);
static inline double kt_r_of(double R) { return 2 * R / ((1 - R) * (1 + R)); }
static inline double kt_R_of(double r) { return r / (1 + hypot(1, r)); }

/* The exact radius that a caller means: within rounding of the horizon, of scri or of a short
 * decimal r, that place. */
big kt_background_radius(const kt_background *background, double R);

/* Checks an R against the range from `low` to scri, for a caller who may be thinking in r. The
 * background may be NULL. */
kt_status kt_check_radius(const kt_background *background, const char *name, double R, double low);

/* A value for M = 1 in the caller's units, where it goes as this power of the mass. */
big kt_background_in_units(const kt_background *background, int power, big value);

/* Checks a time of the caller's, and gives T/M. */
kt_status kt_background_time(const kt_background *background, const char *name, double T,
                             big *time);

/* Checks an inner edge, or derives one for KT_AUTO. */
kt_status kt_background_inner_edge(const kt_background *background, double given, double *edge);

/* For M = 1. */
static inline double kt_surface_gravity(double a) {
  double b = sqrt((1 - a) * (1 + a));
  return b / (2 + 2 * b);
}

/* A lower estimate of M |Im omega| for the oscillating modes; zero if they decay as a power. */
double kt_background_damping(const kt_background *background, int s, int m);

/* An upper estimate of M |Re omega| for the fundamental modes up to l. */
double kt_background_ringing(const kt_background *background, int l, int m);

#endif
