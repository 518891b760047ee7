/* The modes of the field at given times and radii. */
#include "observable/modes.h"
#include "verify/report.h"

typedef struct {
  kt_convergence convergence;
  int usual_l[KT_MAX_MODES];
} waveform;

/* A fixed mode set is reported whole. Otherwise a waveform reaches 2 above the data's l, and has
 * at least the three lowest. */
static kt_status choose_modes(kt_convergence *self, int l[KT_MAX_MODES]) {
  kt_problem *problem = &self->problem;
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
  self->outputs.l = l;
  self->outputs.l_count = (size_t)count;
  return KT_OK;
}

static kt_status open_state(void *state, const kt_request *request) {
  waveform *self = state;
  KT_TRY(kt_convergence_open(state, request, &kt_mode_meter, request->outputs));
  return request->outputs.l_count > 0 ? KT_OK : choose_modes(state, self->usual_l);
}

static void add_modes(const kt_convergence *self, const kt_pair *pair, size_t time,
                      kt_result *table) {
  const kt_outputs *outputs = &self->outputs;
  for (size_t radius = 0; radius < outputs->radius_count; radius++)
    for (const int *l = outputs->l; l < outputs->l + outputs->l_count; l++)
      kt_add_mode(&pair->result, time, radius, *l, kt_mode_error(self, pair, time, radius, *l),
                  table);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, "error", NULL};
  const kt_convergence *self = state;
  return kt_report_times(
      self,
      (kt_rows){columns, self->outputs.radius_count * self->outputs.l_count, false, add_modes},
      table);
}

static const kt_observable observable = {.call = KT_CALL_EVOLVE,
                                         .feature.name = "a waveform",
                                         .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES |
                                                  KT_TAKES_RADII | KT_TAKES_DERIVATIVE,
                                         .tolerance = 1e-8,
                                         .size = sizeof(waveform),
                                         .open = open_state,
                                         .tabulate = tabulate,
                                         .close = kt_convergence_close,
                                         KT_BY_CONVERGENCE};

kt_status kt_run_evolve_modes(kt_run *run, const double *times, size_t time_count, const int *l,
                              size_t l_count, const double *radii, size_t radius_count,
                              kt_result **result) {
  return kt_run_measure(
      run, &observable,
      (kt_request){{radii, radius_count, l, l_count}, .times = times, .time_count = time_count},
      result);
}

kt_status kt_run_evolve(kt_run *run, const double *times, size_t time_count, const double *radii,
                        size_t radius_count, kt_result **result) {
  return kt_run_evolve_modes(run, times, time_count, NULL, 0, radii, radius_count, result);
}
