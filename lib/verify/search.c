#include "verify/search.h"

#include "evolution/evolution.h"

#include <string.h>

enum { MOST_ATTEMPTS = 7, SAMPLES_PER_OCTAVE = 16 };
_Static_assert(KT_MOST_TAIL_TIMES >= 64 * SAMPLES_PER_OCTAVE, "the longest run has more samples");

/* In R. */
static const double CLEAR_OF_HORIZON = 0.1;

double kt_reference_radius(const kt_equation *equation) {
  /* An extremal horizon has a slower tail of its own, and for s > 0 any horizon may have a faster.
   */
  bool apart = kt_background_surface_gravity(equation->background) == 0 || equation->s > 0;
  return kt_background_horizon(equation->background) + (apart ? CLEAR_OF_HORIZON : 0);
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

kt_status kt_search_open(kt_search *self, kt_problem asked, const kt_meter *meter,
                         kt_outputs outputs, double until) {
  size_t count = outputs.radius_count;
  asked.l = kt_problem_top_l(&asked);
  /* On an extremal hole the ringing of m != 0 never ends, but turns into a tail of its own. */
  asked.branch = kt_equation_damping(asked.equation) == 0 ? KT_BRANCH_COROTATING : KT_BRANCH_ALL;
  self->asked = self->problem = asked;
  self->meter = meter;
  self->outputs = outputs;
  self->free_until = until == KT_AUTO;
  self->attempt = kt_plan_first_tail(&asked, until / asked.equation->background->mass);
  for (size_t set = 0; set < asked.sets; set++)
    self->open[set] = true;
  KT_TRY(KT_NEW(self->radii, count + 1));
  memcpy(self->radii, outputs.radii, count * sizeof *self->radii);
  self->radii[count] = kt_reference_radius(asked.equation);
  self->problem.floor = 0;
  self->problem.data = self->data;
  self->problem.radii = self->radii;
  self->problem.radius_count = count + 1;
  KT_TRY(KT_NEW(self->sizes, asked.sets * outputs.l_count * count));
  return KT_NEW(self->tails, asked.sets * outputs.l_count * count);
}

void kt_search_close(kt_search *self) {
  kt_dealloc(self->tails);
  kt_dealloc(self->sizes);
  kt_dealloc(self->radii);
  kt_dealloc(self->fits);
  kt_profile_free(&self->problem.profile);
}

kt_status kt_search_plan(kt_search *self, kt_jobs *jobs) {
  kt_pair *pair = &self->pair;
  self->problem.sets = 0;
  for (size_t set = 0; set < self->asked.sets; set++)
    if (self->open[set])
      self->data[self->problem.sets++] = self->asked.data[set];
  KT_TRY(kt_problem_profile(&self->problem));
  pair->result = pair->check =
      (kt_pass){.problem = &self->problem,
                .meter = self->meter,
                .times = self->times,
                .time_count = choose_times(self->attempt.until,
                                           self->asked.equation->background->mass, self->times)};
  KT_TRY(kt_plan_tail(&self->problem, &self->attempt, false, &pair->result.plan));
  KT_TRY(kt_plan_tail(&self->problem, &self->attempt, true, &pair->check.plan));
  KT_TRY(kt_jobs_add_pass(jobs, &pair->result));
  return kt_jobs_add_pass(jobs, &pair->check);
}

static void complain(kt_search *self, size_t set, kt_verdict verdict) {
  self->open[set] = true;
  self->complaints.noise |= verdict == KT_VERDICT_NOISE;
  self->complaints.unresolved |= verdict == KT_VERDICT_UNRESOLVED;
  self->too_short[set] |= verdict == KT_VERDICT_RINGING || verdict == KT_VERDICT_DRIFTING;
  self->complaints.too_short |= self->too_short[set];
}

/* A slower term that would take over beyond the reach of the precision is left to the message. */
static void await_slower_term(kt_search *self, size_t set, double takeover) {
  if (self->attempt.until >= kt_plan_tail_reach(&self->asked))
    return;
  complain(self, set, KT_VERDICT_DRIFTING);
  self->complaints.takeover = fmax(self->complaints.takeover, takeover);
}

/* What falls with the errors is no tail. If it still does so after a stride, the tail is fainter
 * than a double could tell from the field, and a costly search for it ends. */
static bool is_too_faint(const kt_search *self, double last_size, double size) {
  return size < pow(10, -KT_STRIDE) * last_size && self->attempt.direction == 0 &&
         !kt_plan_is_cheap(&self->problem, &self->pair.check.plan);
}

/* The evolution has damped the ordinary tail, which is not measured. None is slower than that of
 * data that reach scri in the lowest mode. */
static void note_other_branch(const kt_search *self, size_t radius, kt_tail *tail) {
  const kt_equation *equation = self->asked.equation;
  int l = kt_lowest_l(equation->s, equation->m),
      slowest = self->radii[radius] < 1 ? 2 * l + 2 : l + 1 - equation->s;
  if (self->asked.branch == KT_BRANCH_COROTATING && tail->verdict == KT_VERDICT_SETTLED &&
      tail->exponent > (1 + self->asked.demands.sums_modes) * slowest + KT_DISTINCT)
    kt_format(tail->message, KT_MESSAGE_SIZE,
              "this is the part that turns with the horizon; the ordinary tail at zero frequency "
              "may fall more slowly, and evolve gives their sum");
}

static kt_status judge(kt_search *self, const kt_evidence *evidence, size_t set, size_t index) {
  const kt_outputs *outputs = &self->outputs;
  const kt_pass *pass = &self->pair.result;
  size_t radius = index % outputs->radius_count,
         place = set * outputs->l_count * outputs->radius_count + index;
  int l = outputs->l[index / outputs->radius_count],
      mode = !self->asked.demands.sums_modes ? kt_range_mode(&pass->plan.modes, l) : l;
  double mass = self->asked.equation->background->mass, unit = pow(mass, self->problem.derivative),
         last_size = self->sizes[place];
  kt_tail *kept = &self->tails[place], tail;
  KT_TRY(kt_evidence_judge(evidence, radius, mode, &tail));
  tail.settling_time += kt_problem_epoch(&self->problem);
  tail.amplitude /= unit;
  tail.amplitude_uncertainty /= unit;
  note_other_branch(self, radius, &tail);
  self->sizes[place] =
      cabs(pass->meter->read(pass, pass->time_count - 1, evidence->set, radius, mode).value);
  /* The limit may be clear before the index itself has arrived. A longer run confirms it. */
  if (tail.verdict == KT_VERDICT_SETTLED && isnan(tail.settling_time) &&
      kept->verdict != KT_VERDICT_SETTLED)
    complain(self, set, KT_VERDICT_DRIFTING);
  /* Going on for another mode's sake may take this one into noise, which does not unsettle it. */
  if (kept->verdict != KT_VERDICT_SETTLED || tail.verdict > KT_VERDICT_NOISE)
    *kept = tail;
  if (kept->verdict == KT_VERDICT_SETTLED ||
      kt_pair_is_zero(&self->pair, evidence->set, radius, mode))
    return KT_OK;
  if (kept->verdict == KT_VERDICT_UNRESOLVED && is_too_faint(self, last_size, self->sizes[place]))
    KT_WITHHOLD(kept, KT_VERDICT_UNRESOLVED,
                "the late signal falls with each refinement: the tail is too faint, as that of a "
                "packet whose phases cancel; lower its frequency or its width");
  else if (kept->verdict == KT_VERDICT_DRIFTING && kept->takeover > 0 &&
           kept->uncertainty < KT_SHARP)
    await_slower_term(self, set, kept->takeover / mass);
  else
    complain(self, set, kept->verdict);
  return KT_OK;
}

kt_status kt_search_compare(kt_search *self) {
  int attempt = ++self->attempts;
  const kt_outputs *outputs = &self->outputs;
  size_t per_set = outputs->l_count * outputs->radius_count;
  self->complaints = (kt_tail_complaints){0};
  if (!self->fits) {
    self->channels = !self->asked.demands.sums_modes ? (size_t)self->pair.result.plan.modes.reported
                                                     : KT_QUANTITIES;
    KT_TRY(KT_NEW(self->fits, self->asked.sets * self->problem.radius_count * self->channels));
  }
  for (size_t set = 0, evolved = 0; set < self->asked.sets; set++) {
    if (!self->open[set])
      continue;
    self->open[set] = self->too_short[set] = false;
    kt_evidence evidence = {&self->pair, attempt, evolved, self->channels,
                            self->fits + set * self->problem.radius_count * self->channels};
    for (size_t i = 0; i < per_set; i++)
      KT_TRY(judge(self, &evidence, set, i));
    evolved++;
  }
  return KT_OK;
}

/* A run that is only longer helps no set that was long enough. */
void kt_search_refine(kt_search *self) {
  kt_tail_attempt last = self->attempt, *next = &self->attempt;
  self->over = self->attempts >= MOST_ATTEMPTS ||
               !kt_plan_next_tail(&self->problem, self->free_until, self->complaints, next);
  if (next->until > last.until && next->precision == last.precision && next->digits == last.digits)
    memcpy(self->open, self->too_short, sizeof self->open);
}

/* Nothing shows yet when the term will take over, so it is looked for a little past a stride. */
void kt_search_reopen(kt_search *self, const bool sets[KT_MOST_SETS]) {
  static const double UNSEEN = 30;
  self->complaints = (kt_tail_complaints){0};
  for (size_t set = 0; set < self->asked.sets; set++) {
    self->open[set] = self->too_short[set] = false;
    if (sets[set])
      await_slower_term(self, set, UNSEEN * self->attempt.until);
  }
  kt_search_refine(self);
}
