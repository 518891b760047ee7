/* Every kernel variant that this processor runs, against the scalar one and against four doubles.
 */
#include "harness.h"

static kt_state *evolve(const setup *it, const kt_grid *grid, kt_precision precision, kt_isa isa) {
  kt_state *state;
  kt_stepper *stepper;
  OK(kt_state_create(grid, it->modes, precision, &state));
  OK(kt_state_set_data(state, it->data));
  OK(kt_stepper_create(it->op, state, &stepper));
  OK(kt_stepper_set_isa(stepper, isa));
  ck_assert_int_eq(kt_stepper_isa(stepper), precision == KT_PRECISION_QUAD ? KT_ISA_BASELINE : isa);
  if (kt_grid_method(grid) == KT_METHOD_ELEMENTS)
    OK(kt_stepper_set_stages(stepper, 4));
  OK(kt_stepper_advance(stepper, 2.5 * kt_stepper_step_size(stepper)));
  kt_stepper_free(stepper);
  return state;
}

static void compare_variants(const setup *it, const kt_grid *grid) {
  kt_state *best = evolve(it, grid, KT_PRECISION_QD, KT_ISA_BASELINE);
  for (kt_precision precision = KT_PRECISION_DOUBLE;
       precision <= KT_PRECISION_QUAD && kt_precision_available(precision); precision++) {
    double rounding = 2e3 * kt_precision_epsilon(precision);
    kt_state *scalar = evolve(it, grid, precision, KT_ISA_BASELINE);
    AT_MOST(distance(best, scalar), rounding);
    for (kt_isa isa = KT_ISA_NEON; isa <= KT_ISA_AVX512 && precision != KT_PRECISION_QUAD; isa++) {
      if (kt_isa_best(isa) != isa)
        continue;
      kt_state *vector = evolve(it, grid, precision, isa);
      AT_MOST(distance(scalar, vector), rounding);
      kt_state_free(vector);
    }
    kt_state_free(scalar);
  }
  kt_state_free(best);
}

enum { SCALAR_CASES = 11 };

static setup make_case(int index, int cells) {
  return make((recipe){.spin = 0.8,
                       .s = index < SCALAR_CASES ? 0 : (int[]){-2, 1, 2, -1}[index % 4],
                       .m = index % 2,
                       .lprime = 2,
                       .type = 4,
                       .l_max = index % 5 == 2 ? 10 : 2 + index % 5,
                       .both_parities = index % 3 == 2,
                       .cells = cells,
                       .series = index % 4 == 3 ? 1e-5 : 0});
}

/* Under emulation: real and complex, with a series and with a spin weight. */
TESTS(finite_differences_on_awkward_sizes, emulated() ? 5 : SCALAR_CASES + 5) {
  _i = emulated() ? (const int[]){0, 1, 3, 5, SCALAR_CASES}[_i] : _i;
  const int cells[] = {16, 17, 18, 19,  20, 21, 22, 23, 63, 97, thorough() ? 777 : 137,
                       19, 97, 16, 130, 101};
  setup it = make_case(_i, cells[_i]);
  compare_variants(&it, it.grid);
  release(&it);
}

TESTS(elements_on_awkward_sizes, emulated() ? 3 : 9) {
  _i = emulated() ? (const int[]){0, 3, 6}[_i] : _i;
  static const int counts[] = {1, 2, 3, 5, 8, 9, 1, 5, 9};
  setup it = make_case(_i < 6 ? _i : _i + 6, 16);
  double edges[10];
  for (int e = 0; e <= counts[_i]; e++)
    edges[e] = it.horizon + (1 - it.horizon) * e / counts[_i];
  kt_grid *grid;
  OK(kt_grid_create_elements(it.background, edges, (size_t)counts[_i] + 1, KT_MIN_NODES + _i % 3,
                             &grid));
  compare_variants(&it, grid);
  kt_grid_free(grid);
  release(&it);
}
