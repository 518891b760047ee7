/* Circular equatorial geodesics along which phi grows, for M = 1. */
#ifndef KT_BACKGROUND_GEODESICS_H
#define KT_BACKGROUND_GEODESICS_H

#include "background/background.h"

typedef struct {
  big Omega, u_t; /* dphi/dt and dt/dtau. */
} kt_circular_orbit;

/* False at the light ring and inside it. */
bool kt_circular_orbit_at(const kt_background *background, big r, kt_circular_orbit *orbit);

/* r of the light ring around a hole of spin a/M. */
static inline double kt_light_ring(double a) { return 2 + 2 * cos(2 * acos(-a) / 3); }

#endif
