#include "verify/bands.h"

#include "number/variant.h"
#include "radial/green.h"
#include "verify/compare.h"

/* The lines that share a plan, and still miss their tolerance. */
typedef struct kt_group {
  const kt_bands *owner;
  kt_spectral_line **lines;
  size_t count;
  kt_scatter_attempt attempt;
} group;

static kt_problem problem_of(const group *own) {
  return (kt_problem){.equation = &own->owner->equation,
                      .l = own->lines[0]->l,
                      .method = KT_METHOD_ELEMENTS,
                      .fixed = own->owner->request->options.fixed};
}

static kt_band band_of(const kt_problem *problem, group open) {
  big limit = kt_superradiant_limit(problem->equation->background, problem->equation->m);
  kt_band band = {.count = open.count, .nearest = INFINITY};
  for (size_t i = 0; i < open.count; i++) {
    band.omega[i] = kt_big_double(open.lines[i]->omega);
    band.nearest = fmin(band.nearest, fabs(kt_big_double(big_sub(open.lines[i]->omega, limit))));
  }
  return band;
}

static kt_status solve_line(const kt_problem *problem, const kt_plan *plan, const kt_operator *op,
                            kt_green *green, big omega, big *amplification) {
  /* The factor goes as omega to the power 2 l + 2, so it magnifies an error of the eigenvalue. */
  enum { EIGENVALUE_DIGITS = 6 };
  cbig eigenvalue;
  kt_green_values values;
  KT_TRY(kt_operator_eigenvalue(op, plan->target.digits + EIGENVALUE_DIGITS, omega, problem->l,
                                &eigenvalue));
  *amplification = kt_green_solve(green, omega, eigenvalue,
                                  kt_plan_kink(problem, plan, kt_big_double(omega)), &values)
                       ? kt_amplification(problem->equation->background, problem->equation->s,
                                          problem->equation->m, omega, &values)
                       : kt_big(NAN);
  return KT_OK;
}

static kt_status solve_group(const kt_problem *problem, kt_isa isa, group open, bool is_check) {
  kt_band band = band_of(problem, open);
  kt_plan *plan;
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_green *green = NULL;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status = kt_plan_scatter(problem, &band, open.attempt, is_check, plan, &op);
  KT_THEN(status, kt_plan_grid(plan, problem->equation->background, &grid));
  KT_THEN(status,
          kt_green_create(op, grid, plan->precision, kt_variant_isa(plan->precision, isa), &green));
  for (size_t i = 0; i < open.count; i++)
    KT_THEN(status, solve_line(problem, plan, op, green, open.lines[i]->omega,
                               &open.lines[i]->latest[is_check]));
  kt_green_free(green);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_dealloc(plan);
  return status;
}

static kt_status run_job(kt_job *job, const kt_runner *runner, int threads) {
  const group *own = job->work;
  kt_problem problem = problem_of(own);
  (void)threads;
  KT_TRY(solve_group(&problem, runner->isa, *own, true));
  KT_TRY(solve_group(&problem, runner->isa, *own, false));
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
          .attempt = kt_plan_first_scatter(&request->options.fixed, request->options.tolerance)};
    self->groups[self->count - 1].count++;
  }
  return KT_OK;
}

void kt_bands_close(void *state) { kt_dealloc(((kt_bands *)state)->groups); }

kt_status kt_bands_plan(void *state, kt_jobs *jobs) {
  static const kt_job_kind kind = {.run = run_job};
  kt_bands *self = state;
  for (group *each = self->groups; each < self->groups + self->count; each++)
    if (each->count > 0)
      KT_TRY(kt_jobs_add(jobs, (kt_job){.kind = &kind, .work = each, .cost = (double)each->count}));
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
    each->count = missed > 0 && kt_plan_next_scatter(&options->fixed, worst / options->tolerance,
                                                     &each->attempt)
                      ? missed
                      : 0;
  }
  return KT_OK;
}
