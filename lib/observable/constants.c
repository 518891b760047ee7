/* The constants of Newman and Penrose, and of Aretakis. */
#include "flux/constants.h"
#include "evolution/recorder.h"
#include "observable/modes.h"
#include "run/run.h"
#include "verify/report.h"

typedef struct {
  kt_convergence convergence;
  kt_meter meter; /* They are kept and compared as modes are. */
} constants;

static kt_status record(const kt_recorder *self, size_t time) {
  const kt_pass *pass = self->pass;
  const kt_problem *problem = pass->problem;
  for (size_t r = 0; r < problem->radius_count; r++)
    for (int l = problem->lowest_l; l <= problem->l; l += pass->plan.modes.l_step) {
      cbig constant;
      KT_TRY(kt_state_constant(self->stepper->op, self->stepper->layout,
                               problem->radii[r] < KT_SCRI, l, &constant));
      kt_mode_sample *out = kt_pass_mode(pass, time, 0, r, kt_range_mode(&pass->plan.modes, l));
      kt_big_to_limbs(constant.re, out->re, KT_LIMBS);
      kt_big_to_limbs(constant.im, out->im, KT_LIMBS);
    }
  return KT_OK;
}

static kt_status open_state(void *state, const kt_request *request) {
  constants *self = state;
  kt_problem *problem = &self->convergence.problem;
  self->meter = kt_mode_meter;
  self->meter.demands = (kt_demands){.scri_order = 1};
  self->meter.traced = false;
  self->meter.record = record;
  KT_TRY(kt_convergence_open(state, request, &self->meter, kt_request_outputs(request)));
  KT_CHECK_INT("l", problem->l, 0, KT_MAX_CONSTANT_L);
  problem->derivative = problem->l;
  /* A constant is often zero. */
  self->convergence.floor = problem->floor = request->options.tolerance * problem->profile.size;
  return KT_OK;
}

static void add_rows(const kt_convergence *self, const kt_pair *pair, size_t time,
                     kt_result *table) {
  const kt_pass *pass = &pair->result;
  const kt_outputs *outputs = &self->outputs;
  for (size_t r = 0; r < outputs->radius_count; r++)
    for (const int *l = outputs->l; l < outputs->l + outputs->l_count; l++) {
      bool on_horizon = outputs->radii[r] < KT_SCRI;
      double row[] = {pass->times[time], NAN, *l, 0, 0, kt_mode_error(self, pair, time, r, *l)};
      kt_add_sample(pass, kt_pass_mode(pass, time, 0, r, kt_range_mode(&pass->plan.modes, *l)),
                    kt_constant_dimension(on_horizon, *l), row, 3, table);
      kt_result_label(table, 1, on_horizon ? "aretakis" : "newman-penrose");
    }
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"T", "constant", "l", "re", "im", "error", NULL};
  const kt_convergence *self = state;
  return kt_report_times(
      self, (kt_rows){columns, self->outputs.radius_count * self->outputs.l_count, true, add_rows},
      table);
}

static const kt_observable observable = {
    .call = KT_CALL_CONSTANTS,
    .feature = {KT_CONSTANTS_FEATURE, .scalar_only = true,
                .excludes = {{KT_TRAIT_WORLDLINE,
                              "its forces do not keep them; measure its waveform"}}},
    .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES,
    .tolerance = 1e-12,
    .size = sizeof(constants),
    .open = open_state,
    .tabulate = tabulate,
    .close = kt_convergence_close,
    KT_BY_CONVERGENCE};

kt_status kt_run_constants(kt_run *run, const double *times, size_t time_count, const int *l,
                           size_t l_count, kt_result **result) {
  const double radii[] = {KT_SCRI, kt_run_horizon(run)};
  size_t count = 1 + (run && kt_has_aretakis_constant(run->background, run->equation.m));
  return kt_run_measure(
      run, &observable,
      (kt_request){{radii, count, l, l_count}, .times = times, .time_count = time_count}, result);
}
