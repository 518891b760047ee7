/* An evolution composed from handles. It looks at the field in one direction, which no run does,
 * and fits the ringing that it sees there. */
#include "require.h"

#include <math.h>

enum { SAMPLES = 100, START = 60 };

int main(void) {
  kt_background *hole;
  kt_modes *modes;
  kt_operator *op;
  kt_data *data;
  kt_grid *grid;
  kt_state *state;
  kt_stepper *stepper;
  require(kt_background_create(1, 0.7, &hole));
  require(kt_modes_create_spin_weighted(-2, 2, 6, &modes)); /* s, m, the highest l */
  require(kt_operator_create(hole, modes, NULL, NULL, &op));
  require(kt_data_create_gaussian(2, 6, 1, &data));
  require(kt_grid_create_for_waveform(hole, data, START + SAMPLES, 1e-5, &grid));
  require(kt_state_create(grid, modes, KT_PRECISION_DD, &state));
  require(kt_state_set_data(state, data));
  require(kt_stepper_create(op, state, &stepper));

  double R, T[SAMPLES], re[SAMPLES], im[SAMPLES];
  require(kt_background_place(hole, "r=20", &R));
  for (int i = 0; i < SAMPLES; i++) {
    require(kt_stepper_advance(stepper, T[i] = START + i));
    require(kt_state_psi(state, R, 1, 0, &re[i], &im[i])); /* theta, varphi */
  }

  kt_signal *signal;
  kt_result *terms;
  require(kt_signal_create(T, re, im, SAMPLES, &signal));
  require(kt_signal_ringdown(signal, NULL, NAN, NAN, &terms));
  for (size_t row = 0; row < kt_result_rows(terms); row++)
    printf("M omega = %+.5f %+.5f i\n", kt_result_value(terms, row, "omega_re"),
           kt_result_value(terms, row, "omega_im"));

  kt_result_free(terms);
  kt_signal_free(signal);
  kt_stepper_free(stepper);
  kt_state_free(state);
  kt_grid_free(grid);
  kt_data_free(data);
  kt_operator_free(op);
  kt_modes_free(modes);
  kt_background_free(hole);
  return 0;
}
