#include "run/recorder.h"

#include <math.h>

kt_status kt_recorder_prepare(kt_recorder *recorder) {
  const kt_pass *pass = recorder->pass;
  const kt_state *layout = recorder->stepper->layout;
  size_t radii = pass->problem->radius_count, count = radii + (size_t)pass->slice_radii;
  KT_TRY(KT_NEW(recorder->probes, count));
  for (size_t i = 0; i < count; i++) {
    big radius;
    KT_TRY(kt_grid_locate(layout->grid, "R",
                          i < radii ? pass->problem->radii[i]
                                    : kt_pass_slice_radius(pass, (int)(i - radii)),
                          &radius));
    kt_grid_probe(layout->grid, radius, layout->precision, &recorder->probes[i]);
  }
  return KT_NEW(recorder->sample, kt_state_rows(layout));
}

void kt_recorder_free(kt_recorder *recorder) {
  kt_balance_free(recorder->balance);
  kt_stepper_free(recorder->stepper);
  kt_dealloc(recorder->probes);
  kt_dealloc(recorder->sample);
  *recorder = (kt_recorder){.pass = recorder->pass};
}

static double largest_on_slice(const kt_state *state, int mode) {
  double largest = 0;
  for (size_t part = 0; part < (size_t)kt_modes_parts(state->modes); part++) {
    const double *row = kt_state_row(state, kt_state_row_of(state, KT_FIELD_PSI, mode) + part);
    for (size_t i = 0; i < state->grid->points; i++)
      largest = fmax(largest, fabs(kt_load_double(state->precision, row + i, state->plane)));
  }
  return largest;
}

/* `rows` has one number for each row of a state. */
static void keep_mode(const kt_state *layout, const kt_scalar *rows, int mode,
                      kt_mode_sample *out) {
  const kt_scalar *psi = rows + kt_state_row_of(layout, KT_FIELD_PSI, mode),
                  *rate = rows + kt_state_row_of(layout, KT_FIELD_PSI_T, mode);
  kt_big_to_limbs(kt_load(layout->precision, psi[0].words, 1), out->re, KT_LIMBS);
  out->rate_re = kt_load_double(layout->precision, rate[0].words, 1);
  if (kt_modes_parts(layout->modes) == 2) {
    kt_big_to_limbs(kt_load(layout->precision, psi[1].words, 1), out->im, KT_LIMBS);
    out->rate_im = kt_load_double(layout->precision, rate[1].words, 1);
  }
}

static void record_modes(const kt_recorder *self, size_t time, size_t set) {
  const kt_pass *pass = self->pass;
  const kt_state *state = self->stepper->shown[set];
  bool in_burst = pass->plan.aim.waveform && kt_big_double(state->time) < pass->plan.burst;
  for (size_t r = 0; r < pass->problem->radius_count; r++) {
    kt_state_sample(state, &self->probes[r], self->sample);
    for (int k = 0; k < pass->plan.modes.reported; k++) {
      kt_mode_sample *out = kt_pass_mode(pass, time, set, r, k);
      keep_mode(state, self->sample, k, out);
      if (in_burst)
        out->burst_size =
            r == 0 ? largest_on_slice(state, k) : kt_pass_mode(pass, time, set, 0, k)->burst_size;
    }
  }
}

static kt_status record_densities(const kt_recorder *self, size_t time) {
  const kt_stepper *stepper = self->stepper;
  const kt_problem *problem = self->pass->problem;
  for (size_t r = 0; r < problem->radius_count; r++) {
    kt_density_sample *out = kt_pass_density(self->pass, time, r);
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
      KT_TRY(kt_operator_density(stepper->op, stepper->layout, q, problem->radii[r],
                                 &out->density[q]));
      KT_TRY(kt_operator_flux(stepper->op, stepper->layout, q, problem->radii[r], &out->flux[q]));
    }
  }
  return KT_OK;
}

static kt_status record_balance(const kt_recorder *self, size_t time) {
  for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
    kt_account *out = kt_pass_account(self->pass, time, q);
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_CURRENT, &out->held));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_INNER, &out->through_horizon));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_OUTER, &out->through_scri));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_DELTA, &out->delta));
  }
  return KT_OK;
}

static void record_slice(const kt_recorder *self, size_t time) {
  const kt_pass *pass = self->pass;
  const kt_state *state = self->stepper->layout;
  kt_slice_sample *out =
      pass->record->slices + kt_pass_slices_before(pass, time) * kt_pass_slice_size(pass);
  for (size_t r = 0; r < (size_t)pass->slice_radii; r++) {
    kt_state_sample(state, &self->probes[pass->problem->radius_count + r], self->sample);
    for (int k = 0; k < pass->plan.modes.reported; k++, out++) {
      const kt_scalar *psi = self->sample + kt_state_row_of(state, KT_FIELD_PSI, k);
      out->re = kt_load_double(state->precision, psi[0].words, 1);
      if (kt_modes_parts(state->modes) == 2)
        out->im = kt_load_double(state->precision, psi[1].words, 1);
    }
  }
}

/* From the states that the stepper shows. */
static kt_status record_shown(const kt_recorder *self, size_t time) {
  const kt_problem *problem = self->pass->problem;
  if (kt_pass_has_slice(self->pass, time))
    record_slice(self, time);
  if (problem->observed != KT_OBSERVE_MODES)
    return problem->observed == KT_OBSERVE_BALANCE ? record_balance(self, time)
                                                   : record_densities(self, time);
  for (size_t set = 0; set < problem->sets; set++)
    record_modes(self, time, set);
  return KT_OK;
}

kt_status kt_recorder_run(kt_recorder *recorder) {
  kt_record *record = recorder->pass->record;
  for (; record->done < record->count; record->done++) {
    KT_TRY(kt_stepper_advance(recorder->stepper, record->times[record->done]));
    KT_TRY(record_shown(recorder, record->done));
  }
  return KT_OK;
}
