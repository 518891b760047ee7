/* One root of Leaver's determinant, with its spheroidal harmonic. */
#ifndef KT_QUASINORMAL_ROOT_H
#define KT_QUASINORMAL_ROOT_H

#include "quasinormal/spheroidal.h"

typedef struct {
  const kt_ladder *ladder;
  int l;
  double a;
  double complex omega;
  /* The sum of 1 / (omega - other)^2 over the other roots, which shows how near they are. */
  double complex neighbours;
  kt_spheroidal harmonic;
} kt_root;

/* About how far the nearest other root is. */
double kt_root_gap(const kt_root *root);

/* Moves omega to the root that is nearest, up to this part of the gap. `neighbours` and the
 * harmonic are guesses too. False if it does not converge. */
bool kt_root_find(kt_root *root, double accuracy);

/* Takes a root that is close to the rounding of a double. Returns its error, which is infinite if
 * it does not converge. */
double kt_root_polish(kt_root *root);

#endif
