#include "background/scattering.h"

#include "background/rays.h"

big kt_superradiant_limit(const kt_background *background, int m) {
  return big_div(big_times(0.5 * m, background->a), background->r_plus);
}

/* The radial potential is lambda Delta - K^2. */
double kt_barrier_height(const kt_background *background, int m, double omega, double R) {
  double a = background->spin / background->mass, r = kt_r_of(R),
         K = omega * (r * r + a * a) - a * m;
  return ((r - 1) * (r - 1) - (1 - a) * (1 + a)) / (K * K);
}

static big norm(cbig z) { return big_mac(big_square(z.re), z.im, z.im); }

/* The Wronskian gives the transmitted amplitude t without the incident and reflected ones, so
 * nothing cancels. With k = omega - m Omega_H, the identities of Teukolsky and Starobinsky make Z =
 * -|t|^2 (2 r_+ k / omega) times, for j = 1 to |s|, (2 r_+ / omega)^2 (k^2 + 4 j^2 epsilon^2). */
big kt_amplification(const kt_background *background, int s, int m, big omega,
                     const kt_green_values *green) {
  big r = kt_decompactify(green->R), r_plus = background->r_plus,
      delta = kt_background_delta(background, r),
      k = big_sub(omega, kt_superradiant_limit(background, m)),
      ratio = big_div(big_times(2, r_plus), omega),
      epsilon = big_div(big_plus(-1, r_plus), big_times(4, r_plus));
  big factor = big_div(big_times(2, big_mul(omega, big_square(r))),
                       big_mul3(r_plus, delta, kt_compactified_slope(green->R))),
      Z = big_neg(big_mul(ratio, k));
  for (int j = 1; j <= -s; j++) {
    factor = big_div(factor, delta);
    Z = big_mul3(Z, big_square(ratio),
                 big_add(big_square(k), big_square(big_times(2 * j, epsilon))));
  }
  return big_mul3(
      Z, big_square(factor),
      big_div(big_mul(norm(green->on_horizon), norm(green->at_scri)), norm(green->at_kink)));
}

kt_wave_powers kt_scalar_powers(const kt_background *background, int m, big omega,
                                const kt_green_values *field) {
  big scale = big_div(omega, big_times(4, kt_big_pi())),
      on_horizon = big_div(big_times(2, big_sub(omega, kt_superradiant_limit(background, m))),
                           background->r_plus);
  return (kt_wave_powers){big_mul3(scale, omega, norm(field->at_scri)),
                          big_mul3(scale, on_horizon, norm(field->on_horizon))};
}
