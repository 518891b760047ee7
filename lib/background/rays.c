#include "background/rays.h"

static big delta_at(const kt_background *background, big r) {
  return big_mul(big_sub(r, background->r_plus), big_sub(r, background->r_minus));
}

/* Along T = constant, of the advanced time v = tau + r. */
static big advance_slope(big r) {
  big root = big_sqrt(big_plus(1, big_square(r)));
  return big_plus(1, big_mul(big_div(r, root), big_plus(1, big_over(4, big_plus(1, root)))));
}

/* Ingoing rays keep v, and outgoing ones v - 2 r*, with dr* / dr = (r^2 + a^2) / Delta. */
big kt_ray_speed(const kt_background *background, bool boyer_lindquist, bool outgoing, big r) {
  big delta = delta_at(background, r), area = big_mac(big_square(r), background->a, background->a);
  if (boyer_lindquist)
    return big_div(outgoing ? delta : big_neg(delta), area);
  if (!outgoing)
    return big_over(-1, advance_slope(r));
  return big_div(delta, big_sub(big_times(2, area), big_mul(delta, advance_slope(r))));
}
