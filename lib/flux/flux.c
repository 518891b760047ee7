#include "flux/flux.h"

#include "support/environment.h"

#include <string.h>

static void integrate_current(kt_flux *self) {
  kt_stepper *stepper = self->stepper;
  kt_trace trace = {
      .modes = self->integrand.modes, .fields = KT_FIELDS, .samples = self->integrand.samples};
  stepper->method->trace(stepper->engine, &stepper->step, self->state, &self->probe, &trace);
  for (int node = 0; node < trace.nodes; node++) {
    kt_scalar rate[KT_QUANTITIES];
    kt_integrand_flux(&self->integrand, &self->factors,
                      trace.samples + (size_t)node * kt_state_rows(stepper->layout), rate);
    kt_accumulate(self->integrand.scalar, &trace.weights[node], rate, self->side);
  }
}

static void integrate_step(kt_flux *self) {
  unsigned long saved = kt_flush_subnormals();
  memset(self->side, 0, sizeof self->side);
  if (self->radiation)
    kt_radiation_integrate(self->radiation, self->stepper, self->state, self->side);
  else
    integrate_current(self);
  kt_restore_subnormals(saved);
}

static void keep_side(const kt_flux *self, kt_scalar kept[KT_QUANTITIES],
                      kt_scalar side[KT_QUANTITIES]) {
  for (int q = 0; q < KT_QUANTITIES; q++) {
    kept[q] = self->integrand.scalar->add(&kept[q], &side[q]);
    side[q] = (kt_scalar){{0}};
  }
}

static void follow(kt_hook *hook, kt_event event) {
  kt_flux *self = kt_flux_of(hook);
  kt_work *work = self->balance && self->balance->inner == self ? self->balance->work : NULL;
  if (event != KT_EVENT_REBASE)
    integrate_step(self);
  if (event != KT_EVENT_REBASE && work)
    kt_work_integrate(work, self->stepper, self->state, &self->integrand);
  if (event != KT_EVENT_SIDE_STEP)
    keep_side(self, self->kept, self->side);
  if (event != KT_EVENT_SIDE_STEP && work)
    keep_side(self, work->kept, work->side);
}

kt_status kt_flux_attach(kt_stepper *stepper, const kt_state *state, double R, kt_flux **flux) {
  int index;
  big radius;
  KT_TRY(kt_stepper_find_state(stepper, state, &index));
  KT_TRY(kt_grid_locate(state->grid, "R", R, &radius));
  KT_TRY(kt_check_radiation(state->modes->s, kt_big_double(radius)));
  kt_flux *self;
  KT_TRY(KT_NEW(self, 1));
  self->stepper = kt_retain(stepper);
  self->state = index;
  self->R = R;
  self->hook.notify = follow;
  self->factors = kt_flux_factors_at(stepper->op, state->precision, radius);
  kt_grid_probe(state->grid, radius, state->precision, &self->probe);
  kt_status status = kt_integrand_init(&self->integrand, stepper->op, state);
  if (state->modes->s != 0)
    KT_THEN(status, kt_radiation_create(stepper->op, state, &self->radiation));
  if (status != KT_OK) {
    kt_flux_free(self);
    return status;
  }
  kt_stepper_add_hook(stepper, &self->hook);
  *flux = self;
  return KT_OK;
}

void kt_flux_open(kt_flux *flux) {
  for (int q = 0; q < KT_QUANTITIES; q++)
    flux->kept[q] = flux->integrand.scalar->negate(&flux->side[q]);
}

kt_status kt_flux_create(kt_stepper *stepper, const kt_state *state, double R, kt_flux **flux) {
  KT_ENTER();
  KT_OUTPUT(flux);
  KT_TRY(kt_stepper_check_idle(stepper));
  kt_flux *self;
  KT_TRY(kt_flux_attach(stepper, state, R, &self));
  kt_status status = kt_stepper_replay(stepper);
  if (status != KT_OK) {
    kt_flux_free(self);
    return status;
  }
  kt_flux_open(self);
  *flux = self;
  return KT_OK;
}

void kt_flux_free(kt_flux *flux) {
  if (!kt_release(flux))
    return;
  kt_stepper_remove_hook(flux->stepper, &flux->hook);
  kt_stepper_free(flux->stepper);
  kt_integrand_free(&flux->integrand);
  kt_radiation_free(flux->radiation);
  kt_dealloc(flux);
}

kt_status kt_flux_rate(kt_flux *flux, kt_quantity quantity, double *value) {
  KT_ENTER();
  KT_NOT_NULL(flux);
  KT_NOT_NULL(value);
  KT_TRY(kt_check_quantity(quantity));
  kt_scalar rate[KT_QUANTITIES];
  kt_stepper_catch_up(flux->stepper);
  const kt_state *state = flux->stepper->shown[flux->state];
  if (flux->radiation) {
    kt_radiation_of_state(flux->radiation, state, rate);
  } else {
    kt_state_sample(state, &flux->probe, flux->integrand.samples);
    kt_integrand_flux(&flux->integrand, &flux->factors, flux->integrand.samples, rate);
  }
  big exact = kt_load(flux->integrand.precision, rate[quantity].words, 1);
  *value = kt_big_double(kt_quantity_in_units(flux->stepper->op, quantity, true, exact));
  return KT_OK;
}

big kt_flux_total(const kt_flux *flux, kt_quantity quantity) {
  kt_precision precision = flux->integrand.precision;
  return big_add(kt_load(precision, flux->kept[quantity].words, 1),
                 kt_load(precision, flux->side[quantity].words, 1));
}

kt_status kt_flux_integral_limbs(const kt_flux *flux, kt_quantity quantity,
                                 double value[KT_LIMBS]) {
  KT_ENTER();
  KT_NOT_NULL(flux);
  KT_NOT_NULL(value);
  KT_TRY(kt_check_quantity(quantity));
  kt_big_to_limbs(
      kt_quantity_in_units(flux->stepper->op, quantity, false, kt_flux_total(flux, quantity)),
      value, KT_LIMBS);
  return KT_OK;
}

kt_status kt_flux_integral(const kt_flux *flux, kt_quantity quantity, double *value) {
  KT_NOT_NULL(value);
  double limbs[KT_LIMBS];
  KT_TRY(kt_flux_integral_limbs(flux, quantity, limbs));
  *value = limbs[0];
  return KT_OK;
}
