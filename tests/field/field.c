#include "harness.h"

#include <gsl/gsl_sf_legendre.h>

static double bump(double R, double c, double w) {
  return fabs(R - c) < w / 2 ? exp(4 / w - 1 / fabs(R - c + w / 2) - 1 / fabs(R - c - w / 2)) : 0;
}

TESTS(the_eight_types_are_the_papers, 8) {
  int type = _i + 1;
  setup it = make((recipe){.spin = 0.5, .lprime = 2, .type = type, .cells = 2048});
  double R = type <= 2 ? 0.7031 : 0.9517, set, other;
  double expected = type <= 2   ? 2 * R / (1 - R * R) * bump(R, 0.7, 0.1)
                    : type <= 4 ? 1
                                : pow(1 - R, type <= 6 ? 1 : 2) * bump(R, 0.9, 0.4);
  OK(kt_state_value(it.state, type % 2 ? KT_FIELD_PSI_T : KT_FIELD_PSI, 2, R, &set, NULL));
  OK(kt_state_value(it.state, type % 2 ? KT_FIELD_PSI : KT_FIELD_PSI_T, 2, R, &other, NULL));
  CLOSE(set, expected, 1e-9);
  ck_assert(other == 0 && value_at(it.state, 0, R) == 0);
  release(&it);
}

TEST(the_default_grid_at_half_spin_is_the_papers) {
  setup it = make((recipe){.spin = 0.5, .cells = 2048});
  double R[2049];
  OK(kt_grid_radii(it.grid, R, kt_grid_points(it.grid)));
  ck_assert(R[0] == 0.58 && R[2048] == 1);
  CLOSE(kt_stepper_step_size(it.stepper), 10 * 0.42 / 2048, 1e-17);
  release(&it);
}

static int wave(double R, double psi[2], double psi_T[2], void *user) {
  psi[0] = sin(*(double *)user * R);
  psi_T[1] = R;
  return 0;
}

TESTS(sums_of_own_and_adjusted_data, 2) {
  enum { SAMPLES = 200 };
  double k = 9, R[SAMPLES], values[SAMPLES], re, im;
  for (int i = 0; i < SAMPLES; i++) {
    R[i] = 0.5 + 0.5 * sqrt(i / (SAMPLES - 1.0));
    values[i] = cos(R[i]);
  }
  kt_data *sum, *sampled, *moved;
  OK(kt_data_create_from_callback(1, 0, 1, wave, &k, &sum));
  OK(kt_data_create_from_arrays(2, R, NULL, values, NULL, NULL, SAMPLES, &sampled));
  OK(kt_data_create(6, 1, &moved));
  OK(kt_data_set_bump(moved, 0.8, 0.3));
  OK(kt_data_set_amplitude(moved, 0, 2));
  OK(kt_data_add(sum, sampled));
  OK(kt_data_add(sum, moved));
  kt_data_free(sampled);
  kt_data_free(moved);
  OK(kt_data_add(sum, sum));
  setup it = make((recipe){.mass = 4,
                           .spin = 1,
                           .m = 1,
                           .lprime = 1,
                           .both_parities = true,
                           .cells = _i ? 0 : 1000,
                           .tolerance = 1e-8,
                           .data = sum});
  CLOSE(value_at(it.state, 1, 0.81), 2 * (sin(k * 0.81) + 2 * I * 0.19 * bump(0.81, 0.8, 0.3)),
        1e-9);
  CLOSE(value_at(it.state, 2, 0.81), 2 * I * cos(0.81), 1e-9);
  OK(kt_state_value(it.state, KT_FIELD_PSI_T, 1, 0.81, &re, &im));
  CLOSE(im, 2 * 0.81 / 4, 1e-12);
  OK(kt_state_value(it.state, KT_FIELD_PSI_R, 1, 1, &re, &im));
  CLOSE(re, 2 * k * cos(k), 1e-7);
  kt_data_free(sum);
  release(&it);
}

TESTS(harmonics_keep_their_digits_at_the_poles, 7) {
  int m = _i - 3, order = abs(m), l = order + 3;
  setup it = make((recipe){.m = m, .lprime = l, .type = 4, .cells = 16, .both_parities = true});
  double re, im, sign = m < 0 && m % 2 ? -1 : 1;
  for (int i = 1; i < 10; i++) {
    OK(kt_state_psi(it.state, 1, 0.3 * i, 0, &re, &im));
    CLOSE(re, sign * gsl_sf_legendre_sphPlm(l, order, cos(0.3 * i)), 1e-14);
  }
  /* The factor of sin(theta)^|m| at the north pole. */
  double slope = sqrt((2 * l + 1) / (4 * M_PI) * tgamma(l + order + 1) / tgamma(l - order + 1)) /
                 pow(m > 0 ? -2 : 2, order) / tgamma(order + 1);
  const double thetas[] = {1e-8, 1e-60, M_PI - 1e-9};
  for (int i = 0; i < LENGTH(thetas); i++) {
    OK(kt_state_psi(it.state, 1, thetas[i], 0, &re, &im));
    CLOSE(re / (slope * pow(sin(thetas[i]), order)), thetas[i] < 1 ? 1 : -1, 1e-14);
  }
  release(&it);
}

TEST(modes_sum_to_the_field) {
  enum { POINTS = 65 };
  setup it = make((recipe){.mass = 2,
                           .spin = 1,
                           .m = -1,
                           .lprime = 1,
                           .type = 4,
                           .cells = POINTS - 1,
                           .precision = KT_PRECISION_TD});
  double R = 0.8, theta = 0.7, varphi = 2, re, im;
  double complex expected = sqrt(3 / (8 * M_PI)) * sin(theta) * cexp(-I * varphi);
  OK(kt_state_psi(it.state, R, theta, varphi, &re, &im));
  CLOSE(re + I * im, expected, 1e-15);
  OK(kt_state_phi(it.state, R, theta, varphi, &re, &im));
  CLOSE(re + I * im, expected * (1 - R * R) / (2 * 2 * R), 1e-15);

  double wide[POINTS][KT_LIMBS], limbs[KT_LIMBS], narrow[POINTS];
  for (int i = 0; i < POINTS; i++)
    OK(kt_limbs_from_decimal("0.1", wide[i]));
  OK(kt_state_write_limbs(it.state, KT_FIELD_PSI_T, 3, wide[0], NULL, POINTS));
  OK(kt_state_value_limbs(it.state, KT_FIELD_PSI_T, 3, R, limbs, NULL));
  CLOSE(limbs[0] - wide[0][0] + (limbs[1] - wide[0][1]) + (limbs[2] - wide[0][2]), 0, 1e-47);
  OK(kt_state_read(it.state, KT_FIELD_PSI_T, 3, narrow, NULL, POINTS));
  ck_assert(narrow[7] == 0.1);
  release(&it);
}
