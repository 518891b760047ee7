/* GSL's take only cos(theta), which has lost sin(theta) near the poles. */
#include "spectral/harmonics.h"

#include <math.h>
#include <stdlib.h>

/* The coefficient of Y_(l-1)^m in cos(theta) Y_l^m. */
static big coupling(double l, double m) {
  return big_sqrt(big_ratio(l * l - m * m, 4 * l * l - 1));
}

/* Its square and that of the other add up to 1. */
static big complement(big value) { return big_sqrt(big_minus(1, big_square(value))); }

void kt_harmonics(const kt_modes *modes, double theta, big values[KT_MAX_MODES]) {
  big sine = kt_big(sin(theta)), cosine = kt_big(cos(theta));
  /* The smaller one fixes the angle better. */
  if (sin(theta) < fabs(cos(theta)))
    cosine = big_times(copysign(1, cos(theta)), complement(sine));
  else
    sine = complement(cosine);
  int order = abs(modes->m);
  big own = big_sqrt(big_over(0.25, kt_big_pi())), below = BIG_ZERO;
  for (int l = 1; l <= order; l++)
    own = big_mul3(own, modes->m > 0 ? big_neg(sine) : sine, big_sqrt(big_ratio(2 * l + 1, 2 * l)));
  for (int l = order, index = 0; index < modes->count; l++) {
    if (l == kt_modes_l(modes, index))
      values[index++] = own;
    big above = big_div(big_sub(big_mul(cosine, own), below), coupling(l + 1, order));
    below = big_mul(coupling(l + 1, order), own);
    own = above;
  }
}
