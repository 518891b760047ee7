#include "run/converge.h"

#include "plan/waveform.h"
#include "run/batch.h"

#include <math.h>

enum { MOST_ROUNDS = 7 };

/* The finer of two resolutions is reported, and is normally far better than their difference. The
 * factor covers one that is barely better, with an error of the same sign. */
static double relative(double difference, double size) {
  return difference == 0 ? 0 : 2 * fabs(difference) / size;
}

/* The local size is that of the oscillation, not of the instant, so that a zero crossing asks for
 * nothing impossible. While the burst is on the grid it is the mode's largest value on the slice.
 */
double kt_converged_mode_error(const kt_converged *converged, size_t time, size_t radius,
                               int mode) {
  if (!converged->check.record)
    return NAN;
  const kt_mode_sample *a = kt_pass_mode(&converged->result, time, 0, radius, mode),
                       *b = kt_pass_mode(&converged->check, time, 0, radius, mode);
  double re = 0, im = 0;
  for (int i = 0; i < KT_LIMBS; i++) {
    re += a->re[i] - b->re[i];
    im += a->im[i] - b->im[i];
  }
  double size = fmax(cabs(kt_sample_value(a)), cabs(kt_sample_rate(a)));
  return relative(hypot(re, im), fmax(size, a->slice_size));
}

/* Densities and fluxes are measured against the largest energy density or flux that is reported. */
static double density_error(const kt_converged *converged, double mass) {
  const kt_density_sample *a = converged->result.record->rows.densities,
                          *b = converged->check.record->rows.densities;
  size_t count = converged->time_count * converged->problem.radius_count;
  double error = 0, size = 0;
  for (size_t i = 0; i < count; i++)
    size = fmax(size, fmax(fabs(a[i].density[KT_ENERGY]), mass * fabs(a[i].flux[KT_ENERGY])));
  for (size_t i = 0; i < count; i++)
    for (int q = 0; q < KT_QUANTITIES; q++) {
      double unit = q == KT_ANGMOM ? size * mass : size;
      error = fmax(error, relative(a[i].density[q] - b[i].density[q], unit));
      error = fmax(error, relative(a[i].flux[q] - b[i].flux[q], unit / mass));
    }
  return error;
}

static double balance_error(const kt_converged *converged, double mass) {
  const kt_account *first = kt_pass_account(&converged->result, 0, KT_ENERGY);
  double error = 0, energy = fabs(first->held + first->through_horizon + first->through_scri);
  for (size_t time = 0; time < converged->time_count; time++)
    for (int q = 0; q < KT_QUANTITIES; q++) {
      const kt_account *a = kt_pass_account(&converged->result, time, q),
                       *b = kt_pass_account(&converged->check, time, q);
      double apart = fmax(fmax(fabs(a->held - b->held), fabs(a->through_scri - b->through_scri)),
                          fabs(a->through_horizon - b->through_horizon));
      error =
          fmax(fmax(error, fabs(a->delta)), relative(apart, energy * (q == KT_ANGMOM ? mass : 1)));
    }
  return error;
}

static double error_of(const kt_converged *converged, double mass) {
  const kt_problem *problem = &converged->problem;
  const kt_mode_range *modes = &converged->result.plan.modes;
  if (problem->observed != KT_OBSERVE_MODES)
    return problem->observed == KT_OBSERVE_BALANCE ? balance_error(converged, mass)
                                                   : density_error(converged, mass);
  double error = 0;
  for (size_t time = 0; time < converged->time_count; time++)
    for (size_t radius = 0; radius < problem->radius_count; radius++)
      for (int mode = KT_MAX(kt_range_mode(modes, converged->lowest_checked), 0);
           mode < modes->reported; mode++)
        error = fmax(error, kt_converged_mode_error(converged, time, radius, mode));
  return error;
}

kt_status kt_converge(kt_run *run, double default_tolerance, bool always_check, kt_converged *out) {
  const kt_problem *problem = &out->problem;
  double mass = run->background->mass;
  out->tolerance = run->options.tolerance != 0 ? run->options.tolerance : default_tolerance;
  out->error = NAN;
  out->result = out->check = (kt_pass){.problem = problem,
                                       .times = out->times,
                                       .time_count = out->time_count,
                                       .slicing = {run->options.slices, 0, out->time_count}};
  kt_pass *passes[] = {&out->result, &out->check};
  if (run->method == KT_METHOD_FD) {
    KT_TRY(kt_plan_uniform(problem, false, &out->result.plan));
    KT_TRY(kt_plan_uniform(problem, true, &out->check.plan));
    return kt_batch_run(run, passes, always_check ? 2 : 1, 1);
  }
  kt_aim aim = {true, 1 - log10(out->tolerance),
                problem->observed == KT_OBSERVE_BALANCE ? 0 : out->times[0] / mass,
                out->times[out->time_count - 1] / mass, 0};
  kt_precision precision = kt_plan_waveform_precision(problem, &aim);
  for (int round = 0, stalls = 0; round < MOST_ROUNDS; round++) {
    double previous = out->error;
    KT_TRY(kt_plan_waveform(problem, aim, round, precision, true, &out->check.plan));
    KT_TRY(kt_plan_waveform(problem, aim, round + 1, precision, false, &out->result.plan));
    KT_TRY(kt_batch_run(run, passes, 2, 0.5));
    out->error = error_of(out, mass);
    if (out->error <= out->tolerance || round == MOST_ROUNDS - 1)
      break;
    /* If more resolution does not help, the limit is rounding, the data or the caller's options. */
    bool stalled = out->error > 0.5 * previous;
    if (stalled && ++stalls == 2)
      break;
    if (stalled && !problem->fixed.precision && precision < KT_PRECISION_QD)
      precision++;
  }
  return KT_OK;
}

kt_status kt_converged_finish(const kt_run *run, const kt_converged *converged, kt_result *table) {
  const kt_pass *pass = &converged->result;
  kt_run_describe(run, run->data, &pass->record->settings, table);
  if (pass->slicing.radii) {
    kt_result *slices;
    KT_TRY(kt_rows_open_slices(table, pass->record->slice_count, &slices));
    kt_rows_add_slices(pass, slices);
  }
  if (run->method == KT_METHOD_FD)
    return KT_OK;
  char estimate[32];
  kt_format(estimate, sizeof estimate, "%.2g", converged->error);
  kt_result_add_number(table, "tolerance", converged->tolerance);
  kt_result_add_text(table, "error_estimate", estimate);
  if (converged->error <= converged->tolerance)
    return KT_OK;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %s, exceeds the tolerance %s in precision %s; leave more "
                 "options to the library, "
                 "use smoother data, or ask for fewer modes, earlier times or a wider tolerance",
                 estimate, KT_NUMBER(converged->tolerance),
                 kt_precision_name(pass->plan.precision));
}
