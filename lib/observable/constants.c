/* The call that reports the constants of Newman and Penrose, and of Aretakis. */
#include "flux/constants.h"
#include "support/environment.h"
#include "verify/convergence.h"

static const double TOLERANCE = 1e-12;

static void add_row(const kt_waveform *waveform, const kt_pair *pair, size_t time, size_t radius,
                    int l, kt_result *table) {
  const kt_pass *pass = &pair->result;
  const kt_mode_sample *sample =
      kt_pass_mode(pass, time, 0, radius, kt_range_mode(&pass->plan.modes, l));
  bool on_horizon = pass->problem->radii[radius] < KT_SCRI;
  double re[KT_LIMBS], im[KT_LIMBS];
  kt_rows_scale(pass->problem->equation->background, kt_constant_dimension(on_horizon, l),
                sample->re, re);
  kt_rows_scale(pass->problem->equation->background, kt_constant_dimension(on_horizon, l),
                sample->im, im);
  kt_result_add_row(table, (double[]){pass->times[time], NAN, l, re[0], im[0],
                                      kt_waveform_error(waveform, pair, time, radius, l)});
  kt_result_label(table, 1, on_horizon ? "aretakis" : "newman-penrose");
  kt_result_widen_row_by_limbs(table, re, im);
}

static kt_status tabulate(const kt_waveform *waveform, kt_result **table) {
  static const char *const columns[] = {"T", "constant", "l", "re", "im", "error", NULL};
  const kt_outputs *outputs = &waveform->outputs;
  size_t per_time = outputs->radius_count * outputs->l_count;
  KT_TRY(kt_result_create(columns, waveform->time_count * per_time, true, table));
  KT_TRY(kt_waveform_keep_digits(waveform, waveform->time_count * per_time, *table));
  for (const kt_verified_window *each = waveform->windows;
       each < waveform->windows + waveform->window_count; each++)
    for (size_t i = 0; i < each->pair.result.time_count * per_time; i++)
      add_row(waveform, &each->pair, i / per_time, i % per_time / outputs->l_count,
              outputs->l[i % outputs->l_count], *table);
  return KT_OK;
}

static kt_status measure(kt_run *run, const double *times, size_t time_count, kt_waveform *waveform,
                         kt_result **table) {
  kt_problem *problem = &waveform->problem;
  KT_CHECK_INT("l", problem->l, 0, KT_MAX_CONSTANT_L);
  problem->constants = true;
  problem->derivative = problem->l;
  /* A constant is often zero. */
  problem->floor = waveform->tolerance * problem->profile.size;
  waveform->times = times;
  waveform->time_count = time_count;
  KT_TRY(kt_waveform_converge(run, waveform));
  KT_TRY(tabulate(waveform, table));
  return kt_waveform_finish(run, waveform, *table);
}

kt_status kt_run_constants(kt_run *run, const double *times, size_t time_count, const int *l,
                           size_t l_count, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_times(run, times, time_count));
  const double radii[] = {KT_SCRI, kt_run_horizon(run)};
  kt_outputs outputs = {radii, 1 + kt_has_aretakis_constant(run->background, run->equation.m), l,
                        l_count};
  KT_TRY(kt_run_begin(run, KT_CALL_CONSTANTS, outputs));
  int lowest = kt_run_lowest_l(run);
  if (l_count == 0)
    outputs = (kt_outputs){radii, outputs.radius_count, &lowest, 1};
  kt_waveform *waveform = NULL;
  kt_result *table = NULL;
  kt_status status = kt_waveform_create(run, KT_OBSERVE_MODES, outputs, TOLERANCE, &waveform);
  KT_THEN(status, measure(run, times, time_count, waveform, &table));
  kt_waveform_free(waveform);
  return kt_run_end(run, table, status, result);
}
