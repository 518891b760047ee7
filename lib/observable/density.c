/* The densities of energy and angular momentum, and their fluxes, at given times and radii. */
#include "evolution/recorder.h"
#include "plan/scales.h"
#include "plan/source.h"
#include "verify/report.h"

static size_t row_bytes(const kt_pass *pass) {
  return pass->problem->radius_count * sizeof(kt_density_sample);
}

static kt_status record(const kt_recorder *self, size_t time) {
  const kt_stepper *stepper = self->stepper;
  const kt_problem *problem = self->pass->problem;
  for (size_t r = 0; r < problem->radius_count; r++)
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
      kt_density_sample *out = kt_pass_density(self->pass, time, r);
      KT_TRY(kt_operator_density(stepper->op, stepper->layout, q, problem->radii[r],
                                 &out->density[q]));
      KT_TRY(kt_operator_flux(stepper->op, stepper->layout, q, problem->radii[r], &out->flux[q]));
    }
  return KT_OK;
}

/* The largest energy density or flux, or what the data will bring. */
static void raise_norm(kt_error_norm *norm, const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  double mass = problem->equation->background->mass, size = norm->size;
  for (size_t i = 0; i < pass->time_count * problem->radius_count; i++) {
    const kt_density_sample *at = &pass->record->rows.densities[i];
    size = fmax(size, fmax(fabs(at->density[KT_ENERGY]), mass * fabs(at->flux[KT_ENERGY])));
  }
  bool in_burst = pass->times[0] / mass < kt_plan_burst_end(problem, &pass->plan.target);
  norm->size = in_burst ? fmax(size, KT_UNREACHED * pow(problem->profile.size, 2) / mass) : size;
}

/* An error of the field enters once, times the field. */
static double noise_of(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  double mass = problem->equation->background->mass, field = sqrt(norm->size * mass);
  return field > 0 ? kt_pair_noise(pair, kt_scale_live_l(problem), KT_SCRI,
                                   pair->result.times[time] / mass) /
                         field
                   : 0;
}

static kt_miss compare(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  double mass = problem->equation->background->mass, noise = noise_of(pair, norm, time);
  kt_miss worst = {.error = -1};
  for (size_t r = 0; r < problem->radius_count; r++) {
    const kt_density_sample *a = kt_pass_density(&pair->result, time, r),
                            *b = kt_pass_density(&pair->check, time, r);
    for (int q = 0; q < KT_QUANTITIES; q++) {
      double unit = norm->size * (q == KT_ANGMOM ? mass : 1);
      kt_miss own = kt_miss_of(norm, a->density[q] - b->density[q], unit, noise * unit);
      kt_keep_worse(&own,
                    kt_miss_of(norm, a->flux[q] - b->flux[q], unit / mass, noise * unit / mass));
      own.R = problem->radii[r];
      kt_keep_worse(&worst, own);
    }
  }
  return worst;
}

static const kt_meter meter = {.rows = KT_ROWS_DENSITIES,
                               .demands.sums_modes = true,
                               .row_bytes = row_bytes,
                               .record = record,
                               .raise_norm = raise_norm,
                               .compare = compare};

static kt_status open_state(void *state, const kt_request *request) {
  return kt_convergence_open(state, request, &meter, request->outputs);
}

static void add_rows(const kt_convergence *self, const kt_pair *pair, size_t time,
                     kt_result *table) {
  const kt_pass *pass = &pair->result;
  for (size_t radius = 0; radius < self->problem.radius_count; radius++) {
    const kt_density_sample *at = kt_pass_density(pass, time, radius);
    kt_result_add_row(table, (double[]){pass->times[time], self->problem.radii[radius],
                                        at->density[KT_ENERGY], at->density[KT_ANGMOM],
                                        at->flux[KT_ENERGY], at->flux[KT_ANGMOM]});
  }
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {
      "T", "R", "energy_density", "angmom_density", "energy_flux", "angmom_flux", NULL};
  const kt_convergence *self = state;
  return kt_report_times(self, (kt_rows){columns, self->outputs.radius_count, false, add_rows},
                         table);
}

static const kt_observable observable = {
    .call = KT_CALL_DENSITY,
    .feature =
        {"densities", .scalar_only = true,
         .excludes =
             {{KT_TRAIT_WORLDLINE,
               "their sum over l does not converge near it; measure its waveform or its balance"}}},
    .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES | KT_TAKES_RADII,
    .tolerance = 1e-8,
    .size = sizeof(kt_convergence),
    .open = open_state,
    .tabulate = tabulate,
    .close = kt_convergence_close,
    KT_BY_CONVERGENCE};

kt_status kt_run_density(kt_run *run, const double *times, size_t time_count, const double *radii,
                         size_t radius_count, kt_result **result) {
  return kt_run_measure(
      run, &observable,
      (kt_request){{radii, .radius_count = radius_count}, .times = times, .time_count = time_count},
      result);
}
