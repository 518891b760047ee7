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
  kt_work_free(balance->work);
  kt_slice_free(balance->slice);
  kt_dealloc(balance);
}

kt_status kt_balance_attach_work(kt_balance *balance) {
  kt_work *work = NULL;
  kt_status status = kt_work_create(balance->slice, balance->inner->stepper->layout,
                                    balance->inner->R, balance->outer->R, &work);
  if (status == KT_OK)
    balance->work = work;
  else
    kt_work_free(work);
  return status;
}

kt_status kt_balance_count_work(kt_balance *balance) {
  KT_ENTER();
  KT_NOT_NULL(balance);
  kt_stepper *stepper = balance->inner->stepper;
  KT_TRY(kt_stepper_check_idle(stepper));
  if (balance->work)
    return KT_OK;
  KT_TRY(kt_balance_attach_work(balance));
  kt_status status = kt_stepper_replay(stepper);
  for (int q = 0; q < KT_QUANTITIES; q++)
    balance->work->kept[q] = balance->inner->integrand.scalar->negate(&balance->work->side[q]);
  if (status != KT_OK) {
    kt_work_free(balance->work);
    balance->work = NULL;
  }
  return status;
}

enum { ENTRIES = KT_BALANCE_WORK + 1 };

/* For M = 1. In the place of KT_BALANCE_DELTA is the defect itself. */
static void budget(kt_balance *balance, kt_quantity quantity, big terms[ENTRIES]) {
  kt_precision precision = balance->inner->integrand.precision;
  const kt_work *work = balance->work;
  kt_scalar now[KT_QUANTITIES];
  kt_stepper_catch_up(balance->inner->stepper);
  kt_slice_sums(balance->slice, now);
  terms[KT_BALANCE_INITIAL] = kt_load(precision, balance->initial[quantity].words, 1);
  terms[KT_BALANCE_CURRENT] = kt_load(precision, now[quantity].words, 1);
  terms[KT_BALANCE_INNER] = big_neg(kt_flux_total(balance->inner, quantity));
  terms[KT_BALANCE_OUTER] = kt_flux_total(balance->outer, quantity);
  terms[KT_BALANCE_WORK] = work ? big_add(kt_load(precision, work->kept[quantity].words, 1),
                                          kt_load(precision, work->side[quantity].words, 1))
                                : BIG_ZERO;
  terms[KT_BALANCE_DELTA] = big_neg(big_add(terms[KT_BALANCE_INITIAL], terms[KT_BALANCE_WORK]));
  for (int i = KT_BALANCE_CURRENT; i < KT_BALANCE_DELTA; i++)
    terms[KT_BALANCE_DELTA] = big_add(terms[KT_BALANCE_DELTA], terms[i]);
}

static double energy_scale(kt_balance *balance) {
  big terms[ENTRIES];
  budget(balance, KT_ENERGY, terms);
  double largest = 0;
  for (int i = 0; i < ENTRIES; i++)
    largest = i == KT_BALANCE_DELTA ? largest : fmax(largest, fabs(kt_big_double(terms[i])));
  return balance->work || big_is_zero(terms[KT_BALANCE_INITIAL])
             ? largest
             : kt_big_double(terms[KT_BALANCE_INITIAL]);
}

static double entry(kt_balance *balance, kt_quantity quantity, kt_balance_term term) {
  big terms[ENTRIES];
  budget(balance, quantity, terms);
  return kt_big_double(
      kt_quantity_in_units(balance->inner->stepper->op, quantity, false, terms[term]));
}

double kt_balance_defect(kt_balance *balance, kt_quantity quantity) {
  return entry(balance, quantity, KT_BALANCE_DELTA);
}

kt_status kt_balance_value(kt_balance *balance, kt_quantity quantity, kt_balance_term term,
                           double *value) {
  KT_ENTER();
  KT_NOT_NULL(balance);
  KT_NOT_NULL(value);
  KT_TRY(kt_check_quantity(quantity));
  KT_CHECK_INT("term", (int)term, KT_BALANCE_INITIAL, KT_BALANCE_WORK);
  KT_REQUIRE_OF("term", balance->work || term != KT_BALANCE_WORK,
                "term = %d, the work, is counted only after kt_balance_count_work()", (int)term);
  if (balance->work && balance->work->lost && term >= KT_BALANCE_DELTA)
    return KT_FAIL(KT_ERROR_CALLBACK,
                   "the work is not known, since the source failed when the balance asked for it");
  if (term != KT_BALANCE_DELTA) {
    *value = entry(balance, quantity, term);
    return KT_OK;
  }
  big terms[ENTRIES];
  budget(balance, quantity, terms);
  double scale = energy_scale(balance), initial = kt_big_double(terms[KT_BALANCE_INITIAL]);
  if (!balance->work && fabs(initial) > 1e-12 * fabs(scale))
    scale = initial;
  *value = scale == 0 ? 0 : kt_big_double(terms[KT_BALANCE_DELTA]) / scale;
  return KT_OK;
}
