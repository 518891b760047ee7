/* Seeded properties of both engines. Odd indices are finite differences. */
#include "harness.h"

static recipe random_recipe(int index) {
  seed(index);
  int m = (int)uniform(-2.9, 2.9), lprime = abs(m) + (int)uniform(0, 3);
  return (recipe){.spin = rint(uniform(-20, 20)) / 20,
                  .m = m,
                  .lprime = lprime,
                  .type = (int)uniform(1, 9),
                  .l_max = lprime + 3,
                  .both_parities = uniform(0, 1) < 0.3,
                  .cells = index % 2 ? (int)uniform(90, 400) : 0,
                  .until = 4,
                  .precision = KT_PRECISION_DD};
}

static double complex evolved(recipe wish, double T) {
  setup it = make(wish);
  OK(kt_stepper_advance(it.stepper, T));
  double complex value = value_at(it.state, wish.lprime + 2, 0.75);
  release(&it);
  return value;
}

TESTS(symmetries, UNLESS_SANITIZED(6, 2)) {
  recipe wish = random_recipe(_i), mirrored = wish, conjugate = wish, scaled = wish;
  wish.spin = conjugate.spin = wish.spin == 0 ? 1 : wish.spin;
  mirrored.spin = -wish.spin;
  mirrored.m = conjugate.m = -wish.m;
  scaled.mass = 100;
  scaled.spin = rint(100 * wish.spin);
  scaled.until = 400;
  double complex value = evolved(wish, 2);
  ck_assert(value != 0);
  CLOSE(evolved(mirrored, 2), value, 1e-15 * cabs(value));
  CLOSE(evolved(conjugate, 2), conj(value), 1e-15 * cabs(value));
  CLOSE(evolved(scaled, 200), value, 1e-15 * cabs(value));
}

/* With a spin weight, the reflection in the equator also changes the sign of every other mode. */
TESTS(reflections_with_a_spin_weight, CASES(8, 3, 2)) {
  recipe wish = random_recipe(50 + _i);
  wish.s = (int[]){-2, -1, 1, 2}[_i / 2];
  wish.lprime += 2;
  wish.l_max += 2;
  recipe mirrored = wish, conjugate = wish;
  mirrored.spin = -wish.spin;
  mirrored.m = conjugate.m = -wish.m;
  setup runs[] = {make(wish), make(mirrored), make(conjugate)};
  for (int i = 0; i < LENGTH(runs); i++)
    OK(kt_stepper_advance(runs[i].stepper, 2));
  for (int l = wish.lprime, sign = 1; l <= wish.l_max; l++, sign = -sign) {
    double complex value = sign * value_at(runs[0].state, l, 0.75);
    ck_assert(value != 0);
    CLOSE(value_at(runs[1].state, l, 0.75), value, 1e-15 * cabs(value));
    CLOSE(value_at(runs[2].state, l, 0.75), conj(value), 1e-15 * cabs(value));
  }
  for (int i = 0; i < LENGTH(runs); i++)
    release(&runs[i]);
}

TESTS(no_mixing_without_spin, UNLESS_SANITIZED(10, 2)) {
  recipe wish = random_recipe(_i);
  wish.spin = 0;
  wish.s = _i / 2 - 2;
  wish.lprime += 2;
  wish.l_max += 2;
  wish.both_parities = true;
  setup it = make(wish);
  OK(kt_stepper_advance(it.stepper, 2));
  for (int k = 0; k < kt_modes_count(it.modes); k++)
    ck_assert((value_at(it.state, kt_modes_l(it.modes, k), 0.75) != 0) ==
              (kt_modes_l(it.modes, k) == wish.lprime));
  release(&it);
}

TESTS(linearity, UNLESS_SANITIZED(4, 2)) {
  recipe wish = random_recipe(10 + _i);
  kt_data *other, *sum;
  OK(kt_data_create(7, wish.lprime + 2, &other));
  OK(kt_data_create(wish.type, wish.lprime, &sum));
  OK(kt_data_set_amplitude(sum, -3, 0));
  OK(kt_data_add(sum, other));
  wish.data = sum;
  setup it = make(wish);
  kt_state *terms[2];
  for (int i = 0; i < 2; i++) {
    OK(kt_state_create_copy(it.state, &terms[i]));
    OK(kt_state_set_data(terms[i], i ? other : it.data));
    OK(kt_stepper_add_state(it.stepper, terms[i]));
  }
  OK(kt_stepper_advance(it.stepper, 2));
  for (int l = wish.lprime; l <= wish.lprime + 2; l += 2)
    CLOSE(value_at(it.state, l, 0.8), value_at(terms[1], l, 0.8) - 3 * value_at(terms[0], l, 0.8),
          1e-14);
  for (int i = 0; i < 2; i++)
    kt_state_free(terms[i]);
  kt_data_free(other);
  kt_data_free(sum);
  release(&it);
}

TESTS(pauses_and_threads_change_no_bit, UNLESS_SANITIZED(6, 2)) {
  recipe wish = random_recipe(20 + _i);
  setup whole = make(wish), split = make(wish);
  OK(kt_stepper_advance(whole.stepper, 1.7));
  OK(kt_stepper_set_threads(split.stepper, 2));
  OK(kt_stepper_advance(split.stepper, uniform(0, 0.5)));
  OK(kt_stepper_step(split.stepper));
  OK(kt_stepper_set_threads(split.stepper, 3 + _i));
  OK(kt_stepper_advance(split.stepper, 1.7));
  ck_assert(kt_state_time(split.state) == 1.7 && identical(whole.state, split.state));
  release(&whole);
  release(&split);
}

static int stop_after_three(const kt_state *state, void *user) {
  return kt_state_time(state) > 0 && ++*(int *)user == 3;
}

TESTS(an_observer_stops_the_run_and_it_continues, 2) {
  recipe wish = random_recipe(30 + _i);
  setup whole = make(wish), stopped = make(wish);
  int calls = 0;
  double step = kt_stepper_step_size(stopped.stepper);
  OK(kt_stepper_add_observer(stopped.stepper, stop_after_three, &calls));
  FAILS(kt_stepper_advance(stopped.stepper, 4), KT_STOPPED, "stopped");
  CLOSE(kt_state_time(stopped.state), 3 * step, 1e-14);
  OK(kt_stepper_remove_observer(stopped.stepper, stop_after_three, &calls));
  OK(kt_stepper_advance(stopped.stepper, 4));
  OK(kt_stepper_advance(whole.stepper, 4));
  ck_assert(calls == 3 && identical(whole.state, stopped.state));
  release(&whole);
  release(&stopped);
}

TESTS(writing_to_the_state_starts_anew, 2) {
  recipe wish = random_recipe(40 + _i);
  setup fresh = make(wish), used = make(wish);
  OK(kt_stepper_advance(used.stepper, 3.3));
  OK(kt_state_set_data(used.state, used.data));
  OK(kt_state_set_time(used.state, 0));
  OK(kt_stepper_advance(used.stepper, 1));
  OK(kt_stepper_advance(fresh.stepper, 1));
  ck_assert(identical(fresh.state, used.state));
  release(&fresh);
  release(&used);
}
