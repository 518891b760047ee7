/* Each fault has its own message, and leaves the handles usable. python/test_arguments.py also
 * passes NULL, NaN and infinities to every public function. */
#include "harness.h"

#include <float.h>

TEST(out_of_range) {
  setup it = make((recipe){.spin = 0.5, .m = 1, .lprime = 2, .cells = 64});
  kt_background *background;
  kt_modes *modes;
  kt_grid *grid;
  kt_data *data;
  kt_run *run = paper_run(0.5, 2, 1, 2);
  kt_result *result;
  REFUSED(kt_background_create(2, 2.5, &background),
          "spin = 2.5 is outside the allowed range -2 to 2");
  REFUSED(kt_background_create(0, 0, &background), "mass = 0");
  ck_assert_ptr_null(background);
  REFUSED(kt_modes_create(3, KT_PARITY_EVEN, 3, &modes),
          "l_max = 3 is outside the allowed range 4 to");
  REFUSED(kt_modes_create(0, KT_PARITY_BOTH, KT_MAX_MODES, &modes), "l_max = 256");
  REFUSED(kt_modes_create(-2147483647 - 1, KT_PARITY_BOTH, 4, &modes), "m = -2147483648");
  REFUSED(kt_grid_create_uniform(it.background, 15, KT_AUTO, &grid),
          "cells = 15 is outside the allowed range 16 to");
  REFUSED(kt_grid_create_uniform(it.background, 64, 0.6, &grid),
          "between the inner and outer horizons");
  REFUSED(kt_grid_create_uniform(it.background, 64, 0.05, &grid),
          "between the inner and outer horizons");
  REFUSED(kt_grid_create_elements(it.background, (double[]){0.58, 0.59, 1}, 3, 8, &grid),
          "outside the event horizon");
  REFUSED(kt_grid_create_elements(it.background, (double[]){0.58, 0.9, 0.8, 1}, 4, 8, &grid),
          "must increase");
  REFUSED(kt_grid_create_elements(it.background, (double[]){0.58, 0.9}, 2, 8, &grid),
          "the last edge");
  REFUSED(kt_data_create(9, 0, &data), "data type = 9");
  REFUSED(kt_data_set_bump(it.data, 0.99, 0.1), "pass scri");
  REFUSED(kt_run_set_paper_data(run, 1, 1), "lprime = 1 must be at least |m| = 2");
  REFUSED(kt_run_tail(run, KT_AUTO, &(int){3}, 1, &(double){1}, 1, &result), "l = 3 must be even");
  REFUSED(kt_run_evolve(run, (double[]){2, 1}, 2, &(double){1}, 1, &result), "times must increase");
  REFUSED(kt_run_evolve(run, &(double){1}, (size_t)-1, &(double){1}, 1, &result),
          "the number of times");
  REFUSED(kt_run_evolve(run, &(double){1}, 1, &(double){0.3}, 1, &result),
          "R = 0.3 is outside the allowed range 0.58 to 1");
  OK(kt_run_set_cells(run, 64));
  OK(kt_run_set_nodes(run, 8));
  REFUSED(kt_run_evolve(run, &(double){1}, 1, &(double){1}, 1, &result),
          "nodes is an option of method elements");
  OK(kt_run_set_nodes(run, KT_AUTO));
  OK(kt_run_evolve(run, &(double){1}, 1, &(double){1}, 1, &result));
  REFUSED(kt_result_column(result, "Re", &(double){0}, 1), "the columns are T, R, l, re");
  kt_result_free(result);
  kt_run_free(run);
  release(&it);
}

TEST(a_radius_one_rounding_outside_is_accepted) {
  setup it = make((recipe){.spin = 1, .type = 4, .cells = 16});
  CLOSE(value_at(it.state, 0, nextafter(1, 2)), 1, 1e-15);
  CLOSE(value_at(it.state, 0, nextafter(it.horizon, 0)), 1, 1e-15);
  REFUSED(kt_state_value(it.state, KT_FIELD_PSI, 0, 1 + 1e-12, &(double){0}, NULL),
          "R = 1.000000000001");
  release(&it);
}

/* Fails with the code in *user, or gives NaN if that is 0. */
static int bad_data(double R, double psi[2], double psi_T[2], void *user) {
  psi[0] = psi_T[0] = R > 0.9 ? NAN : 1;
  return *(int *)user;
}

static int bad_source(double T, int l, const double *R, double *re, double *im, size_t count,
                      void *user) {
  (void)T, (void)l, (void)R;
  re[count - 1] = im[0] = NAN;
  return *(int *)user;
}

static int reenter(const kt_state *state, void *user) {
  (void)state;
  REFUSED(kt_stepper_step(user), "own callback");
  return 0;
}

