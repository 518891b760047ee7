/* One moment of a worldline, in coordinates that are regular on the horizon and at the poles. All
 * is in doubles, for M = 1. */
#ifndef KT_WORLDLINE_EVENT_H
#define KT_WORLDLINE_EVENT_H

#include "background/background.h"

#include <complex.h>

typedef struct {
  const kt_background *background;
  double a, r_plus, r_minus;
} kt_hole;

kt_hole kt_hole_of(const kt_background *background);

static inline double kt_delta(const kt_hole *hole, double r) {
  return (r - hole->r_plus) * (r - hole->r_minus);
}

/* The slope in r of v - T. */
static inline double kt_advance_slope(double r) {
  double w = sqrt(1 + r * r);
  return 1 + r / w + 4 * r / (w * (w + 1));
}

/* varphi is the azimuth of the direction `n`, plus `turn`. */
typedef struct {
  double r, n[3], turn;
} kt_place;

typedef struct {
  double r, cosine, sine, varphi;
  double N;         /* u^v - a sin^2(theta) u^varphi */
  double complex K; /* Sigma u^theta + i (a E sin(theta) - L / sin(theta)) */
  double r_rate;    /* dr/dT */
  double tau_rate;  /* dtau/dT. NaN if the motion is not slower than light. */
  double frequency; /* About the radians by which it moves in a unit of T. */
} kt_moment;

/* From a place and its derivative in T. `azimuth` is within pi of that of `n`, and counts its
 * turns. */
kt_moment kt_moment_at(const kt_hole *hole, kt_place at, kt_place rate, double azimuth);

/* The Boyer-Lindquist t of an event at T. It is infinite from the horizon on. */
double kt_moment_t(const kt_hole *hole, const kt_moment *event, double T);

#endif
