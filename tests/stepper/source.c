/* A manufactured solution, psi_l = exp(k R + s T + i l), with the source that it calls for. */
#include "harness.h"

enum { M_AZIMUTHAL = 1, MODES = 3, MOST_POINTS = 400 };

static const double K = 3;
static const double complex S = -0.2 + 1.3 * I;

static double complex exact(int l, double R, double T) { return cexp(K * R + S * T + I * l); }

static int initial(double R, double psi[2], double psi_T[2], void *user) {
  double complex values[2] = {exact(*(int *)user, R, 0), S * exact(*(int *)user, R, 0)};
  memcpy(psi, &values[0], sizeof *values);
  memcpy(psi_T, &values[1], sizeof *values);
  return 0;
}

/* A psi_TT - B psi - C psi_T at T = 0. */
static double complex residual(const setup *it, int mode, double R) {
  double a[KT_A_TT2 + 1], A[MODES * MODES];
  for (int i = 0; i <= KT_A_TT2; i++)
    OK(kt_background_coefficient(it->background, (kt_coefficient)i, R, &a[i]));
  OK(kt_operator_matrix(it->op, R, A, (size_t)LENGTH(A)));
  int l = 1 + 2 * mode;
  double complex im = I * M_AZIMUTHAL, sum = 0;
  for (int j = 0; j < MODES; j++)
    sum += A[mode * MODES + j] * S * S * exact(1 + 2 * j, R, 0);
  return sum - exact(l, R, 0) * (a[KT_A_RR] * K * K + a[KT_A_TR] * S * K + a[KT_A_TPHI] * S * im +
                                 a[KT_A_RPHI] * K * im + a[KT_A_T] * S + a[KT_A_R] * K +
                                 a[KT_A_PHI] * im + a[KT_A_0] - a[KT_A_DELTA] * l * (l + 1));
}

static int source(double T, int l, const double *R, double *re, double *im, size_t count,
                  void *user) {
  (void)R;
  const double complex(*at_start)[MOST_POINTS] = user;
  for (size_t i = 0; i < count; i++) {
    double complex value = at_start[l / 2][i] * cexp(S * T);
    re[i] = creal(value);
    im[i] = cimag(value);
  }
  return 0;
}

static double error_on(int cells) {
  static int l[MODES] = {1, 3, 5};
  static double complex at_start[MODES][MOST_POINTS];
  kt_data *data[MODES];
  for (int k = 0; k < MODES; k++) {
    OK(kt_data_create_from_callback(l[k], 0, 1, initial, &l[k], &data[k]));
    if (k > 0)
      OK(kt_data_add(data[0], data[k]));
  }
  setup it = make((recipe){.spin = 0.9,
                           .m = M_AZIMUTHAL,
                           .lprime = 1,
                           .l_max = 5,
                           .cells = cells,
                           .until = 3,
                           .tolerance = 1e-8,
                           .precision = KT_PRECISION_DD,
                           .data = data[0]});
  double R[MOST_POINTS], error = 0;
  size_t points = kt_grid_points(it.grid);
  ck_assert_uint_le(points, MOST_POINTS);
  OK(kt_grid_radii(it.grid, R, points));
  for (size_t i = 0; i < MODES * points; i++)
    at_start[i / points][i % points] = residual(&it, (int)(i / points), R[i % points]);
  OK(kt_stepper_set_source(it.stepper, source, at_start));
  OK(kt_stepper_advance(it.stepper, 3));
  for (int k = 0; k < MODES; k++) {
    for (size_t i = 0; i < points; i += 4)
      error = fmax(error, cabs(value_at(it.state, l[k], R[i]) - exact(l[k], R[i], 3)));
    kt_data_free(data[k]);
  }
  release(&it);
  return error;
}

TEST(finite_differences_reach_it_at_fourth_order) {
  double coarse = error_on(64), fine = error_on(128);
  AT_MOST(fine, 1e-5);
  WITHIN(log2(coarse / fine), 3.8, 4.6);
}

TEST(elements_reach_it_to_rounding) { AT_MOST(error_on(0), 1e-11); }

static int blob(double T, int l, const double *R, double *re, double *im, size_t count,
                void *user) {
  (void)user;
  for (size_t i = 0; i < count && l < 5; i++) {
    double complex value = l * T * T * cexp(-30 * pow(R[i] - 0.75, 2) - I * T);
    re[i] = creal(value);
    im[i] = cimag(value);
  }
  return 0;
}

TESTS(a_balance_closes_with_the_work_and_a_checkpoint_keeps_it, 2) {
  setup it = make((recipe){.mass = 2,
                           .spin = 1.4,
                           .m = 1,
                           .lprime = 1,
                           .type = 4,
                           .l_max = 5,
                           .cells = 256 * _i,
                           .until = 4,
                           .tolerance = 1e-8,
                           .precision = KT_PRECISION_DD});
  kt_balance *plain, *full, *loaded;
  kt_checkpoint *saved;
  kt_stepper *resumed;
  double work, delta, again;
  OK(kt_stepper_set_source(it.stepper, blob, NULL));
  OK(kt_stepper_advance(it.stepper, 0.77));
  OK(kt_balance_create(it.stepper, it.state, 0.7, 0.9, &plain));
  OK(kt_balance_create(it.stepper, it.state, 0.7, 0.9, &full));
  OK(kt_balance_count_work(full));
  OK(kt_stepper_advance(it.stepper, 2.1));
  OK(kt_checkpoint_save(it.stepper, scratch_path("work")));
  OK(kt_checkpoint_load(scratch_path("work"), &saved));
  OK(kt_checkpoint_stepper(saved, &resumed));
  OK(kt_checkpoint_balance(saved, 1, &loaded));
  OK(kt_stepper_set_source(resumed, blob, NULL));
  OK(kt_stepper_advance(resumed, 3));
  OK(kt_stepper_advance(it.stepper, 3));
  for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
    OK(kt_balance_value(full, q, KT_BALANCE_DELTA, &delta));
    CLOSE(delta, 0, _i ? 1e-7 : 1e-9);
    OK(kt_balance_value(plain, q, KT_BALANCE_DELTA, &delta));
    WITHIN(fabs(delta), 0.01, INFINITY);
    OK(kt_balance_value(full, q, KT_BALANCE_WORK, &work));
    OK(kt_balance_value(loaded, q, KT_BALANCE_WORK, &again));
    CLOSE(again, work, 0);
  }
  REFUSED(kt_balance_value(plain, KT_ENERGY, KT_BALANCE_WORK, &work), "kt_balance_count_work");
  kt_balance_free(plain);
  kt_balance_free(full);
  kt_balance_free(loaded);
  kt_stepper_free(resumed);
  kt_checkpoint_free(saved);
  release(&it);
}
