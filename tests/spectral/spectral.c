#include "harness.h"
#include "number/big.h"

#include <gsl/gsl_sf.h>

static double harmonic(int l, int m, double x) {
  return abs(m) > l ? 0 : (m < 0 && m % 2 ? -1 : 1) * gsl_sf_legendre_sphPlm(l, abs(m), x);
}

TESTS(gaunt_coefficients_multiply_harmonics, 8) {
  seed(_i);
  int top = _i < 4 ? 6 : 200, l1 = (int)uniform(top / 2.0, top + 1),
      l2 = (int)uniform(top / 2.0, top + 1);
  int m1 = (int)uniform(-l1 / 2.0, l1 / 2.0), m2 = (int)uniform(-l2 / 2.0, l2 / 2.0);
  double x = uniform(-0.5, 0.5), sum = 0, value;
  kt_gaunt *gaunt;
  OK(kt_gaunt_create(2 * top, &gaunt));
  for (int l3 = 0; l3 <= 2 * top; l3++) {
    OK(kt_gaunt_value(gaunt, l1, m1, l2, m2, l3, &value));
    sum += value * harmonic(l3, m1 + m2, x);
  }
  CLOSE(sum, harmonic(l1, m1, x) * harmonic(l2, m2, x), 1e-12);
  kt_gaunt_free(gaunt);
}

TESTS(gaunt_coefficients_multiply_spin_weighted_harmonics, 25) {
  seed(_i);
  int s1 = _i % 5 - 2, s2 = _i / 5 - 2, l1 = (int)uniform(2, 6), l2 = (int)uniform(2, 6);
  int m1 = (int)uniform(-l1 - 1, l1 + 1), m2 = (int)uniform(-l2 - 1, l2 + 1);
  double theta = uniform(0.5, 2.5), sum = 0, value;
  kt_gaunt *gaunt;
  OK(kt_gaunt_create(10, &gaunt));
  for (int l3 = 0; l3 <= 10; l3++) {
    OK(kt_gaunt_value_spin_weighted(gaunt, s1, l1, m1, s2, l2, m2, l3, &value));
    sum += value * spin_harmonic(s1 + s2, l3, m1 + m2, theta);
  }
  CLOSE(sum, spin_harmonic(s1, l1, m1, theta) * spin_harmonic(s2, l2, m2, theta), 1e-13);
  REFUSED(kt_gaunt_value_spin_weighted(gaunt, 2, 1, 0, 0, 0, 0, 1, &value), "s1 = 2");
  kt_gaunt_free(gaunt);
}

/* On the axis Y_l^0 is sqrt((2l + 1) / 4 pi), which checks every limb. */
TEST(gaunt_coefficients_keep_all_digits) {
  kt_gaunt *gaunt;
  big sum = BIG_ZERO;
  double limbs[KT_LIMBS];
  OK(kt_gaunt_create(400, &gaunt));
  for (int l3 = 0; l3 <= 400; l3++) {
    OK(kt_gaunt_value_limbs(gaunt, 200, 0, 199, 0, l3, limbs));
    sum = big_mac(sum, kt_big_from_limbs(limbs, KT_LIMBS), big_sqrt(kt_big(2 * l3 + 1)));
  }
  CLOSE(kt_big_double(big_sub(sum, big_sqrt(big_over(401.0 * 399 / 4, kt_big_pi())))), 0, 1e-61);
  OK(kt_gaunt_value_limbs(gaunt, 2, 0, 3, 2, 3, limbs));
  ck_assert(limbs[0] == 0); /* A zero that no selection rule gives. */
  kt_gaunt_free(gaunt);
}

TEST(mode_sets) {
  kt_modes *modes;
  OK(kt_modes_create(-3, KT_PARITY_EVEN, 9, &modes));
  ck_assert(kt_modes_m(modes) == -3 && kt_modes_count(modes) == 3 && kt_modes_l(modes, 0) == 4 &&
            kt_modes_l(modes, 3) == -1);
  ck_assert(kt_modes_index(modes, 8) == 2 && kt_modes_index(modes, 5) == -1 &&
            kt_modes_index(modes, 2) == -1);
  kt_modes_free(modes);
  OK(kt_modes_create(2, KT_PARITY_BOTH, 5, &modes));
  ck_assert(kt_modes_count(modes) == 4 && kt_modes_index(modes, 5) == 3);
  kt_modes_free(modes);
}

TESTS(the_series_inverts_the_matrix_within_its_bound, 4) {
  enum { K = 7 };
  double tolerance = pow(10, -3 * (_i + 1)), bound, A[K * K], inverse[K * K], worst = 0;
  setup it = make((recipe){.spin = 1,
                           .m = 1,
                           .lprime = 1,
                           .l_max = K,
                           .both_parities = true,
                           .cells = 128,
                           .series = tolerance});
  OK(kt_operator_matrix(it.op, it.horizon, A, (size_t)K * K));
  OK(kt_operator_inverse(it.op, it.horizon, inverse, (size_t)K * K));
  for (int i = 0; i < K * K; i++) {
    double product = 0;
    for (int k = 0; k < K; k++)
      product += A[i / K * K + k] * inverse[k * K + i % K];
    worst = fmax(worst, fabs(product - (i / K == i % K)));
  }
  WITHIN(worst, tolerance / 1000, tolerance);
  kt_series *series;
  OK(kt_background_series_bound(it.background, KT_AUTO, &bound));
  OK(kt_series_create(bound, tolerance, &series));
  WITHIN(kt_series_error_bound(series), tolerance * bound, tolerance);
  CLOSE(kt_series_error_bound(series) / (pow(bound, kt_series_terms(series)) / (1 - bound)), 1,
        1e-12);
  kt_series_free(series);
  release(&it);
}
