/* The calls that report a resolved evolution as it is: modes, densities and balances. */
#include "run/converge.h"
#include "support/environment.h"

#include <math.h>

static kt_status tabulate_modes(const kt_converged *converged, kt_result **table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, "error", NULL};
  const kt_pass *pass = &converged->result;
  const kt_mode_range *modes = &pass->plan.modes;
  kt_precision precision = pass->plan.precision;
  size_t rows = pass->time_count * pass->problem->radius_count * (size_t)modes->reported;
  KT_TRY(kt_result_create(columns, rows, false, table));
  if (precision != KT_PRECISION_DOUBLE &&
      (pass->problem->fixed.precision || converged->tolerance < 1e-15)) {
    (*table)->digits = (int)ceil(kt_precision_digits(precision)) + 2;
    KT_TRY(KT_NEW((*table)->wide, rows));
  }
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < pass->problem->radius_count; radius++)
      for (int mode = 0; mode < modes->reported; mode++)
        kt_rows_add_mode(pass, time, radius, kt_range_l(modes, mode),
                         kt_converged_mode_error(converged, time, radius, mode), *table);
  return KT_OK;
}

static kt_status tabulate_densities(const kt_pass *pass, kt_result **table) {
  static const char *const columns[] = {
      "T", "R", "energy_density", "angmom_density", "energy_flux", "angmom_flux", NULL};
  const kt_problem *problem = pass->problem;
  KT_TRY(kt_result_create(columns, pass->time_count * problem->radius_count, false, table));
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < problem->radius_count; radius++) {
      const kt_density_sample *at = kt_pass_density(pass, time, radius);
      kt_result_add_row(*table, (double[]){pass->times[time], problem->radii[radius],
                                           at->density[KT_ENERGY], at->density[KT_ANGMOM],
                                           at->flux[KT_ENERGY], at->flux[KT_ANGMOM]});
    }
  return KT_OK;
}

static kt_status tabulate_balance(const kt_pass *pass, kt_result **table) {
  static const char *const columns[] = {
      "T",      "energy",         "energy_horizon", "energy_scri",  "delta_energy",
      "angmom", "angmom_horizon", "angmom_scri",    "delta_angmom", NULL};
  KT_TRY(kt_result_create(columns, pass->time_count, false, table));
  for (size_t time = 0; time < pass->time_count; time++) {
    const kt_account *E = kt_pass_account(pass, time, KT_ENERGY),
                     *J = kt_pass_account(pass, time, KT_ANGMOM);
    kt_result_add_row(*table,
                      (double[]){pass->times[time], E->held, E->through_horizon, E->through_scri,
                                 E->delta, J->held, J->through_horizon, J->through_scri, J->delta});
  }
  return KT_OK;
}

/* A fixed mode set is reported whole. Otherwise a waveform has the mode above the data's too, and
 * at least the three lowest. */
static kt_status choose_reported(kt_problem *problem) {
  kt_mode_range modes;
  KT_TRY(kt_plan_modes(problem, 0, &modes));
  problem->l = kt_problem_top_l(problem);
  if (problem->observed == KT_OBSERVE_MODES)
    problem->l = problem->fixed.modes || problem->method == KT_METHOD_FD
                     ? kt_range_l(&modes, modes.count - 1)
                     : KT_MAX(problem->l + 2, modes.l_min + 4);
  return KT_OK;
}

static kt_status measure(kt_run *run, kt_converged *converged, kt_result **table) {
  kt_observable observed = converged->problem.observed;
  KT_TRY(choose_reported(&converged->problem));
  KT_TRY(kt_converge(run, observed == KT_OBSERVE_BALANCE ? 1e-12 : 1e-8, false, converged));
  KT_TRY(observed == KT_OBSERVE_MODES       ? tabulate_modes(converged, table)
         : observed == KT_OBSERVE_DENSITIES ? tabulate_densities(&converged->result, table)
                                            : tabulate_balance(&converged->result, table));
  return kt_converged_finish(run, converged, *table);
}

static kt_status call(kt_run *run, kt_call which, kt_observable observed, const double *times,
                      size_t time_count, kt_outputs outputs, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_times(run, times, time_count));
  KT_TRY(kt_run_begin(run, which, outputs));
  kt_converged *converged;
  kt_result *table = NULL;
  kt_status status = KT_NEW(converged, 1);
  if (status == KT_OK) {
    converged->problem = kt_run_problem(run, observed, outputs);
    converged->times = times;
    converged->time_count = time_count;
    status = measure(run, converged, &table);
  }
  kt_dealloc(converged);
  return kt_run_end(run, table, status, result);
}

kt_status kt_run_evolve(kt_run *run, const double *times, size_t time_count, const double *radii,
                        size_t radius_count, kt_result **result) {
  return call(run, KT_CALL_EVOLVE, KT_OBSERVE_MODES, times, time_count,
              (kt_outputs){.radii = radii, .radius_count = radius_count}, result);
}

kt_status kt_run_density(kt_run *run, const double *times, size_t time_count, const double *radii,
                         size_t radius_count, kt_result **result) {
  return call(run, KT_CALL_DENSITY, KT_OBSERVE_DENSITIES, times, time_count,
              (kt_outputs){.radii = radii, .radius_count = radius_count}, result);
}

kt_status kt_run_balance(kt_run *run, const double *times, size_t time_count, kt_result **result) {
  return call(run, KT_CALL_BALANCE, KT_OBSERVE_BALANCE, times, time_count, (kt_outputs){0}, result);
}
