/* Spin-weighted harmonics in doubles, for a point that moves: spherical ones at any angle, and the
 * spheroidal ones of a real frequency. Their signs are those of harmonics.h. */
#ifndef KT_SPECTRAL_LADDER_H
#define KT_SPECTRAL_LADDER_H

#include "spectral/modes.h"

#include <complex.h>

/* A mode set may take every second l, and its harmonics may start below it. */
enum { KT_MOST_RUNGS = 2 * KT_MAX_MODES + KT_MAX_SPIN_WEIGHT };

/* The matrix of cos(theta), from the lowest l on. */
typedef struct {
  int s, m, l_min;
  double norm; /* Of the lowest harmonic. */
  double diagonal[KT_MOST_RUNGS], above[KT_MOST_RUNGS];
} kt_ladder;

void kt_ladder_make(int s, int m, kt_ladder *ladder);

/* The lowest `count` harmonics, at varphi = 0. */
void kt_ladder_harmonics(const kt_ladder *ladder, double cosine, double sine, int count,
                         double *values);

/* Of the symmetric matrix of l (l + 1) + 2 c s cos(theta) - c^2 cos^2(theta): the diagonal entry k,
 * and the two to its right. */
void kt_ladder_row(const kt_ladder *ladder, double complex c, int k, double complex row[3]);

/* Gives the parts of the spheroidal harmonic l in the lowest `count` spherical ones, for c = a
 * omega. Returns Teukolsky's lambda. */
double kt_ladder_spheroidal(const kt_ladder *ladder, int l, double c, int count, double *parts);

#endif