TESTS(faults_change_nothing, 2) {
  recipe wish = {.spin = 0.5, .lprime = 2, .l_max = 4, .cells = _i ? 64 : 0};
  setup it = make(wish), clean = make(wish);
  OK(kt_stepper_advance(it.stepper, 1));
  kt_data *data[4];
  int code = 7;
  OK(kt_data_create(1, 6, &data[0]));
  OK(kt_data_create(1, 2, &data[1]));
  OK(kt_data_create(4, 2, &data[2]));
  OK(kt_data_create_from_callback(2, 0, 1, bad_data, &code, &data[3]));
  OK(kt_data_set_bump(data[1], 0.9, 0.002));
  OK(kt_data_set_amplitude(data[2], 0, 1));
  REFUSED(kt_state_set_data(it.state, data[0]),
          "lprime = 6 is outside the mode set, which holds l = 0 to 4");
  REFUSED(kt_state_set_data(it.state, data[1]), "cannot resolve a bump of width 0.002");
  REFUSED(kt_state_set_data(it.state, data[2]), "for m = 0 the field is real");
  FAILS(kt_state_set_data(it.state, data[3]), KT_ERROR_CALLBACK, "returned 7");
  code = 0;
  FAILS(kt_state_set_data(it.state, data[3]), KT_ERROR_CALLBACK, "gave nan");
  REFUSED(kt_stepper_advance(it.stepper, 0.5), "T = 0.5 is in the past");
  REFUSED(kt_stepper_set_step(it.stepper, -1), "step = -1");
  FAILS(kt_stepper_set_stages(it.stepper, 3), _i ? KT_ERROR_UNAVAILABLE : KT_ERROR_ARGUMENT,
        "stages");
  FAILS(kt_stepper_set_dissipation(it.stepper, 2), _i ? KT_ERROR_ARGUMENT : KT_ERROR_UNAVAILABLE,
        "dissipation");
  OK(kt_stepper_add_observer(it.stepper, reenter, it.stepper));
  OK(kt_stepper_advance(it.stepper, 2));
  OK(kt_stepper_advance(clean.stepper, 2));
  ck_assert(identical(it.state, clean.state));

  OK(kt_stepper_set_source(it.stepper, bad_source, &code));
  FAILS(kt_stepper_advance(it.stepper, 3), KT_ERROR_CALLBACK, "must be finite");
  code = -1;
  FAILS(kt_stepper_advance(it.stepper, 3), KT_ERROR_CALLBACK, "returned -1");
  ck_assert(identical(it.state, clean.state));
  OK(kt_stepper_set_source(it.stepper, NULL, NULL));
  OK(kt_stepper_advance(it.stepper, 3));
  for (int i = 0; i < LENGTH(data); i++)
    kt_data_free(data[i]);
  release(&it);
  release(&clean);
}

TESTS(handles_that_do_not_belong_together, 4) {
  static const char *const words[] = {"black holes", "mode sets", "grids", "precisions"};
  setup it = make((recipe){.spin = 0.5, .cells = 64});
  setup other = make((recipe){.spin = _i == 0 ? 0.4 : 0.5,
                              .l_max = _i == 1 ? 4 : 8,
                              .cells = 64 + (_i == 2),
                              .precision = _i == 3 ? KT_PRECISION_DD : KT_PRECISION_DOUBLE});
  if (_i < 2)
    FAILS(kt_stepper_create(it.op, other.state, &(kt_stepper *){NULL}), KT_ERROR_MISMATCH,
          words[_i]);
  FAILS(kt_stepper_add_state(it.stepper, other.state), KT_ERROR_MISMATCH, words[_i]);
  FAILS(kt_stepper_rhs(it.stepper, it.state, other.state), KT_ERROR_MISMATCH, words[_i]);
  FAILS(kt_flux_create(it.stepper, other.state, 1, &(kt_flux *){NULL}), KT_ERROR_MISMATCH,
        "not one that this stepper evolves");
  OK(kt_stepper_step(it.stepper));
  release(&it);
  release(&other);
}

/* Next to the inner horizon, without dissipation, this coarse grid is unstable. */
TEST(a_run_that_blows_up_stops) {
  setup it = make((recipe){.spin = 0.5, .type = 4, .cells = 16});
  kt_grid *grid;
  kt_state *state;
  kt_stepper *stepper;
  OK(kt_grid_create_uniform(it.background, 16, 0.07, &grid));
  OK(kt_state_create(grid, it.modes, KT_PRECISION_DOUBLE, &state));
  OK(kt_state_set_data(state, it.data));
  OK(kt_stepper_create(it.op, state, &stepper));
  OK(kt_stepper_set_dissipation(stepper, 0));
  FAILS(kt_stepper_advance(stepper, 1e5), KT_ERROR_DIVERGED, "blew up");
  WITHIN(cabs(value_at(state, 0, 0.07)), 0, DBL_MAX);
  kt_stepper_free(stepper);
  kt_state_free(state);
  kt_grid_free(grid);
  release(&it);
}

TEST(an_error_names_the_parameter_at_fault) {
  kt_run *run = paper_run(0.5, 0, 4, 0);
  kt_result *result;
  REFUSED(kt_run_set_spin_weight(run, 3), "spin weight = 3");
  ck_assert_str_eq(kt_error_parameter(), "spin_weight");
  REFUSED(kt_run_evolve(run, &(double){1}, 1, &(double){20}, 1, &result), "write r=20");
  ck_assert_str_eq(kt_error_parameter(), "R");
  FAILS(kt_run_resume(run, scratch_path("missing")), KT_ERROR_IO, "missing");
  ck_assert_str_eq(kt_error_parameter(), "");

  /* This one is found within an evolution, which may be on another thread. */
  OK(kt_run_set_threads(run, 2));
  OK(kt_run_set_cells(run, 64));
  OK(kt_run_set_step(run, 1));
  REFUSED(kt_run_tail(run, 100, NULL, 0, &(double){1}, 1, &result), "unstable");
  ck_assert_str_eq(kt_error_parameter(), "step");
  kt_run_free(run);
}
