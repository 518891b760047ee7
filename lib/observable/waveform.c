/* The modes of the field at given times and radii. */
#include "observable/harmonics.h"
#include "observable/modes.h"
#include "verify/report.h"

typedef struct {
  kt_convergence convergence;
  int usual_l[KT_MAX_MODES];
} waveform;

static kt_status open_state(void *state, const kt_request *request) {
  waveform *self = state;
  kt_convergence *own = &self->convergence;
  KT_TRY(kt_convergence_open(
      own, request, request->options.strain ? &kt_strain_meter : &kt_mode_meter, request->outputs));
  return request->outputs.l_count > 0
             ? KT_OK
             : kt_choose_usual_modes(&own->problem, self->usual_l, &own->outputs);
}

static void add_modes(const kt_convergence *self, const kt_pair *pair, size_t time,
                      kt_result *table) {
  const kt_outputs *outputs = &self->outputs;
  for (size_t radius = 0; radius < outputs->radius_count; radius++)
    for (const int *l = outputs->l; l < outputs->l + outputs->l_count; l++)
      kt_add_mode(pair, time, radius, *l, kt_mode_error(self, pair, time, radius, *l), table);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, "error", NULL};
  const kt_convergence *self = state;
  return kt_report_times(
      self,
      (kt_rows){columns, self->outputs.radius_count * self->outputs.l_count, false, add_modes},
      table);
}

static const kt_observable observable = {
    .call = KT_CALL_EVOLVE,
    .feature.name = "a waveform",
    .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES | KT_TAKES_RADII | KT_TAKES_DERIVATIVE |
             KT_TAKES_STRAIN | KT_TAKES_EACH_M,
    .tolerance = 1e-8,
    .size = sizeof(waveform),
    .instead = {.observable = &kt_orbit_wave_observable, .trait = KT_TRAIT_ETERNAL},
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
