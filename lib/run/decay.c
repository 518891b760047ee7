#include "run/decay.h"

#include <math.h>
#include <string.h>

enum { MOST_ROUNDS = 6, SAMPLES_PER_OCTAVE = 16, MOST_SETS = 64 };

static const double SHORTEST = 1000, FIRST_UNTIL = 1e5, LONGEST = 1e11;

/* What a round tries. */
typedef struct {
  double until; /* In units of M. */
  double digits;
  kt_precision precision;
  int direction; /* 1 once the run was lengthened, -1 once it was shortened. */
} effort;

typedef struct {
  kt_run *run;
  const kt_decay *decay;
  double *radii; /* The caller's, and then the reference. */
  int l;         /* The highest mode that is measured or excited. */
  bool open[MOST_SETS];
  bool wanted[KT_VERDICT_SETTLED]; /* The verdicts of the last round that another might mend. */
  double times[64 * SAMPLES_PER_OCTAVE];
  kt_data *data[MOST_SETS];
  kt_round round;
} search;

double kt_decay_reference_radius(const kt_run *run) {
  /* An extremal horizon has a slower tail of its own. */
  return kt_run_horizon(run) + (kt_background_surface_gravity(run->background) == 0 ? 0.1 : 0);
}

/* Whatever the data, no mode up to l falls faster than T^-(l+2) at scri, where the noise is. At
 * finite R the noise weighs about a digit more for each l. */
static double digits_for(const search *self, double until) {
  return (self->l + 2) * log10(until) + self->l + 10;
}

static kt_precision best_precision(const kt_run *run) {
  return run->options.precision ? run->options.precision : KT_PRECISION_QD;
}

static double longest_clean(const search *self, kt_precision precision) {
  return fmin(pow(10, (-log10(kt_precision_epsilon(precision)) - 9 - self->l) / (self->l + 2)),
              LONGEST);
}

