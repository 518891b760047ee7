#include "verify/search.h"

#include "evolution/batch.h"
#include "plan/tail.h"
#include "verify/verdict.h"

#include <math.h>

enum { MOST_ATTEMPTS = 6, SAMPLES_PER_OCTAVE = 16, MOST_OCTAVES = 64, MOST_SETS = 64 };

/* The part of a call that an attempt is expected to be, if a longer one may follow and if not. */
static const double SHARE_IF_FREE = 0.7, SHARE_IF_FIXED = 0.95;

/* In R. */
static const double CLEAR_OF_HORIZON = 0.1;

typedef struct {
  kt_run *run;
  const kt_decay *decay;
  kt_problem problem; /* Its data are the sets that are still open. */
  kt_data *data[MOST_SETS];
  bool open[MOST_SETS], too_short[MOST_SETS];
  size_t modes;      /* Or quantities. */
  kt_kept_fit *fits; /* [set][radius][mode] */
  double *radii;     /* The caller's, and then the reference. */
  double times[MOST_OCTAVES * SAMPLES_PER_OCTAVE];
  kt_tail_attempt attempt;
  kt_tail_complaints complaints;
  kt_pair pair;
  bool over;
} search;

double kt_decay_reference_radius(const kt_background *background, int s) {
  /* An extremal horizon has a slower tail of its own, and for s > 0 any horizon may have a faster.
   */
  bool apart = kt_background_surface_gravity(background) == 0 || s > 0;
  return kt_background_horizon(background) + (apart ? CLEAR_OF_HORIZON : 0);
}

/* Even in ln T, and then `until`. A longer run has the same earlier times, so that it can continue
 * the checkpoint of a shorter one. */
static size_t choose_times(double until, double mass, double *times) {
  size_t count = 0;
  for (int k = (int)floor(fmin(log2(until) - 3, 0)) * SAMPLES_PER_OCTAVE;; k++) {
    double T = exp2((double)k / SAMPLES_PER_OCTAVE);
    if (T >= 0.9995 * until)
      break;
    times[count++] = mass * T;
  }
  times[count] = mass * until;
  return count + 1;
}

static kt_status plan_pair(search *self) {
  kt_pair *pair = &self->pair;
  self->problem.sets = 0;
  for (size_t set = 0; set < self->decay->sets; set++)
    if (self->open[set])
      self->data[self->problem.sets++] = self->decay->data[set];
  KT_TRY(kt_problem_profile(&self->problem));
  pair->result = pair->check = (kt_pass){
      .problem = &self->problem,
      .times = self->times,
      .time_count = choose_times(self->attempt.until, self->run->background->mass, self->times)};
  KT_TRY(kt_plan_tail(&self->problem, &self->attempt, false, &pair->result.plan));
  return kt_plan_tail(&self->problem, &self->attempt, true, &pair->check.plan);
}

static void complain(search *self, size_t set, kt_verdict verdict) {
  self->open[set] = true;
  self->complaints.noise |= verdict == KT_VERDICT_NOISE;
  self->complaints.unresolved |= verdict == KT_VERDICT_UNRESOLVED;
  self->too_short[set] |= verdict == KT_VERDICT_RINGING || verdict == KT_VERDICT_DRIFTING;
  self->complaints.too_short |= self->too_short[set];
}

static kt_status judge(search *self, int attempt) {
  const kt_outputs *outputs = &self->decay->outputs;
  size_t per_set = outputs->l_count * outputs->radius_count;
  self->complaints = (kt_tail_complaints){0};
  if (!self->fits) {
    self->modes = self->decay->observed == KT_OBSERVE_MODES
                      ? (size_t)self->pair.result.plan.modes.reported
                      : KT_QUANTITIES;
    KT_TRY(KT_NEW(self->fits, self->decay->sets * self->problem.radius_count * self->modes));
  }
  for (size_t set = 0, evolved = 0; set < self->decay->sets; set++) {
    if (!self->open[set])
      continue;
    self->open[set] = self->too_short[set] = false;
    kt_evidence evidence = {&self->pair, attempt, evolved, self->modes,
                            self->fits + set * self->problem.radius_count * self->modes};
    for (size_t i = 0; i < per_set; i++) {
      size_t radius = i % outputs->radius_count;
      int l = outputs->l[i / outputs->radius_count],
          mode = self->decay->observed == KT_OBSERVE_MODES
                     ? kt_range_mode(&self->pair.result.plan.modes, l)
                     : l;
      kt_tail *kept = &self->decay->tails[set * per_set + i], tail;
      KT_TRY(kt_evidence_judge(&evidence, radius, mode, &tail));
      tail.amplitude /= pow(self->run->background->mass, self->problem.derivative);
      /* The limit may be clear before the index itself has arrived. A longer run confirms it. */
      if (tail.verdict == KT_VERDICT_SETTLED && isnan(tail.settling_time) &&
          kept->verdict != KT_VERDICT_SETTLED)
        complain(self, set, KT_VERDICT_DRIFTING);
      /* Going on for another mode's sake may take this one into noise, which does not unsettle it.
       */
      if (kept->verdict != KT_VERDICT_SETTLED || tail.verdict > KT_VERDICT_NOISE)
        *kept = tail;
      if (kept->verdict != KT_VERDICT_SETTLED &&
          !kt_pair_never_settles(&self->pair, evolved, radius, mode))
        complain(self, set, kept->verdict);
    }
    evolved++;
  }
  return KT_OK;
}

