#include "evolution/recorder.h"

/* Tracing works on one radius at a time, without vectors. Beyond this many, forming the whole field
 * at each time costs less, but gives no derivatives. */
enum { MOST_TRACED_RADII = 12 };

static bool is_traced(const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  return pass->meter->traced && problem->method == KT_METHOD_ELEMENTS &&
         (problem->radius_count <= MOST_TRACED_RADII || problem->derivative > 0);
}

static kt_status prepare(kt_recorder *recorder) {
  kt_dealloc(recorder->probes);
  kt_dealloc(recorder->sample);
  recorder->sample = NULL;
  const kt_pass *pass = recorder->pass;
  const kt_state *layout = recorder->stepper->layout;
  size_t radii = pass->problem->radius_count, count = radii + (size_t)pass->slicing.radii;
  KT_TRY(KT_NEW(recorder->probes, count));
  for (size_t i = 0; i < count; i++) {
    big radius;
    KT_TRY(kt_grid_locate(layout->grid, "R",
                          i < radii ? pass->problem->radii[i]
                                    : kt_pass_slice_radius(pass, (int)(i - radii)),
                          &radius));
    kt_grid_probe(layout->grid, radius, layout->precision, &recorder->probes[i]);
  }
  if (pass->meter->radiates && !recorder->radiation)
    KT_TRY(kt_radiation_create(recorder->stepper->op, layout, &recorder->radiation));
  if (is_traced(pass))
    KT_TRY(kt_tracer_prepare(&recorder->tracer, pass->problem, layout));
  return KT_NEW(recorder->sample, kt_state_rows(layout));
}

void kt_recorder_free(kt_recorder *recorder) {
  kt_balance_free(recorder->balance);
  kt_flux_free(recorder->flux);
  kt_stepper_free(recorder->stepper);
  kt_dealloc(recorder->probes);
  kt_dealloc(recorder->sample);
  kt_tracer_free(&recorder->tracer);
  kt_radiation_free(recorder->radiation);
  *recorder =
      (kt_recorder){.pass = recorder->pass, .monitor = recorder->monitor, .user = recorder->user};
}

static void record_slice(const kt_recorder *self, size_t time) {
  const kt_pass *pass = self->pass;
  const kt_state *state = self->stepper->layout;
  kt_slice_sample *out =
      pass->record->slices + kt_pass_slices_before(pass, time) * kt_pass_slice_size(pass);
  for (size_t r = 0; r < (size_t)pass->slicing.radii; r++) {
    kt_state_sample(state, &self->probes[pass->problem->radius_count + r], self->sample);
    for (int k = 0; k < pass->plan.modes.reported; k++, out++) {
      const kt_scalar *psi = self->sample + kt_state_row_of(state, KT_FIELD_PSI, k);
      out->re = kt_load_double(state->precision, psi[0].words, 1);
      if (kt_modes_parts(state->modes) == 2)
        out->im = kt_load_double(state->precision, psi[1].words, 1);
    }
  }
}

static kt_status record_shown(const kt_recorder *self, size_t time) {
  if (kt_pass_has_slice(self->pass, time))
    record_slice(self, time);
  return self->pass->meter->record(self, time);
}

static kt_status run_time_by_time(kt_recorder *self) {
  kt_record *record = self->pass->record;
  KT_TRY(kt_stepper_set_monitor(self->stepper, self->monitor, self->user));
  for (; record->done < record->count; record->done++) {
    KT_TRY(kt_stepper_advance(self->stepper, record->times[record->done]));
    KT_TRY(record_shown(self, record->done));
  }
  return KT_OK;
}

/* Takes one step, and records the times within it. */
static kt_status record_step(kt_recorder *self) {
  kt_stepper *stepper = self->stepper;
  kt_record *record = self->pass->record;
  big start = stepper->anchor[0]->time, stop = kt_stepper_step_end(stepper);
  size_t end = record->done;
  for (; end < record->count && !big_less(stop, kt_pass_time(self->pass, end)); end++)
    if (kt_pass_has_slice(self->pass, end)) {
      KT_TRY(kt_stepper_advance(stepper, record->times[end]));
      record_slice(self, end);
    }
  if (big_equal(start, stepper->anchor[0]->time))
    KT_TRY(kt_stepper_step(stepper));
  kt_tracer_record(&self->tracer, self->pass, stepper, record->done, end);
  record->done = end;
  return KT_OK;
}

static kt_status narrow(kt_recorder *self, kt_precision precision) {
  kt_stepper *narrower = NULL;
  kt_status status = kt_stepper_create_narrower(self->stepper, precision, &narrower);
  kt_stepper_free(status == KT_OK ? self->stepper : narrower);
  KT_TRY(status);
  self->stepper = narrower;
  return prepare(self);
}

static kt_status run_step_by_step(kt_recorder *self) {
  kt_record *record = self->pass->record;
  KT_TRY(kt_stepper_synchronise(self->stepper));
  if (record->done == 0 && record->times[0] == 0 && self->pass->problem->derivative == 0)
    KT_TRY(record_shown(self, record->done++));
  while (record->done < record->count) {
    const kt_state *now = self->stepper->layout;
    kt_precision precision = kt_plan_precision_at(&self->pass->plan, kt_big_double(now->time));
    if (precision < now->precision)
      KT_TRY(narrow(self, precision));
    self->stepper->step.without_slope = true;
    KT_TRY(record_step(self));
    double T = kt_state_time(self->stepper->layout);
    if (self->monitor(T, self->user) != 0)
      return KT_FAIL(KT_STOPPED, "a callback stopped the evolution at T = %s",
                     KT_NUMBER(T + kt_problem_epoch(self->pass->problem)));
  }
  return KT_OK;
}

kt_status kt_recorder_run(kt_recorder *recorder) {
  const kt_pass *pass = recorder->pass;
  KT_TRY(prepare(recorder));
  /* The rows before the origin stay zero. */
  while (pass->plan.origin > 0 && pass->record->done < pass->record->count &&
         !big_less(kt_big_parameter(pass->plan.origin), kt_pass_time(pass, pass->record->done)))
    pass->record->done++;
  return is_traced(pass) ? run_step_by_step(recorder) : run_time_by_time(recorder);
}
