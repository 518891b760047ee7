/* The calls that report a resolved evolution as it is: modes, densities and balances. */

#include "support/environment.h"
#include "verify/convergence.h"

#include <math.h>

static const double WAVEFORM_TOLERANCE = 1e-8, BALANCE_TOLERANCE = 1e-12;

#define BUDGET_COLUMNS                                                                             \
  "T", "energy", "energy_horizon", "energy_scri", "delta_energy", "angmom", "angmom_horizon",      \
      "angmom_scri", "delta_angmom"

static void add_modes(const kt_waveform *waveform, const kt_pair *pair, size_t time,
                      kt_result *table) {
  const kt_outputs *outputs = &waveform->outputs;
  for (size_t radius = 0; radius < outputs->radius_count; radius++)
    for (const int *l = outputs->l; l < outputs->l + outputs->l_count; l++)
      kt_rows_add_mode(&pair->result, time, radius, *l,
                       kt_waveform_error(waveform, pair, time, radius, *l), table);
}

static void add_densities(const kt_pass *pass, size_t time, kt_result *table) {
  for (size_t radius = 0; radius < pass->problem->radius_count; radius++) {
    const kt_density_sample *at = kt_pass_density(pass, time, radius);
    kt_result_add_row(table, (double[]){pass->times[time], pass->problem->radii[radius],
                                        at->density[KT_ENERGY], at->density[KT_ANGMOM],
                                        at->flux[KT_ENERGY], at->flux[KT_ANGMOM]});
  }
}

static void add_budgets(const kt_waveform *waveform, const kt_pass *pass, size_t time,
                        kt_result *table) {
  kt_budget E = *kt_pass_budget(pass, time, KT_ENERGY), J = *kt_pass_budget(pass, time, KT_ANGMOM);
  if (kt_problem_is_radiation(pass->problem)) {
    kt_result_add_row(table, (double[]){pass->times[time], E.through_scri, J.through_scri});
    return;
  }
  double work[KT_QUANTITIES] = {0}, unit = waveform->norm.energy;
  for (int q = 0; q < KT_QUANTITIES && pass->problem->drives->action.has_forces; q++)
    work[q] = *kt_pass_work(pass, time, q);
  if (unit > 0) {
    E.delta /= unit;
    J.delta /= unit * pass->problem->equation->background->mass;
  }
  kt_result_add_row(table, (double[]){pass->times[time], E.held, E.through_horizon, E.through_scri,
                                      E.delta, J.held, J.through_horizon, J.through_scri, J.delta,
                                      work[KT_ENERGY], work[KT_ANGMOM]});
}

static kt_status open_table(const kt_waveform *waveform, kt_result **table) {
  static const char *const modes[] = {KT_MODE_COLUMNS, "error", NULL};
  static const char *const densities[] = {
      "T", "R", "energy_density", "angmom_density", "energy_flux", "angmom_flux", NULL};
  static const char *const budgets[] = {BUDGET_COLUMNS, NULL};
  static const char *const driven_budgets[] = {BUDGET_COLUMNS, "energy_work", "angmom_work", NULL};
  static const char *const radiation[] = {"T", "energy_scri", "angmom_scri", NULL};
  const kt_problem *problem = &waveform->problem;
  if (kt_problem_is_radiation(problem))
    return kt_result_create(radiation, waveform->time_count, false, table);
  size_t rows = waveform->time_count * problem->radius_count;
  if (problem->observed != KT_OBSERVE_MODES)
    return problem->observed == KT_OBSERVE_DENSITIES
               ? kt_result_create(densities, rows, false, table)
               : kt_result_create(problem->drives->action.has_forces ? driven_budgets : budgets,
                                  waveform->time_count, false, table);
  rows *= waveform->outputs.l_count;
  KT_TRY(kt_result_create(modes, rows, false, table));
  return kt_waveform_keep_digits(waveform, rows, *table);
}

