#include "harness.h"

static void evolve_rows(const reference_row *rows, int count, int cells, double complex *values) {
  setup it = make((recipe){.spin = 0.5,
                           .m = rows->m,
                           .lprime = rows->lprime,
                           .type = rows->type,
                           .l_max = thorough() ? 16 : 10,
                           .cells = cells});
  for (int i = 0; i < count; i++) {
    OK(kt_stepper_advance(it.stepper, rows[i].T));
    values[i] = value_at(it.state, rows[i].l, rows[i].R != 0 ? rows[i].R : it.horizon);
  }
  release(&it);
}

/* At fourth order the error is a fifteenth of the change from half the cells. An estimate from two
 * grids takes the customary safety factor of 3. */
TESTS(reference_waveforms_within_the_predicted_error, CASES(16, 2, 1)) {
  int m = (_i + _i / 8) % 2;
  reference_row rows[64];
  double complex coarse[64], fine[64];
  int count = read_waveforms(0, m, _i % 8 + 1, m == 0 ? 2 : 4, thorough() ? 96 : 24, rows),
      cells = thorough() ? 2048 : 512;

  evolve_rows(rows, count, cells / 2, coarse);
  evolve_rows(rows, count, cells, fine);
  /* Each value is measured against the size of its mode at its time. */
  double error = 0, predicted = 0;
  for (int i = 0; i < count; i++) {
    double size = 0;
    for (int j = 0; j < count; j++)
      if (rows[j].T == rows[i].T && rows[j].l == rows[i].l)
        size = fmax(size, cabs(rows[j].psi));
    error = fmax(error, cabs(fine[i] - rows[i].psi) / size);
    predicted = fmax(predicted, cabs(fine[i] - coarse[i]) / 15 / size);
  }
  AT_MOST(error, 3 * predicted);
  AT_MOST(error, 1e-2);
}

static double complex at_scri(int cells, double step) {
  setup it =
      make((recipe){.spin = 0.7, .m = 1, .lprime = 1, .type = 6, .l_max = 5, .cells = cells});
  OK(kt_stepper_set_step(it.stepper, step));
  OK(kt_stepper_advance(it.stepper, 3));
  double complex value = value_at(it.state, 1, 1);
  release(&it);
  return value;
}

TESTS(fourth_order_in_R, UNLESS_SANITIZED(1, 0)) {
  double complex a = at_scri(256, 0.002), b = at_scri(512, 0.002), c = at_scri(1024, 0.002);
  WITHIN(log2(cabs(a - b) / cabs(b - c)), 3.8, 4.4);
}

TEST(fourth_order_in_T) {
  double complex a = at_scri(256, 0.012), b = at_scri(256, 0.006), c = at_scri(256, 0.003);
  WITHIN(log2(cabs(a - b) / cabs(b - c)), 3.8, 4.2);
}

TESTS(stable_to_T_1000, CASES(8, 2, 0)) {
  static const double spins[] = {0, 0.5, 0.995, 1};
  int m = (1 + _i + _i / 4) % 2;
  setup it = make((recipe){.spin = spins[3 - _i % 4],
                           .m = m,
                           .lprime = m,
                           .type = 1,
                           .l_max = thorough() ? 14 : 6,
                           .cells = thorough() ? 512 : 80});
  double largest[2] = {0, 0};
  for (int i = 1; i <= 100; i++) {
    OK(kt_stepper_advance(it.stepper, 10 * i));
    for (int j = 0; j <= 8; j++)
      largest[i > 90] =
          fmax(largest[i > 90], cabs(value_at(it.state, m, it.horizon + (1 - it.horizon) * j / 8)));
  }
  /* On an extremal horizon a co-rotating mode falls only as T^-1/2. */
  AT_MOST(largest[1] / largest[0], _i == 0 ? 0.3 : 1e-3);
  release(&it);
}

TESTS(stable_at_the_largest_step_and_dissipation_allowed, UNLESS_SANITIZED(4, 2)) {
  setup it = make((recipe){.spin = _i % 2, .lprime = 2, .l_max = 14, .cells = 128});
  OK(kt_stepper_set_dissipation(it.stepper, _i < 2 ? 0.02 : 1));
  double step = kt_stepper_step_size(it.stepper);
  while (kt_stepper_set_step(it.stepper, step) == KT_OK)
    step *= 1.01;
  ck_assert_ptr_nonnull(strstr(kt_error_message(), "unstable"));
  OK(kt_stepper_advance(it.stepper, 200));
  AT_MOST(cabs(value_at(it.state, 2, 0.8)), 1e-5);
  release(&it);
}

/* The textbook RK4, on the right-hand side alone, with the constraint after the step. */
TEST(a_step_is_classical_rk4) {
  setup it = make((recipe){.mass = 2, .spin = 1.6, .m = 2, .lprime = 2, .type = 6, .cells = 77});
  kt_state *stage, *rate;
  OK(kt_state_create_copy(it.state, &stage));
  OK(kt_state_create_copy(it.state, &rate));
  size_t size = kt_state_size(stage);
  double *start = calloc(3 * size, sizeof *start), *k = start + size, *sum = k + size,
         h = kt_stepper_step_size(it.stepper);
  OK(kt_state_pack(stage, start, size));
  for (int s = 0; s < 4; s++) {
    OK(kt_stepper_rhs(it.stepper, stage, rate));
    OK(kt_state_pack(rate, k, size));
    for (size_t i = 0; i < size; i++) {
      sum[i] += k[i] * (s == 0 || s == 3 ? 1 : 2) / 6;
      k[i] = start[i] + h * (s == 3 ? sum[i] : s == 2 ? k[i] : k[i] / 2);
    }
    OK(kt_state_unpack(stage, k, size));
  }
  OK(kt_state_constrain(stage));
  OK(kt_stepper_step(it.stepper));
  OK(kt_state_pack(stage, start, size));
  OK(kt_state_pack(it.state, k, size));
  for (size_t i = 0; i < size; i++)
    CLOSE(k[i], start[i], 1e-14);
  free(start);
  kt_state_free(stage);
  kt_state_free(rate);
  release(&it);
}

TESTS(the_series_tends_to_the_solve, 2) {
  recipe wish = {.spin = 0.9,
                 .s = -2 * _i,
                 .m = 1,
                 .lprime = 2,
                 .both_parities = true,
                 .cells = 100,
                 .precision = KT_PRECISION_DD};
  setup solved = make(wish);
  OK(kt_stepper_advance(solved.stepper, 1));
  for (int digits = 4; digits <= 28; digits += 12) {
    wish.series = pow(10, -digits);
    setup summed = make(wish);
    OK(kt_stepper_advance(summed.stepper, 1));
    WITHIN(distance(solved.state, summed.state), 1e-6 * wish.series, 100 * wish.series);
    release(&summed);
  }
  release(&solved);
}
