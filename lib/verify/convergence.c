#include "verify/convergence.h"

#include "analysis/thresholds.h"
#include "evolution/evolution.h"
#include "plan/ringdown.h"
#include "plan/waveform.h"

#include <string.h>

/* A fit draws on digits that no single row needs. */
static const double FIT_MARGIN = 0.1;

kt_status kt_convergence_open(kt_convergence *self, const kt_request *request,
                              const kt_meter *meter, kt_outputs outputs) {
  self->request = request;
  self->meter = meter;
  self->problem = kt_request_problem(request, meter, outputs);
  self->times = request->times;
  self->time_count = request->time_count;
  self->outputs = outputs;
  self->floor = request->options.floor;
  return kt_problem_profile(&self->problem);
}

void kt_convergence_close(void *state) {
  kt_convergence *self = state;
  kt_profile_free(&self->problem.profile);
  kt_dealloc(self->norm.row_peaks);
}

static void open_window(kt_convergence *self, kt_window window) {
  kt_verified_window *own = &self->windows[self->window_count++];
  memset(own, 0, sizeof *own);
  own->kind = window.kind;
  own->problem = kt_window_problem(&self->problem, window.kind);
  own->due = true;
  own->target = window.target;
  own->pair.result = own->pair.check = (kt_pass){
      .problem = &own->problem,
      .meter = self->meter,
      .times = self->times + window.first,
      .caller_times =
          self->times == self->request->times ? self->request->caller_times + window.first : NULL,
      .time_count = window.count,
      .own_times = self->fit.wanted,
      .slicing = {self->request->options.slices, window.first, self->time_count}};
  if (window.kind == KT_WINDOW_STATIC) {
    own->pair.other_branch = &own[-1].pair;
    own[-1].pair.other_branch = &own->pair;
  }
}

static kt_status plan_uniform(kt_convergence *self, kt_jobs *jobs) {
  open_window(self, (kt_window){.count = self->time_count});
  kt_pair *pair = &self->windows[0].pair;
  self->windows[0].due = false;
  jobs->final = true;
  KT_TRY(kt_plan_uniform(&self->problem, false, &pair->result.plan));
  KT_TRY(kt_plan_uniform(&self->problem, true, &pair->check.plan));
  kt_plan_check_cutoff(&self->problem, &pair->check.plan.modes);
  KT_TRY(kt_jobs_add_pass(jobs, &pair->result));
  return self->fit.wanted ? kt_jobs_add_pass(jobs, &pair->check) : KT_OK;
}

static kt_status open_windows(kt_convergence *self) {
  const kt_problem *problem = &self->problem;
  const kt_waveform_fit *fit = &self->fit;
  double open = problem->profile.uncertainty, tolerance = self->request->options.tolerance;
  if (!fit->wanted && open > tolerance && open * problem->profile.size > problem->floor)
    self->least_error = open;
  tolerance = fmin(fmax(tolerance, self->least_error), KT_MAX_TOLERANCE);
  self->norm =
      (kt_error_norm){tolerance, problem->demands.sums_modes ? self->floor : problem->floor,
                      self->outputs.l, .l_count = self->outputs.l_count};
  if (problem->drives->action.moves)
    KT_TRY(KT_NEW(self->norm.row_peaks, kt_row_peak_count(problem)));
  kt_window windows[KT_WINDOWS];
  size_t count;
  KT_TRY(kt_plan_windows(problem, tolerance * (fit->wanted ? FIT_MARGIN : 1),
                         self->times + fit->lead, self->time_count - fit->lead, fit->wanted,
                         windows, &count));
  windows[0].count += fit->lead;
  for (kt_window *each = windows; each < windows + count; each++) {
    each->target = kt_plan_target_on_steps(problem, each->target, fit->step, fit->rotation);
    open_window(self, *each);
  }
  return KT_OK;
}

/* A check that was the last result is in the journal, and is not run again. */
static kt_status plan_pair(const kt_convergence *self, kt_target target, kt_pair *pair) {
  const kt_problem *problem = pair->result.problem;
  KT_TRY(kt_plan_waveform(problem, target, true, &pair->check.plan));
  if (self->fit.wanted)
    kt_plan_check_cutoff(problem, &pair->check.plan.modes);
  return kt_plan_waveform(problem, kt_plan_finer_target(problem, target, KT_MARGIN), false,
                          &pair->result.plan);
}