static kt_status tabulate(const kt_waveform *waveform, kt_result **table) {
  KT_TRY(open_table(waveform, table));
  for (size_t i = 0; i < waveform->window_count; i++) {
    const kt_pair *pair = &waveform->windows[i].pair;
    for (size_t time = 0; time < pair->result.time_count; time++)
      if (waveform->problem.observed == KT_OBSERVE_MODES)
        add_modes(waveform, pair, time, *table);
      else if (waveform->problem.observed == KT_OBSERVE_DENSITIES)
        add_densities(&pair->result, time, *table);
      else
        add_budgets(waveform, &pair->result, time, *table);
  }
  return KT_OK;
}

/* A fixed mode set is reported whole. Otherwise a waveform reaches 2 above the data's l, and has
 * at least the three lowest. */
static kt_status choose_modes(kt_waveform *waveform, int l[KT_MAX_MODES]) {
  kt_problem *problem = &waveform->problem;
  kt_mode_range modes;
  KT_TRY(kt_plan_modes(problem, 0, &modes));
  problem->lowest_l = modes.l_min;
  problem->l = problem->fixed.modes || problem->method == KT_METHOD_FD
                   ? kt_range_l(&modes, modes.count - 1)
                   : KT_MAX(kt_problem_top_l(problem) + 2,
                            modes.l_min + 2 * kt_coupled_spacing(problem->equation->s));
  int count = KT_MIN(kt_range_mode(&modes, problem->l) + 1, KT_MAX_MODES);
  for (int k = 0; k < count; k++)
    l[k] = kt_range_l(&modes, k);
  waveform->outputs.l = l;
  waveform->outputs.l_count = (size_t)count;
  return KT_OK;
}

static kt_status call(kt_run *run, kt_call which, kt_observable observed, const double *times,
                      size_t time_count, kt_outputs outputs, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_times(run, times, time_count));
  KT_TRY(kt_run_begin(run, which, outputs));
  int usual_l[KT_MAX_MODES];
  kt_waveform *waveform = NULL;
  kt_result *table = NULL;
  kt_status status = kt_waveform_create(
      run, observed, outputs,
      observed == KT_OBSERVE_BALANCE ? BALANCE_TOLERANCE : WAVEFORM_TOLERANCE, &waveform);
  if (status == KT_OK) {
    waveform->times = times;
    waveform->time_count = time_count;
  }
  if (observed == KT_OBSERVE_MODES && outputs.l_count == 0)
    KT_THEN(status, choose_modes(waveform, usual_l));
  KT_THEN(status, kt_waveform_converge(run, waveform));
  KT_THEN(status, tabulate(waveform, &table));
  KT_THEN(status, kt_waveform_finish(run, waveform, table));
  if (table)
    kt_drives_describe_radii(&run->drives, outputs.radii, outputs.radius_count, table);
  kt_waveform_free(waveform);
  return kt_run_end(run, table, status, result);
}

kt_status kt_run_evolve(kt_run *run, const double *times, size_t time_count, const double *radii,
                        size_t radius_count, kt_result **result) {
  return call(run, KT_CALL_EVOLVE, KT_OBSERVE_MODES, times, time_count,
              (kt_outputs){.radii = radii, .radius_count = radius_count}, result);
}

kt_status kt_run_evolve_modes(kt_run *run, const double *times, size_t time_count, const int *l,
                              size_t l_count, const double *radii, size_t radius_count,
                              kt_result **result) {
  return call(run, KT_CALL_EVOLVE, KT_OBSERVE_MODES, times, time_count,
              (kt_outputs){radii, radius_count, l, l_count}, result);
}

kt_status kt_run_density(kt_run *run, const double *times, size_t time_count, const double *radii,
                         size_t radius_count, kt_result **result) {
  return call(run, KT_CALL_DENSITY, KT_OBSERVE_DENSITIES, times, time_count,
              (kt_outputs){.radii = radii, .radius_count = radius_count}, result);
}

kt_status kt_run_balance(kt_run *run, const double *times, size_t time_count, kt_result **result) {
  return call(run, KT_CALL_BALANCE, KT_OBSERVE_BALANCE, times, time_count, (kt_outputs){0}, result);
}