static double first_until(const search *self) {
  const kt_run *run = self->run;
  double mass = run->background->mass,
         gravity = mass * kt_background_surface_gravity(run->background);
  if (self->decay->until != KT_AUTO)
    return self->decay->until / mass;
  /* After this, the field near scri is too steep for a uniform grid. */
  if (run->method == KT_METHOD_FD)
    return fmax(ceil(0.3 * kt_run_cells(run)), 300);
  double until = fmax(fmin(FIRST_UNTIL, longest_clean(self, best_precision(run))), SHORTEST);
  if (gravity > 0)
    until = fmax(until, (run->m != 0 ? 3000 : 200) / gravity);
  for (size_t i = 0; i < self->decay->outputs.radius_count; i++)
    if (self->radii[i] < 1)
      until = fmax(until, 1000 / (1 - self->radii[i]));
  double unit = pow(10, floor(log10(until)));
  return fmin(unit * rint(until / unit), LONGEST);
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

static kt_status run_pair(search *self, effort effort_now) {
  kt_run *run = self->run;
  kt_pass *pass = &self->round.pass;
  *pass =
      (kt_pass){.kind = self->decay->kind,
                .data = self->data,
                .times = self->times,
                .time_count = choose_times(effort_now.until, run->background->mass, self->times),
                .radii = self->radii,
                .radius_count = self->decay->outputs.radius_count + 1,
                .precision = effort_now.precision,
                .wish = {.until = effort_now.until}};
  for (size_t set = 0; set < self->decay->sets; set++)
    if (self->open[set])
      self->data[pass->sets++] = self->decay->data[set];
  /* The main pass goes first, so that options which it must refuse are refused at once. */
  KT_TRY(kt_pass_choose_modes(run, self->l, 2, pass));
  pass->wish.digits = effort_now.digits;
  KT_TRY(kt_pass_run(run, pass, &self->round.result));
  kt_pass check = *pass;
  KT_TRY(kt_pass_choose_modes(run, self->l, 1, &check));
  /* A cutoff that the caller chose must be confirmed too. */
  check.modes += run->options.modes && check.modes <= check.reported + 1 ? 2 / check.l_step : 0;
  check.wish.digits = effort_now.digits - 2;
  check.wish.extra_steps = 2;
  check.checking = true;
  return kt_pass_run(run, &check, &self->round.check);
}

static kt_status judge_round(search *self) {
  const kt_outputs *outputs = &self->decay->outputs;
  size_t per_set = outputs->l_count * outputs->radius_count;
  memset(self->wanted, 0, sizeof self->wanted);
  for (size_t set = 0, evolved = 0; set < self->decay->sets; set++) {
    if (!self->open[set])
      continue;
    self->open[set] = false;
    for (size_t i = 0; i < per_set; i++) {
      int l = outputs->l[i / outputs->radius_count],
          mode = self->decay->kind == KT_RECORD_MODES ? kt_pass_mode(&self->round.pass, l) : l;
      kt_tail *kept = &self->decay->tails[set * per_set + i], tail;
      KT_TRY(kt_round_judge(&self->round, evolved, i % outputs->radius_count, mode, &tail));
      /* Going on for another mode's sake may have drowned this one, which does not unsettle it. */
      bool drowned = tail.verdict <= KT_VERDICT_NOISE;
      if (kept->verdict != KT_VERDICT_SETTLED || !drowned)
        *kept = tail;
      /* The limit may be clear before the index itself has arrived. Seeing it arrive is safer. */
      if (tail.verdict == KT_VERDICT_SETTLED && isnan(tail.settling_time))
        self->open[set] = self->wanted[KT_VERDICT_DRIFTING] = true;
      if (kept->verdict != KT_VERDICT_SETTLED &&
          !kt_round_is_hopeless(&self->round, evolved, i % outputs->radius_count, mode))
        self->open[set] = self->wanted[kept->verdict] = true;
    }
    evolved++;
  }
  return KT_OK;
}

/* False if nothing is left to try. */
static bool try_harder(const search *self, effort *next) {
  const kt_run *run = self->run;
  effort last = *next;
  /* Noise and a poor resolution look much alike. */
  bool drowned = self->wanted[KT_VERDICT_NOISE] || self->wanted[KT_VERDICT_UNRESOLVED],
       free_time = self->decay->until == KT_AUTO;
  if (drowned && !run->options.precision && next->precision < KT_PRECISION_QD) {
    next->precision++;
  } else if (self->wanted[KT_VERDICT_NOISE] && free_time && next->direction <= 0 &&
             next->until >= 2 * SHORTEST) {
    next->until /= 2;
    next->direction = -1;
  }
  if (self->wanted[KT_VERDICT_UNRESOLVED] && next->digits < KT_TAIL_DIGITS + 8 &&
      !run->options.nodes && !run->options.cells)
    next->digits += 4;
  if ((self->wanted[KT_VERDICT_DRIFTING] || self->wanted[KT_VERDICT_RINGING]) && free_time &&
      next->direction >= 0) {
    next->direction = 1;
    /* Near the limit of the precision, a long stride could pass over the stretch that settles. */
    next->until = fmin(
        (next->until < longest_clean(self, best_precision(run)) / 10 || self->l < 6 ? 100 : 4) *
            next->until,
        LONGEST);
    next->precision =
        KT_MAX(next->precision, kt_pass_precision(run, digits_for(self, next->until)));
  }
  return next->until != last.until || next->digits != last.digits ||
         next->precision != last.precision;
}

static kt_status search_until_settled(search *self, bool history, kt_result *table) {
  const kt_decay *decay = self->decay;
  effort now = {.until = first_until(self), .digits = KT_TAIL_DIGITS};
  now.precision = kt_pass_precision(self->run, digits_for(self, now.until));
  for (int round = 1;; round++) {
    KT_TRY(run_pair(self, now));
    KT_TRY(judge_round(self));
    if (self->run->method == KT_METHOD_FD || round == MOST_ROUNDS || !try_harder(self, &now))
      break;
  }
  const kt_pass *pass = &self->round.pass;
  double until = pass->times[pass->time_count - 1];
  if (until >= table->longest) {
    table->setting_count = 0;
    table->longest = until;
    kt_run_describe(self->run, decay->sets == 1 ? decay->data[0] : NULL, self->round.result, table);
    kt_result_add_number(table, "until", until);
  }
  if (!history)
    return KT_OK;
  double quiet = 0;
  for (size_t i = 0; self->run->method == KT_METHOD_ELEMENTS &&
                     i < decay->outputs.l_count * decay->outputs.radius_count;
       i++)
    quiet = fmax(quiet, kt_round_resolved_time(
                            &self->round, i % decay->outputs.radius_count,
                            kt_pass_mode(pass, decay->outputs.l[i / decay->outputs.radius_count])));
  return kt_record_add_history(self->run, pass, self->round.result, decay->outputs, quiet, table);
}

kt_status kt_decay_measure(kt_run *run, const kt_decay *decay, bool history, kt_result *table) {
  if (decay->until != KT_AUTO) {
    double mass = run->background->mass;
    KT_TRY(kt_check_real("until", decay->until, 1e-3 * mass, fmin(KT_MAX_T * mass, 1e308)));
  }
  search self = {.run = run, .decay = decay, .round = {.run = run}};
  for (size_t i = 0; decay->kind == KT_RECORD_MODES && i < decay->outputs.l_count; i++)
    self.l = KT_MAX(self.l, decay->outputs.l[i]);
  for (size_t set = 0; set < decay->sets; set++) {
    self.open[set] = true;
    self.l = KT_MAX(self.l, kt_data_modes_of(decay->data[set]).l_max);
  }
  size_t count = decay->outputs.radius_count;
  KT_TRY(KT_NEW(self.radii, count + 1));
  for (size_t i = 0; i < count; i++)
    self.radii[i] = decay->outputs.radii[i];
  self.radii[count] = kt_decay_reference_radius(run);
  kt_status status = search_until_settled(&self, history, table);
  kt_dealloc(self.radii);
  return status;
}
