/* One evolution composed from every handle, on each engine in turn. Only the grid differs. */
#include "require.h"

static int count_step(const kt_state *state, void *steps) {
  (void)state;
  ++*(int *)steps;
  return 0;
}

static void evolve(const kt_operator *op, const kt_modes *modes, const kt_grid *grid,
                   const kt_data *data) {
  kt_state *state;
  kt_stepper *stepper;
  kt_flux *flux;
  kt_slice *slice;
  int steps = 0;
  double psi, left, radiated;
  require(kt_state_create(grid, modes, KT_PRECISION_DD, &state));
  require(kt_state_set_data(state, data));
  require(kt_stepper_create(op, state, &stepper));
  require(kt_stepper_add_observer(stepper, count_step, &steps));
  require(kt_flux_create(stepper, state, KT_SCRI, &flux));
  require(kt_slice_create(op, state, 0.6, KT_SCRI, &slice));

  require(kt_stepper_advance(stepper, 12));

  require(kt_state_value(state, KT_FIELD_PSI, 2, KT_SCRI, &psi, NULL));
  require(kt_slice_integral(slice, KT_ENERGY, &left));
  require(kt_flux_integral(flux, KT_ENERGY, &radiated));
  printf("%4zu points, %4d steps: psi_2 = %.6f at scri, energy %.4f left, %.4f radiated\n",
         kt_grid_points(grid), steps, psi, left, radiated);
  kt_slice_free(slice);
  kt_flux_free(flux);
  kt_stepper_free(stepper);
  kt_state_free(state);
}

int main(void) {
  kt_background *background;
  kt_modes *modes;
  kt_gaunt *gaunt;
  kt_series *series;
  kt_operator *op;
  kt_data *data;
  kt_grid *grids[2];
  double bound;
  require(kt_background_create(1, 0.5, &background));
  require(kt_modes_create(0, KT_PARITY_EVEN, 8, &modes));
  require(kt_gaunt_create(8, &gaunt));
  require(kt_background_series_bound(background, KT_AUTO, &bound));
  require(kt_series_create(bound, 1e-32, &series));
  require(kt_operator_create(background, modes, gaunt, series, &op));
  require(kt_data_create(2, 2, &data));
  require(kt_grid_create_uniform(background, 1024, KT_AUTO, &grids[0]));
  require(kt_grid_create_for_waveform(background, data, 12, 1e-6, &grids[1]));
  for (int i = 0; i < 2; i++) {
    evolve(op, modes, grids[i], data);
    kt_grid_free(grids[i]);
  }
  kt_data_free(data);
  kt_operator_free(op);
  kt_series_free(series);
  kt_gaunt_free(gaunt);
  kt_modes_free(modes);
  kt_background_free(background);
  return 0;
}
