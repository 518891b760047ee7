/* Both engines on Teukolsky's equation. */
#include "harness.h"

static const int WEIGHTS[] = {-2, -1, 1, 2};

/* Those of the reference. */
static const struct {
  int s, m, lprime;
} CASES[] = {{-2, 2, 2}, {2, 2, 2}, {-1, 0, 2}, {1, 1, 1}, {2, 0, 3}};

/* Each value is measured against the size of its mode at its time. */
static double reference_error(const reference_row *rows, int count, recipe wish) {
  setup it = make(wish);
  double error = 0;
  for (int i = 0; i < count; i++) {
    double size = 0;
    for (int j = 0; j < count; j++)
      if (rows[j].T == rows[i].T && rows[j].l == rows[i].l)
        size = fmax(size, cabs(rows[j].psi));
    OK(kt_stepper_advance(it.stepper, rows[i].T));
    error =
        fmax(error, cabs(value_at(it.state, rows[i].l, rows[i].R != 0 ? rows[i].R : it.horizon) -
                         rows[i].psi) /
                        size);
  }
  release(&it);
  return error;
}

static int read_case(int index, double until, reference_row rows[64], recipe *wish) {
  *wish = (recipe){.spin = 0.5,
                   .s = CASES[index % 5].s,
                   .m = CASES[index % 5].m,
                   .lprime = CASES[index % 5].lprime,
                   .type = 1 + index % 4,
                   .l_max = 11,
                   .until = until};
  return read_waveforms(wish->s, wish->m, wish->type, wish->lprime, until, rows);
}

/* Types 3 and 4 are so smooth that more cells would reach the error of the reference itself. Later
 * times have a layer of width 1/T at scri, which takes thousands of cells to show the order. */
TESTS(finite_differences_converge_to_the_reference_at_fourth_order, CASES(5, 1, 0)) {
  for (int index = _i; index < (thorough() ? 20 : 5); index += 5) {
    reference_row rows[64];
    recipe wish;
    int count = read_case(index, 24, rows, &wish);
    wish.cells = wish.type <= 2 || wish.lprime > 2 ? 256 : 128;
    double coarse = reference_error(rows, count, wish);
    wish.cells *= 2;
    WITHIN(log2(coarse / reference_error(rows, count, wish)), 3.6, 5);
  }
}

TESTS(a_planned_grid_of_elements_matches_the_reference, CASES(5, 3, 1)) {
  reference_row rows[64];
  recipe wish;
  int count = read_case(_i, 12, rows, &wish);
  wish.tolerance = 1e-5;
  wish.precision = KT_PRECISION_DD;
  AT_MOST(reference_error(rows, count, wish), 1e-5);
}

TESTS(finite_differences_are_stable_to_T_1000, CASES(24, 2, 1)) {
  int index = 7 * (_i + 1) % 24; /* The first four have every s and m. */
  static const double spins[] = {0, 0.5, 0.99};
  setup it = make((recipe){.spin = spins[index / 4 % 3],
                           .s = WEIGHTS[index % 4],
                           .m = index / 12 * 2,
                           .lprime = 2,
                           .type = 1,
                           .l_max = thorough() ? 9 : UNLESS_SANITIZED(5, 3),
                           .cells = thorough() ? 256 : 80});
  double largest[2] = {0};
  for (int i = 1; i <= 100; i++) {
    OK(kt_stepper_advance(it.stepper, 10 * i));
    for (int j = 0; j <= 8; j++)
      largest[i > 90] =
          fmax(largest[i > 90], cabs(value_at(it.state, 2, it.horizon + (1 - it.horizon) * j / 8)));
  }
  AT_MOST(largest[1] / largest[0], 1e-5);
  release(&it);
}

static int force(double T, int l, const double *R, double *re, double *im, size_t count,
                 void *user) {
  (void)user;
  for (size_t i = 0; i < count && l == 3; i++) {
    re[i] = T * T * T * T * exp(-T) * pow(1 - R[i], 2);
    im[i] = re[i] * sin(T + 3 * R[i]);
  }
  return 0;
}

TESTS(the_engines_agree_on_a_complex_source_with_m_0, UNLESS_SANITIZED(4, 1)) {
  double complex values[2];
  for (int uniform_grid = 0; uniform_grid < 2; uniform_grid++) {
    setup it = make((recipe){.spin = 0.8,
                             .s = WEIGHTS[_i],
                             .lprime = 2,
                             .type = 4,
                             .l_max = 5,
                             .cells = 256 * uniform_grid,
                             .until = 3,
                             .tolerance = 1e-5});
    OK(kt_stepper_set_source(it.stepper, force, NULL));
    OK(kt_stepper_advance(it.stepper, 3));
    values[uniform_grid] = value_at(it.state, 3, 0.8);
    release(&it);
  }
  CLOSE(values[0] / values[1], 1, 1e-6);
}

TESTS(a_checkpoint_continues_bit_for_bit, UNLESS_SANITIZED(4, 2)) {
  setup it = make((recipe){.spin = 0.7,
                           .s = WEIGHTS[_i],
                           .lprime = 2,
                           .type = 4,
                           .l_max = 4,
                           .cells = _i % 2 * 32,
                           .until = 2});
  kt_checkpoint *file;
  kt_stepper *stepper;
  kt_state *state;
  OK(kt_stepper_advance(it.stepper, 0.7));
  OK(kt_checkpoint_save(it.stepper, scratch_path("saved")));
  OK(kt_checkpoint_load(scratch_path("saved"), &file));
  OK(kt_checkpoint_stepper(file, &stepper));
  OK(kt_checkpoint_state(file, 0, &state));
  OK(kt_stepper_advance(stepper, 2));
  OK(kt_stepper_advance(it.stepper, 2));
  ck_assert(identical(state, it.state));
  kt_state_free(state);
  kt_stepper_free(stepper);
  kt_checkpoint_free(file);
  release(&it);
}
