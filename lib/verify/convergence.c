#include "verify/convergence.h"

#include "evolution/batch.h"
#include "plan/ringdown.h"
#include "plan/waveform.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The part of a call that an attempt is expected to be. Most are the last. */
static const double SHARE = 0.9;

/* A fit draws on digits that no single row needs. */
static const double FIT_MARGIN = 0.1;

kt_status kt_waveform_create(const kt_run *run, kt_observable observed, kt_outputs outputs,
                             double tolerance, kt_waveform **waveform) {
  KT_TRY(KT_NEW(*waveform, 1));
  kt_waveform *self = *waveform;
  self->problem = kt_run_problem(run, observed, outputs);
  self->outputs = outputs;
  self->tolerance = run->options.tolerance != 0 ? run->options.tolerance : tolerance;
  self->digits = kt_run_shown_digits(run, self->tolerance);
  return kt_problem_profile(&self->problem);
}

void kt_waveform_free(kt_waveform *waveform) {
  if (waveform)
    kt_profile_free(&waveform->problem.profile);
  kt_dealloc(waveform);
}

static void open_window(const kt_run *run, kt_waveform *self, kt_window window) {
  kt_verified_window *own = &self->windows[self->window_count++];
  own->kind = window.kind;
  own->pair.result = own->pair.check =
      (kt_pass){.problem = &self->problem,
                .times = self->times + window.first,
                .time_count = window.count,
                .slicing = {run->options.slices, window.first, self->time_count}};
}

static kt_status run_uniform(kt_run *run, kt_waveform *self) {
  open_window(run, self, (kt_window){.count = self->time_count});
  kt_pair *pair = &self->windows[0].pair;
  KT_TRY(kt_plan_uniform(&self->problem, false, &pair->result.plan));
  KT_TRY(kt_plan_uniform(&self->problem, true, &pair->check.plan));
  kt_plan_check_cutoff(&self->problem, &pair->check.plan.modes);
  KT_TRY(
      kt_batch_run(run, (kt_pass *[]){&pair->result, &pair->check}, self->fit.wanted ? 2 : 1, 1));
  kt_norm_include(&self->norm, &pair->result);
  return KT_OK;
}

/* A check that was the last result is in the journal, and is not run again. */
static kt_status plan_pair(const kt_waveform *self, kt_target target, kt_pair *pair) {
  const kt_problem *problem = &self->problem;
  KT_TRY(kt_plan_waveform(problem, target, true, &pair->check.plan));
  if (self->fit.wanted)
    kt_plan_check_cutoff(problem, &pair->check.plan.modes);
  return kt_plan_waveform(problem, kt_plan_finer_target(problem, target, KT_RESULT_DIGITS), false,
                          &pair->result.plan);
}

static void compare_windows(kt_waveform *self) {
  self->norm.density = self->norm.energy = 0;
  memset(self->norm.peaks, 0, sizeof self->norm.peaks);
  for (size_t i = 0; i < self->window_count; i++)
    kt_norm_include(&self->norm, &self->windows[i].pair.result);
  for (kt_verified_window *each = self->windows; each < self->windows + self->window_count; each++)
    each->worst = kt_compare_worst(&each->pair, &self->norm, self->fit.lead);
}

/* Plans the next attempt at each window that needs one, and marks it `due`. Once one has missed for
 * good, the others need only be no worse. */
static kt_status plan_again(kt_waveform *self, bool due[KT_WINDOWS]) {
  double enough = self->norm.tolerance;
  kt_target next[KT_WINDOWS];
  for (size_t i = 0; i < self->window_count; i++) {
    kt_verified_window *own = &self->windows[i];
    due[i] = own->cause == KT_CAUSE_NONE && !(own->worst.error <= self->norm.tolerance);
    if (due[i])
      own->cause = kt_plan_refine(&self->problem, &own->pair.check.plan, &own->pair.result.plan,
                                  own->worst, self->norm.tolerance, &own->refinement, &next[i]);
    enough = own->cause != KT_CAUSE_NONE ? fmax(enough, own->worst.error) : enough;
  }
  for (size_t i = 0; i < self->window_count; i++) {
    kt_verified_window *own = &self->windows[i];
    due[i] = due[i] && own->cause == KT_CAUSE_NONE && own->worst.error > enough;
    if (due[i])
      KT_TRY(plan_pair(self, next[i], &own->pair));
  }
  return KT_OK;
}

kt_status kt_waveform_converge(kt_run *run, kt_waveform *waveform) {
  const kt_problem *problem = &waveform->problem;
  if (problem->method == KT_METHOD_FD)
    return run_uniform(run, waveform);
  double open = problem->profile.uncertainty;
  if (!waveform->fit.wanted && open > waveform->tolerance &&
      open * problem->profile.size > problem->floor)
    waveform->least_error = open;
  double tolerance = fmin(fmax(waveform->tolerance, waveform->least_error), KT_MAX_TOLERANCE);
  waveform->norm = (kt_error_norm){
      .tolerance = tolerance,
      .floor = problem->observed == KT_OBSERVE_MODES ? problem->floor : run->options.floor,
      .l = waveform->outputs.l,
      .l_count = waveform->outputs.l_count};
  kt_window windows[KT_WINDOWS];
  bool due[KT_WINDOWS] = {true, true, true};
  size_t count;
  const kt_waveform_fit *fit = &waveform->fit;
  KT_TRY(kt_plan_windows(problem, tolerance * (fit->wanted ? FIT_MARGIN : 1),
                         waveform->times + fit->lead, waveform->time_count - fit->lead, fit->wanted,
                         windows, &count));
  windows[0].count += fit->lead;
  for (size_t i = 0; i < count; i++) {
    open_window(run, waveform, windows[i]);
    KT_TRY(plan_pair(waveform, kt_plan_target_on_steps(problem, windows[i].target, fit->step),
                     &waveform->windows[i].pair));
  }
  for (;;) {
    kt_pass *passes[2 * KT_WINDOWS];
    size_t pass_count = 0;
    for (size_t i = 0; i < count; i++)
      if (due[i]) {
        passes[pass_count++] = &waveform->windows[i].pair.result;
        passes[pass_count++] = &waveform->windows[i].pair.check;
      }
    if (pass_count == 0)
      return KT_OK;
    KT_TRY(kt_batch_run(run, passes, pass_count, SHARE));
    compare_windows(waveform);
    /* No refinement would close the gap to a check with more modes than the caller's cutoff, or get
     * below the rounding of a double. */
    if (fit->wanted && (problem->fixed.modes || problem->fixed.precision == KT_PRECISION_DOUBLE))
      return KT_OK;
    KT_TRY(plan_again(waveform, due));
  }
}