/* A refinement that is beyond the limits of a mesh leaves the last attempt standing. */
static kt_status plan_window(const kt_convergence *self, kt_verified_window *window) {
  kt_pair *next;
  KT_TRY(KT_NEW(next, 1));
  *next = window->pair;
  kt_status status = plan_pair(self, window->target, next);
  if (status == KT_OK)
    window->pair = *next;
  kt_dealloc(next);
  if (status != KT_ERROR_ARGUMENT || window->refinement.attempts == 0)
    return status;
  window->due = false;
  window->cause = window->refinement.kink != 0 ? KT_CAUSE_KINK : KT_CAUSE_SLOW;
  return KT_OK;
}

kt_status kt_convergence_plan(void *state, kt_jobs *jobs) {
  kt_convergence *self = state;
  if (self->window_count == 0)
    KT_TRY(self->problem.method == KT_METHOD_FD ? plan_uniform(self, jobs) : open_windows(self));
  for (kt_verified_window *each = self->windows; each < self->windows + self->window_count;
       each++) {
    if (each->due)
      KT_TRY(plan_window(self, each));
    if (each->due) {
      KT_TRY(kt_jobs_add_pass(jobs, &each->pair.result));
      KT_TRY(kt_jobs_add_pass(jobs, &each->pair.check));
    }
  }
  return KT_OK;
}

kt_status kt_convergence_compare(void *state) {
  kt_convergence *self = state;
  kt_verified_window *end = self->windows + self->window_count;
  self->norm.size = 0;
  memset(self->norm.peaks, 0, sizeof self->norm.peaks);
  if (self->norm.row_peaks)
    memset(self->norm.row_peaks, 0, kt_row_peak_count(&self->problem) * sizeof(double));
  for (const kt_verified_window *each = self->windows; each < end; each++)
    self->meter->raise_norm(&self->norm, &each->pair.result);
  for (kt_verified_window *each = self->windows; each < end && each->target.waveform; each++) {
    each->worst = (kt_miss){.error = -1};
    for (size_t time = self->fit.lead; time < each->pair.result.time_count; time++) {
      kt_miss own = self->meter->compare(&each->pair, &self->norm, time);
      own.T = each->pair.result.times[time];
      kt_keep_worse(&each->worst, own);
    }
  }
  return KT_OK;
}

/* A fit carries the error into its uncertainties. So unless the caller asks for it, no costly pair
 * is run for a faint signal that already fixes its frequencies.
 */
static bool serves_fit(const kt_convergence *self, const kt_verified_window *window) {
  return self->fit.wanted && self->request->options.usual_tolerance &&
         window->worst.error <= FIT_MARGIN * KT_FIXED &&
         !kt_plan_is_cheap(&self->problem, &window->pair.check.plan);
}

kt_status kt_convergence_refine(void *state) {
  kt_convergence *self = state;
  const kt_choices *fixed = &self->problem.fixed;
  kt_verified_window *end = self->windows + self->window_count;
  /* A fit has its own use for the check. No refinement would close the gap to one with more modes
   * than the caller's cutoff, or get below the rounding of a double. */
  bool futile = self->fit.wanted && (fixed->modes || fixed->precision == KT_PRECISION_DOUBLE);
  double enough = self->norm.tolerance;
  for (kt_verified_window *own = self->windows; own < end; own++) {
    own->due = !futile && own->cause == KT_CAUSE_NONE &&
               !(own->worst.error <= self->norm.tolerance) && !serves_fit(self, own);
    if (own->due)
      own->cause = kt_plan_refine(&own->problem, &own->pair.check.plan, &own->pair.result.plan,
                                  own->worst, self->norm.tolerance, &own->refinement, &own->target);
    enough = own->cause != KT_CAUSE_NONE ? fmax(enough, own->worst.error) : enough;
  }
  /* Once one has missed for good, the others need only be no worse. */
  for (kt_verified_window *own = self->windows; own < end; own++)
    own->due = own->due && own->cause == KT_CAUSE_NONE && own->worst.error > enough;
  return KT_OK;
}
