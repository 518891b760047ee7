/* GSL's take only cos(theta), which has lost sin(theta) near the poles. */
#include "spectral/harmonics.h"

#include "support/environment.h"

#include <math.h>

/* The coefficient of the harmonic l - 1 in cos(theta) times the harmonic l. */
static big coupling(const kt_modes *modes, double l) {
  double m = modes->m, s = modes->s;
  return big_sqrt(big_ratio((l * l - m * m) * (l * l - s * s), l * l * (4 * l * l - 1)));
}

/* Its square and that of the other add up to 1. */
static big complement(big value) { return big_sqrt(big_minus(1, big_square(value))); }

/* A product of powers of the half angle's cosine and sine, which keeps its digits at both poles. */
static big lowest_harmonic(const kt_modes *modes, big cosine, big sine) {
  bool north = big_less(BIG_ZERO, cosine);
  big large = big_sqrt(big_times(0.5, north ? big_plus(1, cosine) : big_minus(1, cosine))),
      small = big_div(sine, big_times(2, large));
  int l = kt_lowest_l(modes->s, modes->m), sines = abs(modes->m + modes->s);
  big square = big_over((2 * l + 1) / 4.0, kt_big_pi()),
      powers = kt_big((l + KT_MIN(0, modes->m - modes->s)) % 2 ? -1 : 1);
  for (int i = 0; i < 2 * l; i++) {
    powers = big_mul(powers, (i < sines) == north ? small : large);
    square = i < sines ? big_mul(square, big_ratio(2 * l - i, i + 1)) : square;
  }
  return big_mul(big_sqrt(square), powers);
}

void kt_harmonics(const kt_modes *modes, double theta, big values[KT_MAX_MODES]) {
  big sine = kt_big(sin(theta)), cosine = kt_big(cos(theta));
  /* The smaller one fixes the angle better. */
  if (sin(theta) < fabs(cos(theta)))
    cosine = big_times(copysign(1, cos(theta)), complement(sine));
  else
    sine = complement(cosine);
  big own = lowest_harmonic(modes, cosine, sine), below = BIG_ZERO;
  for (int l = kt_lowest_l(modes->s, modes->m), index = 0; index < modes->count; l++) {
    if (l == kt_modes_l(modes, index))
      values[index++] = own;
    big shifted = big_add(cosine, big_ratio(modes->m * modes->s, KT_MAX(l * (l + 1), 1))),
        next = coupling(modes, l + 1), above = big_div(big_sub(big_mul(shifted, own), below), next);
    below = big_mul(next, own);
    own = above;
  }
}

kt_status kt_modes_harmonics(const kt_modes *modes, double theta, double *values, size_t count) {
  KT_ENTER();
  KT_NOT_NULL(modes);
  KT_NOT_NULL(values);
  KT_TRY(kt_check_real("theta", theta, 0, M_PI));
  KT_TRY(kt_check_count(count, (size_t)modes->count));
  big *exact;
  KT_TRY(KT_NEW(exact, KT_MAX_MODES));
  kt_harmonics(modes, theta, exact);
  for (size_t k = 0; k < count; k++)
    values[k] = kt_big_double(exact[k]);
  kt_dealloc(exact);
  return KT_OK;
}
