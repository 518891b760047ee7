#include "verify/bands.h"

#include "radial/solver.h"
#include "verify/compare.h"

/* A line takes about so long, and its band as long as so many lines. */
static const double SECONDS = 1e-3;
enum { SET_UP_SOLVES = 20 };

/* The lines that share a plan, and still miss their tolerance. */
typedef struct kt_group {
  const kt_bands *owner;
  kt_spectral_line **lines;
  size_t count;
  kt_radial_attempt attempt;
} group;

static kt_status run_job(kt_job *job, const kt_runner *runner, int threads) {
  const group *own = job->work;
  const kt_equation *equation = &own->owner->equation;
  struct {
    cbig omega[KT_MOST_IN_BAND];
    kt_green_values values[KT_MOST_IN_BAND];
  } * each;
  (void)threads;
  KT_TRY(KT_NEW(each, 1));
  for (size_t i = 0; i < own->count; i++)
    each->omega[i] = cbig_real(own->lines[i]->omega);
  kt_band band = {equation,
                  own->lines[0]->l,
                  own->count,
                  each->omega,
                  &own->owner->request->options.fixed,
                  own->attempt,
                  NULL};
  kt_status status = KT_OK;
  for (int is_check = 0; is_check < 2; is_check++) {
    KT_THEN(status, kt_radial_solve(&band, is_check, runner->isa, each->values));
    for (size_t i = 0; i < own->count && status == KT_OK; i++)
      own->lines[i]->latest[is_check] = kt_amplification(
          equation->background, equation->s, equation->m, own->lines[i]->omega, &each->values[i]);
  }
  kt_dealloc(each);
  KT_TRY(status);
  kt_job_pace(job, job->cost);
  return KT_OK;
}

static int by_mode_and_frequency(const void *a, const void *b) {
  const kt_spectral_line *x = *(kt_spectral_line *const *)a, *y = *(kt_spectral_line *const *)b;
  return x->l != y->l ? x->l - y->l : kt_big_compare(x->omega, y->omega);
}

static bool reaches(const group *own, const kt_spectral_line *line) {
  const kt_spectral_line *first = own->lines[0];
  return own->count < KT_MOST_IN_BAND && line->l == first->l &&
         kt_band_reaches(kt_big_double(first->omega), kt_big_double(line->omega));
}

/* The factors are the same for s and -s. */
kt_status kt_bands_open(kt_bands *self, const kt_request *request, kt_spectral_line **lines,
                        size_t count) {
  const kt_equation *asked = request->equation;
  *self = (kt_bands){request, {asked->background, -abs(asked->s), .m = asked->m}, 0, NULL};
  qsort(lines, count, sizeof(kt_spectral_line *), by_mode_and_frequency);
  KT_TRY(KT_NEW(self->groups, count));
  for (size_t i = 0; i < count; i++) {
    if (i == 0 || !reaches(&self->groups[self->count - 1], lines[i]))
      self->groups[self->count++] = (group){
          self, lines + i,
          .attempt = kt_first_radial_attempt(&request->options.fixed, request->options.tolerance)};
    self->groups[self->count - 1].count++;
  }
  return KT_OK;
}

void kt_bands_close(void *state) { kt_dealloc(((kt_bands *)state)->groups); }

kt_status kt_bands_plan(void *state, kt_jobs *jobs) {
  static const kt_job_kind kind = {.run = run_job};
  kt_bands *self = state;
  jobs->unsaved = true;
  for (group *each = self->groups; each < self->groups + self->count; each++)
    if (each->count > 0)
      KT_TRY(kt_jobs_add(jobs, (kt_job){.kind = &kind,
                                        .work = each,
                                        .cost = SECONDS * (double)(each->count + SET_UP_SOLVES),
                                        .advice = {"omega", "ask for fewer frequencies"}}));
  return KT_OK;
}

/* Each line keeps its best attempt. */
kt_status kt_bands_compare(void *state) {
  kt_bands *self = state;
  for (const group *each = self->groups; each < self->groups + self->count; each++)
    for (size_t i = 0; i < each->count; i++) {
      kt_spectral_line *line = each->lines[i];
      big result = line->latest[0];
      double error =
          KT_SAFETY * fabs(kt_big_double(big_div(big_sub(result, line->latest[1]), result)));
      if (each->attempt.number == 1 || error < line->error)
        *line = (kt_spectral_line){line->l, line->omega, result, isnan(error) ? INFINITY : error,
                                   .precision = each->attempt.precision};
    }
  return KT_OK;
}

/* Only those that missed go again. */
kt_status kt_bands_refine(void *state) {
  kt_bands *self = state;
  const kt_options *options = &self->request->options;
  for (group *each = self->groups; each < self->groups + self->count; each++) {
    size_t missed = 0;
    double worst = 0;
    for (size_t i = 0; i < each->count; i++)
      if (!kt_line_meets(each->lines[i], options)) {
        worst = fmax(worst, each->lines[i]->error);
        each->lines[missed++] = each->lines[i];
      }
    each->count = missed > 0 && kt_next_radial_attempt(&options->fixed, worst / options->tolerance,
                                                       &each->attempt)
                      ? missed
                      : 0;
  }
  return KT_OK;
}
