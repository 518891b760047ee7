/* How a unit point mass (s = -2) or charge (s = 0) enters the equation, for M = 1.
 *
 * The source is S = a_Delta r Delta^s Q. Take any f(v, r), and y = Delta^-s f. With D the
 * derivative in r at fixed v, the integral of f Q_l over v and r is that over the proper time of
 *
 *   exp(-i m varphi) [twice Z2 y + once Z1 y + once_D Z1 Dy + D Y0 Dy + DD Y0 D^2 y],
 *   Z1 = Y1 - b Y0 d/dv,   Z2 = Y2 - 2 b Y1 d/dv + b^2 Y0 d^2/dv^2,   b = i a sin(theta).
 *
 * Y0 is the harmonic, and Y1 and Y2 are what raising its spin weight gives. A charge has only Y2,
 * which is then the harmonic. */
#ifndef KT_SOURCE_COUPLING_H
#define KT_SOURCE_COUPLING_H

#include "spectral/ladder.h"
#include "worldline/event.h"

/* Times the event's `tau_rate`. */
typedef struct {
  double complex twice, once, once_D, D, DD;
} kt_coupling;

kt_coupling kt_coupling_at(int s, double a, const kt_moment *event);

enum { KT_RAISED = 3 };

typedef struct {
  int s;
  kt_ladder ladders[KT_RAISED];
} kt_raised_harmonics;

void kt_raised_harmonics_make(int s, int m, kt_raised_harmonics *harmonics);

/* Y0, Y1 or Y2 of the lowest `count` modes. */
void kt_raised_harmonics_at(const kt_raised_harmonics *harmonics, int raised, double cosine,
                            double sine, int count, double *values);

#endif
