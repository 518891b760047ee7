/* Bardeen, Press and Teukolsky's (1972) formulas. */
#include "background/geodesics.h"

bool kt_circular_orbit_at(const kt_background *background, big r, kt_circular_orbit *orbit) {
  big root = big_sqrt(r), power = big_mul(r, root), period = big_add(power, background->a),
      timelike = big_mac(big_times(2, background->a), root, big_plus(-3, r));
  /* On the light ring itself, rounding may leave either sign. */
  if (!big_less(background->r_plus, r) || kt_big_double(timelike) < 1e-80)
    return false;
  *orbit =
      (kt_circular_orbit){big_over(1, period), big_div(period, big_sqrt(big_mul(power, timelike)))};
  return true;
}
