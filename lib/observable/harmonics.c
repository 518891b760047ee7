#include "observable/harmonics.h"

/* No sum in doubles has more. */
static const double MOST_DIGITS = 14;

kt_status kt_harmonics_check(const kt_request *request) {
  const kt_options *options = &request->options;
  const kt_choices *fixed = &options->fixed;
  const char *foreign = options->derivative                      ? "derivative"
                        : fixed->precision > KT_PRECISION_DOUBLE ? "precision"
                        : fixed->modes                           ? "modes"
                        : fixed->nodes                           ? "nodes"
                        : fixed->stages                          ? "stages"
                        : fixed->step != 0                       ? "step"
                        : fixed->per_octave                      ? "steps per octave"
                                                                 : NULL;
  KT_REQUIRE_OF(foreign, !foreign,
                "%s is an option of an evolution, but a steady orbit is a sum of harmonics in "
                "doubles; leave it out, or evolve an orbit that is switched on",
                foreign);
  return KT_OK;
}

double kt_harmonics_first_digits(const kt_request *request) {
  return fmin(KT_MARGIN / 2 - log10(request->options.tolerance), MOST_DIGITS);
}

bool kt_harmonics_refine(const kt_request *request, double error, double *digits) {
  double shortfall = log10(error / request->options.tolerance);
  if (!(shortfall > 0) || *digits >= MOST_DIGITS)
    return false;
  *digits = fmin(*digits + shortfall + KT_MARGIN, MOST_DIGITS);
  return true;
}

static kt_status run_job(kt_job *job, const kt_runner *runner, int threads) {
  kt_harmonics_work *work = job->work;
  (void)runner, (void)threads;
  work->job = job;
  KT_TRY(kt_orbit_sum_run(&work->sum));
  kt_job_pace(job, job->cost);
  return KT_OK;
}

kt_status kt_jobs_add_harmonics(kt_jobs *jobs, kt_harmonics_work *work, double more) {
  static const kt_job_kind kind = {.run = run_job};
  const kt_orbit_sum *sum = &work->sum;
  work->sum.context = work;
  return kt_jobs_add(
      jobs, (kt_job){.kind = &kind,
                     .work = work,
                     .cost = kt_orbit_sum_count(sum) * (kt_orbit_sum_seconds_each(sum) + more),
                     .advice = {"tolerance", "widen the tolerance, or lower e"}});
}

/* The count is a guess, so the job only closes in on its cost. */
kt_status kt_harmonics_pace(kt_harmonics_work *work) {
  enum { BETWEEN_LOOKS = 16 };
  if (work->sum.count % BETWEEN_LOOKS != 1)
    return KT_OK;
  double part = tanh((double)work->sum.count / kt_orbit_sum_count(&work->sum));
  return kt_job_pace(work->job, part * work->job->cost) == 0 ? KT_STOPPED : KT_OK;
}

kt_status kt_harmonics_finish(const kt_request *request, size_t count, double error,
                              kt_result *table) {
  char estimate[32];
  kt_format(estimate, sizeof estimate, "%.2g", error);
  kt_request_describe_equation(request, table);
  kt_drives_describe(request->drives, table);
  kt_result_add_number(table, "horizon", kt_background_horizon(request->equation->background));
  kt_result_add_text(table, "method", "harmonics");
  kt_result_add_text(table, "precision", kt_precision_name(KT_PRECISION_DOUBLE));
  kt_result_add_number(table, "harmonics", (double)count);
  kt_result_add_number(table, "threads", request->runner->threads);
  kt_result_add_number(table, "tolerance", request->options.tolerance);
  kt_result_add_text(table, "error_estimate", estimate);
  if (error <= request->options.tolerance)
    return KT_OK;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %s, exceeds the tolerance %s. The cause is rounding, since "
                 "the harmonics of an orbit are in doubles; widen the tolerance",
                 estimate, KT_NUMBER(request->options.tolerance));
}
