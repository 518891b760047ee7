#include "run/pass.h"

#include "storage/checkpoint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PAPER_MODES = 8 };

typedef struct {
  kt_run *run;
  kt_record *record;
  kt_recorder recorder;
  double steps, steps_done, counted_to; /* For the progress. */
  double next_save;                     /* On the clock. */
  kt_status interruption;               /* A checkpoint that failed. */
  char reason[512];
} evolution;

kt_status kt_pass_choose_modes(const kt_run *run, int l, int guard_modes, kt_pass *pass) {
  bool even = false, odd = false;
  int excited_top = 0;
  for (size_t i = 0; i < pass->sets; i++) {
    kt_data_modes excited = kt_data_modes_of(pass->data[i]);
    even |= excited.even;
    odd |= excited.odd;
    excited_top = KT_MAX(excited_top, excited.l_max);
  }
  pass->parity = even && odd ? KT_PARITY_BOTH : odd ? KT_PARITY_ODD : KT_PARITY_EVEN;
  pass->l_step = even && odd ? 1 : 2;
  pass->l_min = abs(run->m) + (pass->l_step == 2 && abs(run->m) % 2 != odd);
  int top = KT_MAX(l, excited_top), needed = kt_pass_mode(pass, top) + 1,
      per_parity = 2 / pass->l_step;
  if (run->options.modes)
    pass->modes = run->options.modes;
  else if (run->method == KT_METHOD_FD)
    pass->modes = KT_MAX(KT_MAX(PAPER_MODES * per_parity, needed),
                         kt_pass_mode(pass, excited_top) + 1 + 4 * per_parity);
  else
    pass->modes = needed + (run->background->spin != 0 ? guard_modes * per_parity : 0);
  KT_REQUIRE(pass->modes >= needed,
             "modes = %d reaches only l = %d; l or lprime = %d needs at least %d", pass->modes,
             kt_pass_l(pass, pass->modes - 1), top, needed);
  pass->reported = needed;
  pass->wish.l = top;
  pass->wish.m = run->m;
  return KT_OK;
}

kt_precision kt_pass_precision(const kt_run *run, double digits) {
  if (run->options.precision || run->method == KT_METHOD_FD)
    return run->options.precision ? run->options.precision : KT_PRECISION_DOUBLE;
  kt_precision precision = KT_PRECISION_DD;
  while (precision < KT_PRECISION_QD && -log10(kt_precision_epsilon(precision)) < digits)
    precision++;
  return precision;
}

static kt_status make_element_grid(const kt_run *run, const kt_pass *pass, kt_grid **grid,
                                   double *burst) {
  kt_resolution wish = pass->wish;
  wish.inner_edge = kt_run_horizon(run);
  for (size_t i = 0; i < pass->radius_count; i++)
    wish.inner_edge = fmin(wish.inner_edge, pass->radii[i]);
  /* Diagonalising the stages costs about half a digit for each. */
  wish.most_stages = pass->precision == KT_PRECISION_DOUBLE ? 6 : KT_AUTO;
  wish.nodes = pass->checking ? KT_AUTO : run->options.nodes;
  wish.cells = pass->checking ? KT_AUTO : run->options.cells;
  kt_data *all = NULL;
  kt_status status = kt_data_copy(pass->data[0], &all);
  for (size_t i = 1; i < pass->sets; i++)
    KT_THEN(status, kt_data_add(all, pass->data[i]));
  KT_THEN(status, kt_grid_create_resolved(run->background, all, &wish, grid, burst));
  kt_data_free(all);
  return status;
}

static kt_status make_uniform_grid(const kt_run *run, const kt_pass *pass, const kt_modes *modes,
                                   kt_grid **grid) {
  int cells = kt_run_cells(run);
  /* The check is a little coarser, unless that might be too few cells to hold the data. */
  if (pass->checking)
    cells = cells >= 256 ? cells / 4 * 3 : cells / 2 * 3;
  KT_TRY(kt_check_memory((3.0 * (double)pass->sets + 1) *
                         kt_state_bytes((size_t)cells, modes, pass->precision)));
  return kt_grid_create_uniform(run->background, cells, KT_AUTO, grid);
}

static kt_status make_stepper(const kt_run *run, const kt_pass *pass, kt_stepper **stepper,
                              double *burst) {
  kt_modes *modes = NULL;
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_state *states[KT_MAX_STATES] = {NULL};
  kt_status status =
      kt_modes_create(run->m, pass->parity, kt_pass_l(pass, pass->modes - 1), &modes);
  KT_THEN(status, run->method == KT_METHOD_FD ? make_uniform_grid(run, pass, modes, &grid)
                                              : make_element_grid(run, pass, &grid, burst));
  KT_THEN(status, kt_operator_create(run->background, modes, NULL, NULL, &op));
  for (size_t i = 0; i < pass->sets; i++) {
    KT_THEN(status, kt_state_create(grid, modes, pass->precision, &states[i]));
    KT_THEN(status, kt_state_set_data(states[i], pass->data[i]));
  }
  KT_THEN(status, kt_stepper_create_many(op, states, (int)pass->sets, stepper));
  for (size_t i = 0; i < pass->sets; i++)
    kt_state_free(states[i]);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_modes_free(modes);
  return status;
}