static kt_status add_history(const search *self, kt_result *table) {
  const kt_outputs *outputs = &self->decay->outputs;
  const kt_pass *pass = &self->pair.result;
  double quiet = 0;
  for (size_t i = 0; i < outputs->l_count && self->run->method == KT_METHOD_ELEMENTS; i++)
    for (size_t radius = 0; radius < outputs->radius_count; radius++)
      quiet = fmax(quiet, kt_pair_resolved_time(&self->pair, radius,
                                                kt_range_mode(&pass->plan.modes, outputs->l[i])));
  kt_result *history;
  KT_TRY(kt_rows_open_history(table, *outputs, pass->time_count, &history));
  kt_rows_add_history(pass, *outputs, quiet, history);
  return KT_OK;
}

static kt_status open_search(search *self, double until) {
  const kt_decay *decay = self->decay;
  size_t count = decay->outputs.radius_count;
  KT_TRY(KT_NEW(self->radii, count + 1));
  for (size_t i = 0; i < count; i++)
    self->radii[i] = decay->outputs.radii[i];
  for (size_t set = 0; set < decay->sets; set++)
    self->open[set] = true;
  self->problem = kt_run_problem(self->run, decay->observed, decay->outputs);
  if (decay->stand_in) {
    self->problem.equation = decay->stand_in;
    self->problem.method = KT_METHOD_ELEMENTS;
    self->problem.fixed = (kt_choices){.sigma = -1};
  }
  self->radii[count] =
      kt_decay_reference_radius(self->problem.equation->background, self->problem.equation->s);
  self->problem.data = decay->data;
  self->problem.sets = decay->sets;
  self->problem.l = kt_problem_top_l(&self->problem);
  self->attempt = kt_plan_first_tail(&self->problem, until / self->run->background->mass);
  self->problem.floor = 0;
  self->problem.data = self->data;
  self->problem.radii = self->radii;
  self->problem.radius_count = count + 1;
  return KT_OK;
}

/* False if nothing is left to try. A run that is only longer helps no set that was long enough. */
static bool plan_again(search *self, bool free_until) {
  kt_tail_attempt last = self->attempt, *next = &self->attempt;
  if (!kt_plan_next_tail(&self->problem, free_until, self->complaints, next))
    return false;
  if (next->until > last.until && next->precision == last.precision && next->digits == last.digits)
    for (size_t set = 0; set < self->decay->sets; set++)
      self->open[set] = self->too_short[set];
  return true;
}

static kt_status search_until_settled(kt_run *run, search *searches, size_t count,
                                      bool free_until) {
  double share = run->method == KT_METHOD_FD ? 1 : free_until ? SHARE_IF_FREE : SHARE_IF_FIXED;
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    kt_pass *passes[2 * KT_MOST_DECAYS];
    size_t pass_count = 0;
    for (search *self = searches; self < searches + count; self++) {
      self->over = self->over || (attempt > 0 && !plan_again(self, free_until));
      if (self->over)
        continue;
      KT_TRY(plan_pair(self));
      passes[pass_count++] = &self->pair.result;
      passes[pass_count++] = &self->pair.check;
    }
    if (pass_count == 0)
      break;
    KT_TRY(kt_batch_run(run, passes, pass_count, share));
    for (search *self = searches; self < searches + count; self++)
      KT_TRY(self->over ? KT_OK : judge(self, attempt + 1));
  }
  return KT_OK;
}

static kt_status describe_longest(const search *searches, size_t count, bool history,
                                  kt_result *table) {
  const search *longest = searches;
  for (size_t i = 1; i < count; i++)
    if (searches[i].attempt.until >= longest->attempt.until)
      longest = &searches[i];
  const kt_pass *pass = &longest->pair.result;
  kt_run_describe(longest->run, count == 1, &pass->record->settings, table);
  kt_result_add_number(table, "until", pass->times[pass->time_count - 1]);
  return history ? add_history(longest, table) : KT_OK;
}

kt_status kt_decay_measure(kt_run *run, const kt_decay *decays, size_t count, double until,
                           bool history, kt_result *table) {
  double mass = run->background->mass;
  if (until != KT_AUTO)
    KT_TRY(kt_check_real("until", until, 1e-3 * mass, fmin(KT_MAX_T * mass, 1e308)));
  search *searches;
  KT_TRY(KT_NEW(searches, count));
  kt_status status = KT_OK;
  for (size_t i = 0; i < count; i++) {
    searches[i].run = run;
    searches[i].decay = &decays[i];
    KT_THEN(status, open_search(&searches[i], until));
  }
  KT_THEN(status, search_until_settled(run, searches, count, until == KT_AUTO));
  if (table)
    KT_THEN(status, describe_longest(searches, count, history, table));
  for (size_t i = 0; i < count; i++) {
    kt_dealloc(searches[i].radii);
    kt_dealloc(searches[i].fits);
    kt_profile_free(&searches[i].problem.profile);
  }
  kt_dealloc(searches);
  return status;
}
