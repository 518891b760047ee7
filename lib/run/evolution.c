#include "run/evolution.h"

#include "run/recorder.h"
#include "storage/checkpoint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  kt_run *run;
  kt_record *record;
  kt_recorder recorder;
  double steps, steps_done, counted_to; /* For the progress. */
  double next_save;                     /* On the clock. */
  kt_status interruption;               /* A checkpoint that failed. */
  char reason[512];
} evolution;

static kt_status make_stepper(const kt_pass *pass, kt_stepper **stepper) {
  const kt_problem *problem = pass->problem;
  const kt_plan *plan = &pass->plan;
  kt_modes *modes = NULL;
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_state *states[KT_MAX_STATES] = {NULL};
  kt_status status = kt_modes_create(problem->m, plan->modes.parity,
                                     kt_range_l(&plan->modes, plan->modes.count - 1), &modes);
  KT_THEN(status, kt_check_memory((3.0 * (double)problem->sets + 1) *
                                  kt_state_bytes((size_t)plan->cells, modes, plan->precision)));
  KT_THEN(status, kt_plan_grid(plan, problem->background, &grid));
  KT_THEN(status, kt_operator_create(problem->background, modes, NULL, NULL, &op));
  for (size_t i = 0; i < problem->sets; i++) {
    KT_THEN(status, kt_state_create(grid, modes, plan->precision, &states[i]));
    KT_THEN(status, kt_state_set_data(states[i], problem->data[i]));
  }
  KT_THEN(status, kt_stepper_create_many(op, states, (int)problem->sets, stepper));
  for (size_t i = 0; i < problem->sets; i++)
    kt_state_free(states[i]);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_modes_free(modes);
  return status;
}

static kt_status start_afresh(evolution *self) {
  const kt_pass *pass = self->recorder.pass;
  const kt_plan *plan = &pass->plan;
  KT_TRY(make_stepper(pass, &self->recorder.stepper));
  kt_stepper *stepper = self->recorder.stepper;
  if (plan->method == KT_METHOD_FD && plan->sigma >= 0)
    KT_TRY(kt_stepper_set_dissipation(stepper, plan->sigma));
  if (plan->step != 0)
    KT_TRY(kt_stepper_set_step(stepper, plan->step));
  self->record->settings = (kt_settings){.precision = plan->precision,
                                         .modes = plan->modes.count,
                                         .cells = plan->cells,
                                         .nodes = plan->nodes,
                                         .inner_edge = stepper->layout->grid->radii[0],
                                         .step = kt_stepper_step_size(stepper),
                                         .stages = stepper->schedule.stages,
                                         .per_octave = stepper->schedule.per_octave,
                                         .dissipation = stepper->step.sigma,
                                         .isa = stepper->options.isa,
                                         .burst = plan->aim.burst};
  self->record->done = 0;
  if (pass->problem->observed != KT_OBSERVE_BALANCE)
    return KT_OK;
  return kt_balance_create(stepper, stepper->layout, kt_run_horizon(self->run), KT_SCRI,
                           &self->recorder.balance);
}

static kt_status continue_saved(evolution *self) {
  const kt_pass *pass = self->recorder.pass;
  kt_checkpoint *saved;
  self->record->stepper.position = 0;
  KT_TRY(kt_checkpoint_decode(&self->record->stepper, "of the run", &saved));
  kt_stepper *stepper = self->recorder.stepper = kt_retain(saved->stepper);
  self->recorder.balance = saved->balance_count ? kt_retain(saved->balances[0]) : NULL;
  kt_checkpoint_free(saved);
  if ((size_t)stepper->options.states != pass->problem->sets ||
      stepper->op->modes->count != pass->plan.modes.count ||
      !self->recorder.balance != (pass->problem->observed != KT_OBSERVE_BALANCE))
    return KT_FAIL(
        KT_ERROR_FORMAT,
        "the checkpoint is inconsistent: its evolution is not the one that it describes");
  double now = kt_state_time(stepper->layout), next = pass->times[self->record->done];
  if (next >= now)
    return KT_OK;
  if (self->run->method == KT_METHOD_FD && self->run->journal.resumed)
    return KT_FAIL(
        KT_ERROR_MISMATCH,
        "T = %s is not in the checkpoint, which has gone on to T = %s; new times must be later",
        KT_NUMBER(next), KT_NUMBER(now));
  kt_recorder_free(&self->recorder);
  return start_afresh(self);
}

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Updates the record's copy of the evolution, and the checkpoint file if there is one. */
static kt_status save(evolution *self, bool with_stepper) {
  const kt_run *run = self->run;
  double start = seconds_now();
  kt_archive fresh = {0};
  kt_status status = with_stepper ? kt_checkpoint_encode(self->recorder.stepper, &fresh) : KT_OK;
  if (status != KT_OK) {
    kt_archive_free(&fresh);
    return status;
  }
  kt_archive_free(&self->record->stepper);
  self->record->stepper = fresh;
  if (run->checkpoint_path)
    KT_TRY(kt_journal_save(&run->journal, run->checkpoint_path));
  double end = seconds_now();
  self->next_save =
      end + (run->checkpoint_seconds != 0 ? run->checkpoint_seconds : fmax(10, 50 * (end - start)));
  return KT_OK;
}

