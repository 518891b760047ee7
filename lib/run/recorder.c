#include "run/recorder.h"

#include <math.h>

/* Tracing works on one radius at a time, without vectors. Beyond this many, forming the whole field
 * at each time costs less. */
enum { MOST_TRACED_RADII = 12 };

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
  return KT_NEW(recorder->sample, (KT_MAX_STAGES + 2) * kt_state_rows(layout));
}

void kt_recorder_free(kt_recorder *recorder) {
  kt_balance_free(recorder->balance);
  kt_stepper_free(recorder->stepper);
  kt_dealloc(recorder->probes);
  kt_dealloc(recorder->sample);
  *recorder =
      (kt_recorder){.pass = recorder->pass, .monitor = recorder->monitor, .user = recorder->user};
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

/* For the times from `first` to `end`, which lie within the step to `state`. */
static void record_burst_sizes(const kt_pass *pass, const kt_state *state, size_t first, size_t end,
                               size_t set) {
  double sizes[KT_MAX_MODES], burst = pass->plan.aim.burst * pass->problem->background->mass;
  if (!pass->plan.aim.waveform || pass->times[first] >= burst)
    return;
  for (int k = 0; k < pass->plan.modes.reported; k++)
    sizes[k] = largest_on_slice(state, k);
  for (size_t time = first; time < end && pass->times[time] < burst; time++)
    for (size_t r = 0; r < pass->problem->radius_count; r++)
      for (int k = 0; k < pass->plan.modes.reported; k++)
        kt_pass_mode(pass, time, set, r, k)->slice_size = sizes[k];
}

static void record_modes(const kt_recorder *self, size_t time, size_t set) {
  const kt_pass *pass = self->pass;
  const kt_state *state = self->stepper->shown[set];
  for (size_t r = 0; r < pass->problem->radius_count; r++) {
    kt_state_sample(state, &self->probes[r], self->sample);
    for (int k = 0; k < pass->plan.modes.reported; k++)
      keep_mode(state, self->sample, k, kt_pass_mode(pass, time, set, r, k));
  }
  record_burst_sizes(pass, state, time, time + 1, set);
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

static kt_status run_time_by_time(kt_recorder *self) {
  kt_record *record = self->pass->record;
  KT_TRY(kt_stepper_set_monitor(self->stepper, self->monitor, self->user));
  for (; record->done < record->count; record->done++) {
    KT_TRY(kt_stepper_advance(self->stepper, record->times[record->done]));
    KT_TRY(record_shown(self, record->done));
  }
  return KT_OK;
}

static big time_of(const kt_pass *pass, size_t time) {
  return big_div(kt_big_parameter(pass->times[time]), pass->problem->background->M);
}

/* The weights of the start of the latest step and of its stages, at one time. */
typedef struct {
  kt_scalar of[KT_MAX_STAGES + 1];
} dense_weights;

static void weigh(const kt_recorder *self, const kt_lagrange *times, size_t time,
                  dense_weights *weights) {
  const kt_state *start = kt_stepper_previous(self->stepper, 0);
  big exact[KT_MAX_STAGES + 1], elapsed = big_sub(time_of(self->pass, time), start->time);
  kt_lagrange_weights(times, big_div(elapsed, self->stepper->step.size), exact, NULL);
  for (int i = 0; i < times->count; i++)
    weights->of[i] = kt_scalar_of(start->precision, exact[i]);
}

/* The modes at the times from `first` to `end`, from the latest step's collocation polynomial at
 * each radius alone. */
static void record_traces(const kt_recorder *self, size_t first, size_t end,
                          dense_weights *weights) {
  const kt_pass *pass = self->pass;
  const kt_state *layout = self->stepper->layout;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(layout->precision);
  size_t rows = kt_state_rows(layout), radii = pass->problem->radius_count,
         wanted = (size_t)pass->plan.modes.reported * (size_t)kt_modes_parts(layout->modes);
  kt_scalar *values = self->sample, *start = values + rows;
  for (size_t place = 0; place < pass->problem->sets * radii; place++) {
    int set = (int)(place / radii);
    const kt_probe *probe = &self->probes[place % radii];
    kt_trace trace = {.modes = (size_t)pass->plan.modes.reported,
                      .fields = KT_FIELD_PSI_T + 1,
                      .samples = start + rows};
    kt_state_sample(kt_stepper_previous(self->stepper, set), probe, start);
    kt_stepper_trace(self->stepper, set, probe, &trace);
    for (size_t time = first; time < end; time++) {
      if (place == 0)
        weigh(self, trace.times, time, &weights[time - first]);
      for (size_t i = 0; i < trace.fields * wanted; i++) {
        size_t row = i / wanted * layout->components + i % wanted;
        values[row] = scalar->dot(weights[time - first].of, kt_span_of(start + row, rows),
                                  (size_t)trace.nodes + 1);
      }
      for (int k = 0; k < pass->plan.modes.reported; k++)
        keep_mode(layout, values, k, kt_pass_mode(pass, time, (size_t)set, place % radii, k));
    }
  }
  for (size_t set = 0; set < pass->problem->sets; set++)
    record_burst_sizes(pass, self->stepper->shown[set], first, end, set);
}

/* Takes one step, and records the times within it. */
static kt_status record_step(kt_recorder *self) {
  enum { TIMES_AT_ONCE = 64 };
  kt_stepper *stepper = self->stepper;
  kt_record *record = self->pass->record;
  big start = stepper->anchor[0]->time, stop = kt_stepper_step_end(stepper);
  size_t end = record->done;
  for (; end < record->count && !big_less(stop, time_of(self->pass, end)); end++)
    if (kt_pass_has_slice(self->pass, end)) {
      KT_TRY(kt_stepper_advance(stepper, record->times[end]));
      record_slice(self, end);
    }
  if (big_equal(start, stepper->anchor[0]->time))
    KT_TRY(kt_stepper_step(stepper));
  while (record->done < end) {
    dense_weights weights[TIMES_AT_ONCE];
    size_t count = KT_MIN(end - record->done, TIMES_AT_ONCE);
    record_traces(self, record->done, record->done + count, weights);
    record->done += count;
  }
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
  if (record->done == 0 && record->times[0] == 0)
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
      return KT_FAIL(KT_STOPPED, "a callback stopped the evolution at T = %s", KT_NUMBER(T));
  }
  return KT_OK;
}

kt_status kt_recorder_run(kt_recorder *recorder) {
  const kt_problem *problem = recorder->pass->problem;
  KT_TRY(prepare(recorder));
  return problem->method == KT_METHOD_ELEMENTS && problem->observed == KT_OBSERVE_MODES &&
                 problem->radius_count <= MOST_TRACED_RADII
             ? run_step_by_step(recorder)
             : run_time_by_time(recorder);
}
