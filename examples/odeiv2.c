/* The finite-difference right-hand side under GSL's adaptive Runge-Kutta-Fehlberg. */
#include "require.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

typedef struct {
  kt_stepper *stepper;
  kt_state *state, *rate;
} equation;

static int right_hand_side(double T, const double y[], double dydT[], void *user) {
  equation *system = user;
  size_t size = kt_state_size(system->state);
  if (kt_state_unpack(system->state, y, size) || kt_state_set_time(system->state, T) ||
      kt_stepper_rhs(system->stepper, system->state, system->rate) ||
      kt_state_pack(system->rate, dydT, size))
    return GSL_EBADFUNC;
  return GSL_SUCCESS;
}

int main(void) {
  kt_background *background;
  kt_modes *modes;
  kt_operator *op;
  kt_grid *grid;
  kt_data *data;
  equation system;
  require(kt_background_create(1, 0.5, &background));
  require(kt_modes_create(0, KT_PARITY_EVEN, 6, &modes));
  require(kt_operator_create(background, modes, NULL, NULL, &op));
  require(kt_grid_create_uniform(background, 256, KT_AUTO, &grid));
  require(kt_data_create(4, 2, &data));
  require(kt_state_create(grid, modes, KT_PRECISION_DOUBLE, &system.state));
  require(kt_state_create_copy(system.state, &system.rate));
  require(kt_state_set_data(system.state, data));
  require(kt_stepper_create(op, system.state, &system.stepper));

  gsl_odeiv2_system ode = {right_hand_side, NULL, kt_state_size(system.state), &system};
  gsl_odeiv2_driver *driver =
      gsl_odeiv2_driver_alloc_y_new(&ode, gsl_odeiv2_step_rkf45, 1e-2, 1e-10, 0);
  double T = 0, psi, *y = calloc(ode.dimension, sizeof *y);
  require(kt_state_pack(system.state, y, ode.dimension));
  int failure = gsl_odeiv2_driver_apply(driver, &T, 6, y);
  require(kt_state_unpack(system.state, y, ode.dimension));
  require(kt_state_value(system.state, KT_FIELD_PSI, 2, KT_SCRI, &psi, NULL));
  printf("T = %g: psi_2 = %.7f at scri\n", T, psi);

  free(y);
  gsl_odeiv2_driver_free(driver);
  kt_stepper_free(system.stepper);
  kt_state_free(system.rate);
  kt_state_free(system.state);
  kt_data_free(data);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_modes_free(modes);
  kt_background_free(background);
  return failure;
}