static kt_status apply_options(const kt_run_options *options, bool checking, kt_stepper *stepper) {
  if (options->sigma >= 0)
    KT_TRY(kt_stepper_set_dissipation(stepper, options->sigma));
  if (checking)
    return KT_OK;
  if (options->step != 0)
    KT_TRY(kt_stepper_set_step(stepper, options->step));
  if (options->stages)
    KT_TRY(kt_stepper_set_stages(stepper, options->stages));
  return options->per_octave ? kt_stepper_set_steps_per_octave(stepper, options->per_octave)
                             : KT_OK;
}

static kt_status start_afresh(evolution *self) {
  const kt_pass *pass = self->recorder.pass;
  double burst = 0;
  KT_TRY(make_stepper(self->run, pass, &self->recorder.stepper, &burst));
  kt_stepper *stepper = self->recorder.stepper;
  KT_TRY(apply_options(&self->run->options, pass->checking, stepper));
  const kt_grid *grid = stepper->layout->grid;
  const double used[KT_USED_SIZE] = {pass->precision,
                                     pass->modes,
                                     grid->cells,
                                     grid->edges ? grid->basis.count : 0,
                                     grid->radii[0],
                                     kt_stepper_step_size(stepper),
                                     stepper->schedule.stages,
                                     stepper->schedule.per_octave,
                                     stepper->step.sigma,
                                     stepper->options.isa,
                                     burst};
  memcpy(self->record->used, used, sizeof used);
  self->record->done = 0;
  if (pass->kind != KT_RECORD_BALANCE)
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
  if ((size_t)stepper->options.states != pass->sets || stepper->op->modes->count != pass->modes ||
      !self->recorder.balance != (pass->kind != KT_RECORD_BALANCE))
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
  KT_TRY(kt_stepper_set_monitor(stepper, monitor, self));
  KT_TRY(kt_recorder_prepare(&self->recorder));
  record->used[KT_USED_ISA] = stepper->options.isa;
  self->steps = count_steps(stepper, 0, pass->times[pass->time_count - 1]);
  for (; record->done < record->count; record->done++) {
    kt_status status = kt_stepper_advance(stepper, pass->times[record->done]);
    if (self->interruption != KT_OK)
      return KT_FAIL(self->interruption, "%s", self->reason);
    KT_TRY(status);
    KT_TRY(kt_recorder_record(&self->recorder, record));
  }
  /* A uniform grid serves for any later time too, so a finished evolution on one is worth keeping.
   */
  return save(self, self->run->checkpoint_path && self->run->method == KT_METHOD_FD);
}

static kt_status key_of(const kt_run *run, const kt_pass *pass, double key[KT_KEY_SIZE]) {
  uint32_t data = 0;
  for (size_t i = 0; i < pass->sets; i++)
    KT_TRY(kt_data_fingerprint(pass->data[i], &data));
  const kt_run_options *options = &run->options;
  bool elements = run->method == KT_METHOD_ELEMENTS;
  bool overridden = options->nodes || options->cells || options->stages || options->per_octave ||
                    options->step != 0;
  const double facts[KT_KEY_SIZE] = {
      pass->kind,
      data,
      kt_checksum_reals(0, pass->radii, pass->radius_count),
      pass->modes,
      pass->reported,
      pass->precision,
      pass->checking && (overridden || !elements),
      elements ? pass->wish.digits : 0,
      elements ? pass->wish.from : 0,
      elements ? pass->wish.until : 0,
      elements && pass->wish.waveform,
      options->slices ? kt_checksum_reals(0, pass->times, pass->time_count) : 0};
  memcpy(key, facts, sizeof facts);
  return KT_OK;
}

/* Takes over the rows of the times that lead the list, and the evolution that they come from. */
static void inherit(kt_record *record, kt_record *old) {
  if (old->width != record->width || old->slice_size != record->slice_size)
    return;
  for (size_t i = 0; i < old->done && record->done < record->count; i++)
    if (old->times[i] == record->times[record->done])
      memcpy(record->rows + record->done++ * record->width, old->rows + i * old->width,
             old->width * sizeof *old->rows);
  memcpy(record->used, old->used, sizeof old->used);
  memcpy(record->slices, old->slices, old->slice_size * sizeof *old->slices);
  record->stepper = old->stepper;
  old->stepper = (kt_archive){0};
}

kt_status kt_pass_run(kt_run *run, const kt_pass *pass, const kt_record **record) {
  double key[KT_KEY_SIZE];
  KT_TRY(key_of(run, pass, key));
  evolution self = {.run = run, .recorder = {.run = run, .pass = pass}};
  kt_record *old = kt_journal_find(&run->journal, key);
  KT_TRY(kt_journal_add(&run->journal, key, kt_recorder_width(pass), pass->time_count,
                        kt_recorder_slice_size(run, pass), &self.record));
  memcpy(self.record->times, pass->times, pass->time_count * sizeof *pass->times);
  if (old) {
    inherit(self.record, old);
    kt_journal_remove(&run->journal, old);
  }
  *record = self.record;
  if (self.record->done == self.record->count)
    return KT_OK;
  run->passes++;
  kt_status status = evolve(&self);
  kt_recorder_free(&self.recorder);
  /* A pass that never started has nothing that a checkpoint could hold. */
  if (self.record->used[KT_USED_PRECISION] == 0)
    kt_journal_remove(&run->journal, self.record);
  return status;
}
