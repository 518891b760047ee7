/* A spin-weighted spheroidal harmonic of a complex frequency, in doubles. */
#ifndef KT_QUASINORMAL_SPHEROIDAL_H
#define KT_QUASINORMAL_SPHEROIDAL_H

#include "spectral/ladder.h"

#include <complex.h>

enum { KT_MOST_PARTS_OF_HARMONIC = 128 };

typedef struct {
  double complex E; /* l (l + 1) without spin. */
  int count;
  double complex parts[KT_MOST_PARTS_OF_HARMONIC]; /* From the lowest l on, with a norm of 1. */
} kt_spheroidal;

/* That of a hole without spin. */
void kt_spheroidal_start(const kt_ladder *ladder, int l, kt_spheroidal *harmonic);

/* Moves a harmonic on to c = a omega, where it is the one whose E is nearest to that which it has.
 * False if it does not converge. */
bool kt_spheroidal_follow(const kt_ladder *ladder, int l, double complex c,
                          kt_spheroidal *harmonic);

#endif