double kt_waveform_error(const kt_waveform *waveform, const kt_pair *pair, size_t time,
                         size_t radius, int l) {
  if (!pair->check.record)
    return NAN;
  return fmax(kt_compare_mode(pair, &waveform->norm, time, radius, l).error, waveform->least_error);
}

kt_status kt_waveform_keep_digits(const kt_waveform *waveform, size_t rows, kt_result *table) {
  table->digits = waveform->digits;
  return table->digits > 0 ? kt_result_make_wide(table, "re", rows) : KT_OK;
}

static kt_status add_slices(const kt_waveform *self, kt_result *table) {
  size_t capacity = 0;
  for (size_t i = 0; i < self->window_count; i++)
    capacity += self->windows[i].pair.result.record->slice_count;
  /* A mode may be asked for more than once. */
  size_t reported = (size_t)self->windows[0].pair.result.plan.modes.reported;
  capacity = capacity / reported * KT_MAX(reported, self->outputs.l_count);
  kt_result *slices = NULL;
  if (capacity > 0)
    KT_TRY(kt_rows_open_slices(table, capacity, &slices));
  for (size_t i = 0; i < self->window_count && slices; i++)
    kt_rows_add_slices(&self->windows[i].pair.result,
                       self->fit.wanted ? (kt_outputs){0} : self->outputs, slices);
  return KT_OK;
}

static void print_place(const kt_waveform *self, kt_miss miss, char *text, size_t size) {
  char mode[32] = "", radius[64] = "";
  if (miss.l >= 0)
    kt_format(mode, sizeof mode, "l = %d, ", miss.l);
  if (!isnan(miss.R))
    kt_format(radius, sizeof radius, "R = %.6g%s, ", miss.R,
              miss.R == KT_SCRI                                                     ? " (scri)"
              : miss.R == kt_background_horizon(self->problem.equation->background) ? " (horizon)"
                                                                                    : "");
  kt_format(text, size, "%s%sT = %s", mode, radius, KT_NUMBER(miss.T));
}

kt_status kt_waveform_finish(const kt_run *run, const kt_waveform *waveform, kt_result *table) {
  static const char *const names[KT_WINDOWS] = {"plan_burst", "plan_ringing", "plan_tail"};
  const kt_verified_window *end = waveform->windows + waveform->window_count,
                           *worst = waveform->windows;
  kt_run_describe(run, true, &end[-1].pair.result.record->settings, table);
  KT_TRY(add_slices(waveform, table));
  if (run->method == KT_METHOD_FD)
    return KT_OK;
  char estimate[32], text[KT_MESSAGE_SIZE], place[KT_MESSAGE_SIZE];
  for (const kt_verified_window *each = waveform->windows; each < end; each++) {
    worst = each->worst.error <= worst->worst.error ? worst : each;
    kt_plan_print(&each->pair.result.plan, run->background->mass, text, sizeof text);
    kt_result_add_text(table, names[each->kind], text);
  }
  double error =
      waveform->least_error > worst->worst.error ? waveform->least_error : worst->worst.error;
  /* Totals are kept as doubles, in which two passes may well agree. */
  bool radiation = kt_problem_is_radiation(&waveform->problem);
  kt_format(estimate, sizeof estimate, "%.2g",
            radiation && error < DBL_EPSILON ? DBL_EPSILON : error);
  if (radiation)
    kt_result_add_number(table, "energy_scale", waveform->norm.energy);
  kt_result_add_number(table, "burst_end",
                       run->background->mass * worst->pair.result.plan.target.burst);
  kt_result_add_number(table, "tolerance", waveform->tolerance);
  double floor = waveform->problem.constants ? waveform->problem.floor : run->options.floor;
  if (floor > 0)
    kt_result_add_number(table, "floor", floor);
  kt_result_add_text(table, "error_estimate", estimate);
  if (error <= waveform->tolerance)
    return KT_OK;
  bool by_samples =
      waveform->least_error > 0 && (worst->cause == KT_CAUSE_NONE || worst->cause >= KT_CAUSE_KINK);
  print_place(waveform, worst->worst, place, sizeof place);
  kt_cause_print(by_samples ? KT_CAUSE_SAMPLES : worst->cause, &waveform->problem,
                 &worst->pair.result.plan, text, sizeof text);
  return KT_FAIL(
      KT_ERROR_ACCURACY,
      "the estimated error, %s, exceeds the tolerance %s and is worst at %s. The cause is %s",
      estimate, KT_NUMBER(waveform->tolerance), place, text);
}
