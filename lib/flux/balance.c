/* Equation (16) on a cylinder. */
#include "flux/flux.h"
#include "flux/slice.h"
#include "support/environment.h"

#include <math.h>

kt_status kt_balance_attach(kt_stepper *stepper, const kt_state *state, double R1, double R2,
                            kt_balance **balance) {
  kt_balance *self;
  KT_TRY(KT_NEW(self, 1));
  kt_status status = kt_slice_create(stepper->op, state, R1, R2, &self->slice);
  KT_THEN(status, kt_flux_attach(stepper, state, R1, &self->inner));
  KT_THEN(status, kt_flux_attach(stepper, state, R2, &self->outer));
  if (status != KT_OK) {
    kt_balance_free(self);
    return status;
  }
  self->inner->balance = self->outer->balance = self;
  *balance = self;
  return KT_OK;
}

kt_status kt_balance_create(kt_stepper *stepper, const kt_state *state, double R1, double R2,
                            kt_balance **balance) {
  KT_ENTER();
  KT_OUTPUT(balance);
  KT_TRY(kt_stepper_check_idle(stepper));
  kt_balance *self;
  KT_TRY(kt_balance_attach(stepper, state, R1, R2, &self));
  kt_status status = kt_stepper_replay(stepper);
  if (status != KT_OK) {
    kt_balance_free(self);
    return status;
  }
  kt_flux_open(self->inner);
  kt_flux_open(self->outer);
  kt_slice_sums(self->slice, self->initial);
  *balance = self;
  return KT_OK;
}

void kt_balance_free(kt_balance *balance) {
  if (!kt_release(balance))
    return;
  kt_flux_free(balance->inner);
  kt_flux_free(balance->outer);
  kt_slice_free(balance->slice);
  kt_dealloc(balance);
}

/* The entries before KT_BALANCE_DELTA, for M = 1. */
static void account(kt_balance *balance, kt_quantity quantity, big terms[KT_BALANCE_DELTA]) {
  kt_precision precision = balance->inner->integrand.precision;
  kt_scalar now[KT_QUANTITIES];
  kt_stepper_catch_up(balance->inner->stepper);
  kt_slice_sums(balance->slice, now);
  terms[KT_BALANCE_INITIAL] = kt_load(precision, balance->initial[quantity].words, 1);
  terms[KT_BALANCE_CURRENT] = kt_load(precision, now[quantity].words, 1);
  terms[KT_BALANCE_INNER] = big_neg(kt_flux_total(balance->inner, quantity));
  terms[KT_BALANCE_OUTER] = kt_flux_total(balance->outer, quantity);
}

static double energy_scale(kt_balance *balance) {
  big terms[KT_BALANCE_DELTA];
  account(balance, KT_ENERGY, terms);
  double largest = 0;
  for (int i = 0; i < KT_BALANCE_DELTA; i++)
    largest = fmax(largest, fabs(kt_big_double(terms[i])));
  return big_is_zero(terms[KT_BALANCE_INITIAL]) ? largest
                                                : kt_big_double(terms[KT_BALANCE_INITIAL]);
}

kt_status kt_balance_value(kt_balance *balance, kt_quantity quantity, kt_balance_term term,
                           double *value) {
  KT_ENTER();
  KT_NOT_NULL(balance);
  KT_NOT_NULL(value);
  KT_TRY(kt_check_quantity(quantity));
  KT_CHECK_INT("term", (int)term, KT_BALANCE_INITIAL, KT_BALANCE_DELTA);
  big terms[KT_BALANCE_DELTA];
  account(balance, quantity, terms);
  if (term != KT_BALANCE_DELTA) {
    *value = kt_big_double(kt_quantity_in_units(balance->inner->stepper->op->background, quantity,
                                                false, terms[term]));
    return KT_OK;
  }
  big defect = big_neg(terms[KT_BALANCE_INITIAL]);
  for (int i = KT_BALANCE_CURRENT; i < KT_BALANCE_DELTA; i++)
    defect = big_add(defect, terms[i]);
  double scale = energy_scale(balance), initial = kt_big_double(terms[KT_BALANCE_INITIAL]);
  if (fabs(initial) > 1e-12 * fabs(scale))
    scale = initial;
  *value = scale == 0 ? 0 : kt_big_double(defect) / scale;
  return KT_OK;
}
