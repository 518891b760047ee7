/* Densities and fluxes of a state at one radius. */
#include "flux/radiation.h"
#include "support/environment.h"

static kt_status of_scalar_field(const kt_operator *op, const kt_state *state, big radius,
                                 bool flux, kt_scalar out[KT_QUANTITIES]) {
  kt_integrand integrand;
  kt_status status = kt_integrand_init(&integrand, op, state);
  if (status == KT_OK) {
    kt_probe probe;
    kt_grid_probe(state->grid, radius, state->precision, &probe);
    kt_state_sample(state, &probe, integrand.samples);
    if (flux) {
      kt_flux_factors factors = kt_flux_factors_at(op, state->precision, radius);
      kt_integrand_flux(&integrand, &factors, integrand.samples, out);
    } else {
      kt_density_factors factors = kt_density_factors_at(op, state->precision, radius);
      kt_integrand_density(&integrand, &factors, integrand.samples, out);
    }
  }
  kt_integrand_free(&integrand);
  return status;
}

static kt_status of_radiation(const kt_operator *op, const kt_state *state,
                              kt_scalar out[KT_QUANTITIES]) {
  kt_radiation *radiation = NULL;
  kt_status status = kt_radiation_create(op, state, &radiation);
  if (status == KT_OK)
    kt_radiation_of_state(radiation, state, out);
  kt_radiation_free(radiation);
  return status;
}

static kt_status at_radius(const kt_operator *op, const kt_state *state, kt_quantity quantity,
                           double R, bool flux, double *value) {
  KT_ENTER();
  KT_TRY(kt_check_operator_fits(op, state));
  KT_TRY(kt_check_quantity(quantity));
  KT_NOT_NULL(value);
  int s = op->modes->s;
  big radius;
  kt_scalar out[KT_QUANTITIES];
  KT_TRY(kt_grid_locate(state->grid, "R", R, &radius));
  KT_TRY(flux ? kt_check_radiation(s, kt_big_double(radius)) : kt_check_scalar(s, "densities"));
  KT_TRY(s == 0 ? of_scalar_field(op, state, radius, flux, out) : of_radiation(op, state, out));
  *value = kt_big_double(
      kt_quantity_in_units(op, quantity, flux, kt_load(state->precision, out[quantity].words, 1)));
  return KT_OK;
}

kt_status kt_operator_density(const kt_operator *op, const kt_state *state, kt_quantity quantity,
                              double R, double *value) {
  return at_radius(op, state, quantity, R, false, value);
}

kt_status kt_operator_flux(const kt_operator *op, const kt_state *state, kt_quantity quantity,
                           double R, double *value) {
  return at_radius(op, state, quantity, R, true, value);
}
