#include "flux/constants.h"

#include "spectral/constants.h"
#include "stepper/stepper.h"
#include "support/environment.h"

#include <kerrtail/flux.h>

_Static_assert(KT_MAX_CONSTANT_L < KT_MAX_ORDER, "the Taylor series are too short");

/* Adds `factor` times one point's share in the Taylor coefficients of one mode of one field. */
static void add_jet(const kt_state *state, size_t row, size_t point, const kt_taylor_series weights,
                    int order, big factor, cbig *jet) {
  for (int part = 0; part < kt_modes_parts(state->modes); part++) {
    big value =
        big_mul(factor, kt_load(state->precision, kt_state_row(state, row + (size_t)part) + point,
                                state->plane));
    for (int k = 0; k <= order; k++) {
      big *sum = part ? &jet[k].im : &jet[k].re;
      *sum = big_mac(*sum, weights[k], value);
    }
  }
}

kt_status kt_state_constant(const kt_operator *op, const kt_state *state, bool on_horizon, int l,
                            cbig *constant) {
  const kt_background *background = op->background;
  int mode, stride = kt_modes_stride(state->modes);
  KT_TRY(kt_check_scalar(op->modes->s, KT_CONSTANTS_FEATURE));
  KT_TRY(kt_modes_find(state->modes, "l", l, &mode));
  KT_CHECK_INT("l", l, 0, KT_MIN(KT_MAX_CONSTANT_L, state->grid->basis.count - 2));
  KT_REQUIRE_OF("spin", !on_horizon || kt_has_aretakis_constant(background, op->modes->m),
                "spin = %s and m = %d have no Aretakis constant; it needs |spin| = %s and m = 0",
                KT_NUMBER(background->spin), op->modes->m, KT_NUMBER(background->mass));
  kt_jets jets = {0};
  big R = on_horizon ? background->R_plus : kt_big(1);
  for (int i = 0; i < state->grid->basis.count; i++) {
    kt_taylor_series weights;
    size_t point = kt_grid_taylor(state->grid, R, i, l + 1, weights) + (size_t)i;
    add_jet(state, kt_state_row_of(state, KT_FIELD_PSI, mode), point, weights, l + 1, kt_big(1),
            jets.psi);
    add_jet(state, kt_state_row_of(state, KT_FIELD_PSI_T, mode), point, weights, l, kt_big(1),
            jets.psi_T);
    for (int side = -1; side <= 1; side++) {
      int other = mode + side * stride;
      if (other >= 0 && other < state->modes->count)
        add_jet(state, kt_state_row_of(state, KT_FIELD_PSI_T, other), point, weights, l,
                kt_operator_Y(op, mode, side), jets.Y_psi_T);
    }
  }
  *constant = kt_operator_constant(op, on_horizon, l, &jets);
  return KT_OK;
}

static kt_status give(const kt_operator *op, const kt_state *state, bool on_horizon, int l,
                      double *re, double *im) {
  KT_ENTER();
  KT_TRY(kt_check_operator_fits(op, state));
  KT_NOT_NULL(re);
  cbig constant;
  KT_TRY(kt_state_constant(op, state, on_horizon, l, &constant));
  int power = kt_constant_dimension(on_horizon, l);
  *re = kt_big_double(kt_background_in_units(op->background, power, constant.re));
  if (im)
    *im = kt_big_double(kt_background_in_units(op->background, power, constant.im));
  return KT_OK;
}

kt_status kt_operator_newman_penrose(const kt_operator *op, const kt_state *state, int l,
                                     double *re, double *im) {
  return give(op, state, false, l, re, im);
}

kt_status kt_operator_aretakis(const kt_operator *op, const kt_state *state, int l, double *value) {
  return give(op, state, true, l, value, NULL);
}
