#include "evolution/evolution.h"

#include "evolution/recorder.h"
#include "storage/checkpoint.h"
#include "storage/fingerprint.h"

#include <math.h>
#include <string.h>

typedef struct {
  kt_pass *pass;
  kt_isa isa;
  /* Until there is a stepper: its operator, and a state for each set. */
  kt_operator *op;
  kt_state **data;
  kt_forcing forcing;
  kt_recorder recorder;
  double reached, end; /* In units of M. */
} evolution;

static kt_status key_of(const kt_pass *pass, kt_record_key *key) {
  const kt_problem *problem = pass->problem;
  const kt_plan *plan = &pass->plan;
  uint32_t data = 0;
  for (size_t i = 0; i < problem->sets; i++)
    KT_TRY(kt_data_fingerprint(problem->data[i], &data));
  const kt_target *target = &plan->target;
  const double rest[] = {KT_PLANNER_EDITION,
                         target->waveform,
                         target->clear_digits,
                         target->pulse_level,
                         target->spurious,
                         rint(target->ringing_end),
                         rint(target->burst),
                         target->step,
                         target->stages,
                         problem->equation->m,
                         problem->drives->action.epoch,
                         problem->drives->action.start,
                         problem->branch,
                         plan->rotation};
  bool differs = plan->method == KT_METHOD_FD || kt_choices_fix_resolution(&problem->fixed);
  *key = (kt_record_key){
      .observed = pass->meter->rows,
      .data = data,
      .radii = kt_checksum_reals(0, problem->radii, problem->radius_count),
      .modes = plan->modes.count,
      .reported = plan->modes.reported,
      .precision = plan->precision,
      .is_check = plan->is_check && differs,
      .digits = plan->target.digits,
      .from = plan->target.from,
      .until = plan->target.until,
      .edition = plan->method == KT_METHOD_FD
                     ? 0
                     : KT_FIRST_EDITION_KEY + (double)kt_checksum_reals(0, rest, KT_LENGTH(rest)),
      .slice_times = pass->slicing.radii
                         ? kt_checksum_reals(0, pass->times - pass->slicing.earlier_times,
                                             pass->slicing.all_times)
                         : 0};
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

static kt_status enter_in_journal(kt_journal *journal, kt_pass *pass) {
  kt_record_key key;
  KT_TRY(key_of(pass, &key));
  kt_record *old = kt_journal_find(journal, &key);
  KT_TRY(kt_journal_add(journal, &key, pass->meter->row_bytes(pass), pass->time_count,
                        kt_pass_slices_before(pass, pass->time_count) * kt_pass_slice_size(pass),
                        &pass->record));
  memcpy(pass->record->times, pass->times, pass->time_count * sizeof *pass->times);
  if (old) {
    inherit(pass->record, old);
    kt_journal_remove(journal, old);
  }
  return KT_OK;
}

static kt_status load_data(evolution *self) {
  const kt_problem *problem = self->pass->problem;
  const kt_plan *plan = &self->pass->plan;
  kt_grid *grid = NULL;
  KT_TRY(KT_NEW(self->data, problem->sets));
  KT_TRY(kt_operator_make(problem->equation, plan->modes.parity,
                          kt_range_l(&plan->modes, plan->modes.count - 1), &self->op));
  const kt_modes *modes = self->op->modes;
  KT_TRY(kt_check_memory((3.0 * (double)problem->sets + 1) *
                         kt_state_bytes((size_t)plan->cells, modes, plan->precision)));
  kt_status status = kt_plan_grid(plan, problem->equation->background, &grid);
  for (size_t i = 0; i < problem->sets; i++) {
    KT_THEN(status, kt_state_create(grid, modes, plan->precision, &self->data[i]));
    kt_start start = {problem->data[i], &problem->profile,     &plan->mesh,
                      self->op,         plan->schedule.stages, self->isa};
    if (status == KT_OK)
      self->data[i]->time = kt_big_parameter(plan->origin);
    KT_THEN(status, kt_drives_fill(problem->drives, &start, self->data[i], &self->forcing));
  }
  kt_grid_free(grid);
  return status;
}

/* Leaves no stepper if the saved one has passed the next time that is wanted. */
static kt_status load_saved(evolution *self, bool from_file) {
  const kt_pass *pass = self->pass;
  kt_checkpoint *saved;
  pass->record->stepper.position = 0;
  KT_TRY(kt_checkpoint_decode(&pass->record->stepper, "of the run", &saved));
  kt_stepper *stepper = self->recorder.stepper = kt_retain(saved->stepper);
  self->recorder.balance = saved->balance_count ? kt_retain(saved->balances[0]) : NULL;
  self->recorder.flux = saved->flux_count ? kt_retain(saved->fluxes[0]) : NULL;
  kt_checkpoint_free(saved);
  bool attached = pass->meter->is_attached ? pass->meter->is_attached(&self->recorder)
                                           : !self->recorder.balance && !self->recorder.flux;
  if ((size_t)stepper->options.states != pass->problem->sets ||
      stepper->op->modes->count != pass->plan.modes.count ||
      stepper->op->modes->s != pass->problem->equation->s ||
      stepper->layout->grid->method != pass->plan.method || !attached ||
      stepper->awaits_source != kt_action_forces(&pass->problem->drives->action))
    return KT_FAIL(
        KT_ERROR_FORMAT,
        "the checkpoint is inconsistent: its evolution is not the one that it describes");
  double now = kt_state_time(stepper->layout), next = pass->times[pass->record->done];
  if (next >= now)
    return KT_OK;
  if (pass->plan.method == KT_METHOD_FD && from_file && !pass->own_times)
    return KT_FAIL_OF(
        "T", KT_ERROR_MISMATCH,
        "T = %s is not in the checkpoint, which has gone on to T = %s; new times must be later",
        KT_NUMBER(next), KT_NUMBER(now));
  kt_recorder_free(&self->recorder);
  return KT_OK;
}

static bool calls_back(const kt_problem *problem) {
  for (size_t set = 0; set < problem->sets; set++)
    for (size_t i = 0; i < problem->data[set]->count; i++)
      if (problem->data[set]->terms[i].callback)
        return true;
  return false;
}

static double time_reached(const evolution *self) {
  const kt_stepper *stepper = self->recorder.stepper;
  return stepper ? kt_big_double((stepper->lagging ? stepper->anchor[0] : stepper->layout)->time)
                 : 0;
}

/* Goes on from the saved stepper, or else from the start. Callbacks fill the data here. */
static kt_status ready(evolution *self, kt_journal *journal) {
  kt_record *record = self->pass->record;
  if (record->stepper.size > 0)
    KT_TRY(load_saved(self, journal->resumed));
  /* The forces of the data come with them. */
  if (self->recorder.stepper)
    return self->pass->problem->drives->action.duration > 0 ? load_data(self) : KT_OK;
  journal->redone |= journal->resumed && kt_record_has_started(record);
  record->done = 0;
  record->settings = (kt_settings){0};
  kt_archive_free(&record->stepper);
  return calls_back(self->pass->problem) ? load_data(self) : KT_OK;
}

static kt_status open_job(kt_job *job, kt_runner *runner) {
  kt_pass *pass = job->work;
  const kt_problem *problem = pass->problem;
  evolution *self;
  KT_TRY(KT_NEW(self, 1));
  job->own = self;
  *self =
      (evolution){pass, runner->isa, .recorder.pass = pass,
                  .end = pass->times[pass->time_count - 1] / problem->equation->background->mass};
  KT_TRY(enter_in_journal(&runner->journal, pass));
  bool done = pass->record->done == pass->record->count;
  if (!done)
    KT_TRY(ready(self, &runner->journal));
  self->reached = done ? self->end : time_reached(self);
  job->state = done ? KT_JOB_OVER : KT_JOB_WAITING;
  job->spent = done ? job->cost : kt_plan_cost(problem, &pass->plan, 0, self->reached);
  job->useful_threads = kt_plan_useful_threads(problem, &pass->plan);
  job->calls_back = problem->drives->action.calls_back;
  return KT_OK;
}

static void free_data(evolution *self) {
  for (size_t i = 0; self->data && i < self->pass->problem->sets; i++)
    kt_state_free(self->data[i]);
  kt_dealloc(self->data);
  kt_operator_free(self->op);
  self->data = NULL;
  self->op = NULL;
}

static kt_status make_stepper(evolution *self) {
  const kt_problem *problem = self->pass->problem;
  const kt_plan *plan = &self->pass->plan;
  if (!self->data)
    KT_TRY(load_data(self));
  KT_TRY(kt_stepper_create_many(self->op, self->data, (int)problem->sets, &self->recorder.stepper));
  kt_stepper *stepper = self->recorder.stepper;
  if (plan->method == KT_METHOD_FD && plan->sigma >= 0)
    KT_TRY(kt_stepper_set_dissipation(stepper, plan->sigma));
  if (plan->step != 0)
    KT_TRY(kt_stepper_set_step(stepper, plan->step));
  if (self->pass->meter->attach)
    KT_TRY(self->pass->meter->attach(&self->recorder));
  self->pass->record->settings = (kt_settings){.precision = plan->precision,
                                               .modes = plan->modes.count,
                                               .cells = plan->cells,
                                               .nodes = plan->nodes,
                                               .inner_edge = stepper->layout->grid->radii[0],
                                               .step = kt_stepper_step_size(stepper),
                                               .stages = stepper->schedule.stages,
                                               .per_octave = stepper->schedule.per_octave,
                                               .dissipation = stepper->step.sigma,
                                               .isa = stepper->options.isa,
                                               .burst = plan->target.burst};
  return KT_OK;
}

static int after_step(double T, void *user) {
  kt_job *job = user;
  evolution *self = job->own;
  double now = fmin(time_reached(self), self->end);
  (void)T;
  int threads = kt_job_pace(job, now < self->end ? job->spent + kt_plan_cost(self->pass->problem,
                                                                             &self->pass->plan,
                                                                             self->reached, now)
                                                 : job->cost);
  self->reached = now;
  kt_stepper *stepper = self->recorder.stepper;
  kt_engine_options options = stepper->options;
  /* A failure leaves the stepper with the threads that it had. */
  if (threads > options.threads &&
      kt_schedule_steps(&stepper->schedule, now, self->end) * options.states >=
          2 * KT_SET_UP_STEPS) {
    options.threads = threads;
    kt_stepper_configure(stepper, options);
  }
  return threads == 0;
}

static kt_status save_job(kt_job *job) {
  evolution *self = job->own;
  kt_archive fresh = {0}, *kept = &self->pass->record->stepper;
  kt_status status = kt_checkpoint_encode(self->recorder.stepper, &fresh);
  kt_archive_free(status == KT_OK ? kept : &fresh);
  if (status == KT_OK)
    *kept = fresh;
  return status;
}

static kt_status run_job(kt_job *job, const kt_runner *runner, int threads) {
  evolution *self = job->own;
  kt_recorder *recorder = &self->recorder;
  if (!recorder->stepper)
    KT_TRY(make_stepper(self));
  free_data(self);
  KT_TRY(kt_drives_force(self->pass->problem->drives, &self->pass->plan.mesh,
                         recorder->stepper->layout, &self->forcing));
  if (self->forcing.evaluate) {
    KT_TRY(kt_stepper_set_forcing(recorder->stepper, self->forcing));
    recorder->stepper->growth_given = true;
  }
  kt_engine_options options = recorder->stepper->options;
  options.rotation = self->pass->plan.rotation;
  KT_TRY(kt_stepper_configure(recorder->stepper, options));
  KT_TRY(kt_stepper_set_isa(recorder->stepper, self->isa));
  recorder->stepper->options.may_have_fewer = runner->may_have_fewer;
  KT_TRY(kt_stepper_set_threads(recorder->stepper, threads));
  self->pass->record->settings.isa = recorder->stepper->options.isa;
  recorder->monitor = after_step;
  recorder->user = job;
  kt_status status = kt_recorder_run(recorder);
  /* A uniform grid serves for later times too, so a finished evolution on one is worth keeping. */
  if (status == KT_STOPPED ||
      (status == KT_OK && runner->checkpoint_path && self->pass->plan.method == KT_METHOD_FD))
    KT_TRY(save_job(job));
  else if (status == KT_OK)
    kt_archive_free(&self->pass->record->stepper);
  return status;
}

static void close_job(kt_job *job) {
  evolution *self = job->own;
  if (!self)
    return;
  free_data(self);
  kt_recorder_free(&self->recorder);
  kt_dealloc(self->forcing.user);
  kt_dealloc(self);
  job->own = NULL;
}

kt_status kt_jobs_add_pass(kt_jobs *jobs, kt_pass *pass) {
  static const kt_job_kind kind = {open_job, run_job, save_job, close_job};
  const kt_problem *problem = pass->problem;
  const kt_plan *plan = &pass->plan;
  double end = pass->times[pass->time_count - 1] / problem->equation->background->mass;
  return kt_jobs_add(
      jobs, (kt_job){.kind = &kind,
                     .work = pass,
                     .cost = kt_plan_cost(problem, plan, 0, end) +
                             kt_plan_rows_cost(problem, plan, pass->time_count),
                     .bytes = kt_plan_bytes(problem, plan) +
                              (double)pass->meter->row_bytes(pass) * (double)pass->time_count,
                     .advice = kt_plan_advice(problem, plan, end)});
}