/* About how many steps lie between two times. */
static double count_steps(const kt_stepper *stepper, double from, double to) {
  double mass = stepper->op->background->mass;
  return kt_schedule_steps(&stepper->schedule, from / mass, to / mass);
}

static int monitor(double T, void *user) {
  evolution *self = user;
  const kt_run *run = self->run;
  self->steps_done += count_steps(self->recorder.stepper, self->counted_to, T);
  self->counted_to = T;
  bool stop = run->progress && run->progress(run->passes, fmin(self->steps_done / self->steps, 1),
                                             run->progress_user) != 0;
  if (stop || (run->checkpoint_path && seconds_now() >= self->next_save))
    self->interruption = save(self, true);
  if (self->interruption != KT_OK)
    kt_format(self->reason, sizeof self->reason, "%s", kt_error_message());
  return stop || self->interruption != KT_OK;
}

static kt_status evolve(evolution *self) {
  const kt_pass *pass = self->recorder.pass;
  kt_record *record = self->record;
  KT_TRY(record->stepper.size > 0 ? continue_saved(self) : start_afresh(self));
  kt_stepper *stepper = self->recorder.stepper;
  KT_TRY(kt_stepper_set_isa(stepper, self->run->options.isa));
  KT_TRY(kt_stepper_set_threads(stepper, self->run->options.threads));
  self->recorder.monitor = monitor;
  self->recorder.user = self;
  record->settings.isa = stepper->options.isa;
  self->steps = count_steps(stepper, 0, pass->times[pass->time_count - 1]);
  kt_status status = kt_recorder_run(&self->recorder);
  if (self->interruption != KT_OK)
    return KT_FAIL(self->interruption, "%s", self->reason);
  KT_TRY(status);
  /* A uniform grid serves for any later time too, so a finished evolution on one is worth keeping.
   */
  return save(self, self->run->checkpoint_path && self->run->method == KT_METHOD_FD);
}

static kt_status key_of(const kt_run *run, const kt_pass *pass, kt_record_key *key) {
  const kt_problem *problem = pass->problem;
  const kt_plan *plan = &pass->plan;
  uint32_t data = 0;
  for (size_t i = 0; i < problem->sets; i++)
    KT_TRY(kt_data_fingerprint(problem->data[i], &data));
  bool differs = plan->method == KT_METHOD_FD || kt_choices_fix_resolution(&problem->fixed);
  *key = (kt_record_key){
      .observed = problem->observed,
      .data = data,
      .radii = kt_checksum_reals(0, problem->radii, problem->radius_count),
      .modes = plan->modes.count,
      .reported = plan->modes.reported,
      .precision = plan->precision,
      .is_check = plan->is_check && differs,
      .digits = plan->aim.digits,
      .from = plan->aim.from,
      .until = plan->aim.until,
      .waveform = plan->aim.waveform,
      .slice_times = run->options.slices ? kt_checksum_reals(0, pass->times, pass->time_count) : 0};
  return KT_OK;
}

/* Takes over the rows of the times that lead the list, and the evolution that they come from. */
static void inherit(kt_record *record, kt_record *old) {
  size_t size = old->row_bytes;
  if (size != record->row_bytes || old->slice_count != record->slice_count)
    return;
  for (size_t i = 0; i < old->done && record->done < record->count; i++)
    if (old->times[i] == record->times[record->done])
      memcpy(record->rows.bytes + record->done++ * size, old->rows.bytes + i * size, size);
  record->settings = old->settings;
  memcpy(record->slices, old->slices, old->slice_count * sizeof *old->slices);
  record->stepper = old->stepper;
  old->stepper = (kt_archive){0};
}

kt_status kt_pass_run(kt_run *run, kt_pass *pass) {
  kt_record_key key;
  KT_TRY(key_of(run, pass, &key));
  kt_record *old = kt_journal_find(&run->journal, &key);
  KT_TRY(kt_journal_add(&run->journal, &key, kt_pass_row_bytes(pass), pass->time_count,
                        kt_pass_slices_before(pass, pass->time_count) * kt_pass_slice_size(pass),
                        &pass->record));
  evolution self = {.run = run, .record = pass->record, .recorder.pass = pass};
  memcpy(self.record->times, pass->times, pass->time_count * sizeof *pass->times);
  if (old) {
    inherit(self.record, old);
    kt_journal_remove(&run->journal, old);
  }
  if (self.record->done == self.record->count)
    return KT_OK;
  run->passes++;
  kt_status status = evolve(&self);
  kt_recorder_free(&self.recorder);
  /* A pass that never started has nothing that a checkpoint could hold. */
  if (self.record->settings.precision == KT_PRECISION_AUTO)
    kt_journal_remove(&run->journal, self.record);
  return status;
}
