#include "verify/spectrum.h"

#include "number/variant.h"
#include "radial/green.h"
#include "radial/plan.h"
#include "support/environment.h"
#include "support/pool.h"

#include <pthread.h>

/* Covers a result that is barely better than its check. */
static const double SAFETY = 2;

/* Lines that share a plan. */
typedef struct {
  kt_spectral_line **lines;
  size_t count;
} group;

typedef struct {
  kt_run *run;
  double tolerance;
  pthread_t caller;
  pthread_mutex_t lock; /* Of the rest. */
  group waiting;
  size_t all, done;
  int begun;
  kt_status status;
  kt_error error;
} spectrum;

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

static kt_status solve_group(const kt_problem *problem, kt_isa isa, group open,
                             kt_scatter_attempt attempt, bool is_check, big *amplifications) {
  kt_band band = band_of(problem, open);
  kt_plan *plan;
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_green *green = NULL;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status = kt_plan_scatter(problem, &band, attempt, is_check, plan, &op);
  KT_THEN(status, kt_plan_grid(plan, problem->equation->background, &grid));
  KT_THEN(status,
          kt_green_create(op, grid, plan->precision, kt_variant_isa(plan->precision, isa), &green));
  for (size_t i = 0; i < open.count; i++)
    KT_THEN(status, solve_line(problem, plan, op, green, open.lines[i]->omega, &amplifications[i]));
  kt_green_free(green);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_dealloc(plan);
  return status;
}

/* Each line keeps its best attempt. Only those that missed go again. */
static kt_status measure_group(const spectrum *self, group open) {
  const kt_run *run = self->run;
  kt_problem problem = {
      .equation = &(kt_equation){run->background, -abs(run->equation.s), .m = run->equation.m},
      .l = open.lines[0]->l,
      .method = KT_METHOD_ELEMENTS,
      .fixed = run->options.fixed};
  kt_scatter_attempt attempt = kt_plan_first_scatter(&problem, self->tolerance);
  for (double worst = 0;
       open.count > 0 &&
       (worst == 0 || kt_plan_next_scatter(&problem, worst / self->tolerance, &attempt));) {
    big results[KT_MOST_IN_BAND], checks[KT_MOST_IN_BAND];
    KT_TRY(solve_group(&problem, run->options.isa, open, attempt, true, checks));
    KT_TRY(solve_group(&problem, run->options.isa, open, attempt, false, results));
    size_t missed = 0;
    worst = 0;
    for (size_t i = 0; i < open.count; i++) {
      kt_spectral_line *line = open.lines[i];
      double error =
          SAFETY * fabs(kt_big_double(big_div(big_sub(results[i], checks[i]), results[i])));
      if (attempt.number == 1 || error < line->error)
        *line = (kt_spectral_line){line->l, line->omega, results[i],
                                   isnan(error) ? INFINITY : error, attempt.precision};
      if (kt_line_meets(line, self->tolerance, run->options.floor))
        continue;
      open.lines[missed++] = line;
      worst = fmax(worst, line->error);
    }
    open.count = missed;
  }
  return KT_OK;
}

static group take_group(spectrum *self) {
  group next = {self->waiting.lines, 1};
  const kt_spectral_line *first = next.lines[0];
  while (next.count < KT_MIN(self->waiting.count, KT_MOST_IN_BAND) &&
         next.lines[next.count]->l == first->l &&
         kt_band_reaches(kt_big_double(first->omega), kt_big_double(next.lines[next.count]->omega)))
    next.count++;
  self->waiting = (group){next.lines + next.count, self->waiting.count - next.count};
  self->begun++;
  return next;
}

static kt_status report(kt_run *run, int begun, double fraction) {
  run->passes = begun;
  run->fraction = fraction;
  if (run->progress && run->progress(begun, fraction, run->progress_user) != 0)
    return KT_FAIL(KT_STOPPED, "a callback stopped the run when it was %.0f%% done",
                   100 * fraction);
  return KT_OK;
}

static void work(void *context, int task, int thread) {
  (void)task, (void)thread;
  KT_ENTER();
  spectrum *self = context;
  pthread_mutex_lock(&self->lock);
  while (self->status == KT_OK && self->waiting.count > 0) {
    group own = take_group(self);
    int begun = self->begun;
    double fraction = (double)(self->done + own.count) / (double)self->all;
    pthread_mutex_unlock(&self->lock);
    kt_status status = measure_group(self, own);
    if (pthread_equal(pthread_self(), self->caller))
      KT_THEN(status, report(self->run, begun, fraction));
    pthread_mutex_lock(&self->lock);
    self->done += own.count;
    if (status != KT_OK && self->status == KT_OK) {
      self->status = status;
      self->error = kt_latest_error();
    }
  }
  pthread_mutex_unlock(&self->lock);
}

static int by_mode_and_frequency(const void *a, const void *b) {
  const kt_spectral_line *x = *(kt_spectral_line *const *)a, *y = *(kt_spectral_line *const *)b;
  return x->l != y->l ? x->l - y->l : kt_big_compare(x->omega, y->omega);
}

kt_status kt_spectrum_measure(kt_run *run, double tolerance, kt_spectral_line **lines,
                              size_t count) {
  qsort(lines, count, sizeof(kt_spectral_line *), by_mode_and_frequency);
  int threads = (int)KT_MAX(KT_MIN((size_t)run->options.threads, count), 1);
  kt_pool *pool;
  KT_TRY(kt_pool_create(threads, run->options.may_have_fewer, &pool));
  spectrum self = {.run = run,
                   .tolerance = tolerance,
                   .caller = pthread_self(),
                   .waiting = {lines, count},
                   .all = count};
  pthread_mutex_init(&self.lock, NULL);
  kt_pool_run(pool, threads, work, &self);
  pthread_mutex_destroy(&self.lock);
  kt_pool_free(pool);
  run->passes = self.begun;
  return self.status == KT_OK ? KT_OK : kt_restore_error(&self.error, self.status);
}
