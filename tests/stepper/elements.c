#include "harness.h"

TESTS(eight_data_sets_on_one_factorisation_match_the_reference, thorough() ? 2 : 1) {
  int lprime = _i ? 4 : 2;
  kt_data *data[8], *all;
  OK(kt_data_create(1, lprime, &all));
  for (int t = 0; t < 8; t++) {
    OK(kt_data_create(t + 1, lprime, &data[t]));
    OK(kt_data_add(all, data[t]));
  }
  double until = thorough() ? 96 : 6;
  setup it = make((recipe){.spin = 0.5,
                           .m = _i,
                           .lprime = lprime,
                           .l_max = 14,
                           .until = until,
                           .tolerance = 1e-6,
                           .precision = KT_PRECISION_DD,
                           .data = all});
  kt_state *states[8];
  reference_row rows[8][64];
  int count = 0;
  for (int t = 0; t < 8; t++) {
    OK(kt_state_create_copy(it.state, &states[t]));
    OK(kt_state_set_data(states[t], data[t]));
    OK(kt_stepper_add_state(it.stepper, states[t]));
    count = read_waveforms(0, _i, t + 1, lprime, until, rows[t]);
  }
  for (int i = 0; i < UNLESS_SANITIZED(count, (count + 3) / 4); i++)
    for (int t = 0; t < 8; t++) {
      const reference_row *row = &rows[t][i];
      OK(kt_stepper_advance(it.stepper, row->T));
      CLOSE(value_at(states[t], row->l, row->R != 0 ? row->R : it.horizon) / row->psi, 1, 1e-6);
    }
  for (int t = 0; t < 8; t++) {
    kt_state_free(states[t]);
    kt_data_free(data[t]);
  }
  kt_data_free(all);
  release(&it);
}

TESTS(the_order_is_twice_the_stages_less_one, UNLESS_SANITIZED(2, 1)) {
  int stages = 2 + 2 * _i;
  setup runs[3];
  for (int i = 0; i < 3; i++) {
    runs[i] = make(
        (recipe){.spin = 0.6, .lprime = 2, .type = 4, .l_max = 4, .precision = KT_PRECISION_DD});
    OK(kt_stepper_set_stages(runs[i].stepper, stages));
    OK(kt_stepper_set_steps_per_octave(runs[i].stepper, 0));
    OK(kt_stepper_set_step(runs[i].stepper, 0.0625 / (1 << i)));
    OK(kt_stepper_advance(runs[i].stepper, 2));
  }
  CLOSE(log2(distance(runs[0].state, runs[1].state) / distance(runs[1].state, runs[2].state)),
        2 * stages - 1, 0.3);
  for (int i = 0; i < 3; i++)
    release(&runs[i]);
}

TEST(the_engines_agree_inside_and_outside_the_horizon) {
  setup it = make(
      (recipe){.spin = -0.8, .m = 2, .lprime = 3, .type = 5, .both_parities = true, .cells = 512});
  const double edges[] = {0.545, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99, 1};
  kt_grid *grid;
  kt_state *state;
  kt_stepper *stepper;
  OK(kt_grid_create_elements(it.background, edges, LENGTH(edges), 20, &grid));
  OK(kt_state_create(grid, it.modes, KT_PRECISION_DD, &state));
  OK(kt_state_set_data(state, it.data));
  OK(kt_stepper_create(it.op, state, &stepper));
  OK(kt_stepper_set_step(stepper, 0.25));
  OK(kt_stepper_advance(stepper, 12));
  OK(kt_stepper_advance(it.stepper, 12));
  ck_assert(edges[0] < it.horizon);
  for (int i = 0; i < LENGTH(edges); i++)
    CLOSE(value_at(state, 3, edges[i]), value_at(it.state, 3, edges[i]), 1e-8);
  kt_stepper_free(stepper);
  kt_state_free(state);
  kt_grid_free(grid);
  release(&it);
}

/* T^3 Phi at any finite R and 4 T^2 Psi at scri tend to one constant. */
TEST(a_tail_to_1e8_has_the_known_amplitude) {
  setup it = make((recipe){.spin = 0.5, .type = 1, .l_max = 4, .cells = 64});
  kt_grid *grid;
  kt_state *state;
  kt_stepper *stepper;
  double T = 1e8, index;
  OK(kt_grid_create_for_tail(it.background, it.data, T, &grid));
  OK(kt_state_create(grid, it.modes, KT_PRECISION_TD, &state));
  OK(kt_state_set_data(state, it.data));
  OK(kt_stepper_create(it.op, state, &stepper));
  OK(kt_stepper_advance(stepper, T));
  double complex limit = 4 * T * T * value_at(state, 0, 1);
  CLOSE(limit, -32.425, 1e-3);
  for (int i = 0; i < 3; i++) {
    double R = 0.6 + 0.15 * i;
    CLOSE(T * T * T * value_at(state, 0, R) * (1 - R * R) / (2 * R) / limit, 1, 1e-5);
    OK(kt_state_power_index(state, 0, R, &index));
    CLOSE(index, -3, 1e-5);
  }
  REFUSED(kt_stepper_advance(stepper, 2 * T), "the latest that this grid was made for");
  kt_stepper_free(stepper);
  kt_state_free(state);
  kt_grid_free(grid);
  release(&it);
}
