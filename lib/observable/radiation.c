#include "observable/radiation.h"

#include "evolution/recorder.h"
#include "verify/report.h"

static size_t row_bytes(const kt_pass *pass) {
  (void)pass;
  return KT_QUANTITIES * sizeof(kt_budget);
}

static kt_status attach(kt_recorder *self) {
  return kt_flux_create(self->stepper, self->stepper->layout, KT_SCRI, &self->flux);
}

static bool is_attached(const kt_recorder *self) { return self->flux && !self->balance; }

static kt_status record(const kt_recorder *self, size_t time) {
  for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++)
    KT_TRY(kt_flux_integral(self->flux, q, &kt_pass_budget(self->pass, time, q)->through_scri));
  return KT_OK;
}

/* Until the burst is over, little or nothing may have arrived. */
static void raise_norm(kt_error_norm *norm, const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  size_t last = pass->time_count - 1;
  double mass = problem->equation->background->mass,
         size = kt_pass_budget(pass, last, KT_ENERGY)->through_scri;
  norm->size = pass->times[last] / mass < pass->plan.target.burst
                   ? fmax(size, KT_UNREACHED * pow(problem->profile.size, 2) *
                                    pow(mass, -2 * problem->equation->s - 1))
                   : size;
}

double kt_budget_noise(const kt_pair *pair) {
  const kt_problem *problem = pair->result.problem;
  double size = problem->profile.size;
  return size > 0 ? kt_pair_noise(pair, kt_problem_excited(problem).l_max, KT_SCRI, 0) / size : 0;
}

static kt_miss compare(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  kt_miss worst = {.l = -1, .R = NAN};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    double unit =
               norm->size * (q == KT_ANGMOM ? pair->result.problem->equation->background->mass : 1),
           apart = kt_pass_budget(&pair->result, time, q)->through_scri -
                   kt_pass_budget(&pair->check, time, q)->through_scri;
    kt_keep_worse(&worst, kt_miss_of(norm, apart, unit, kt_budget_noise(pair) * unit));
  }
  return worst;
}

static const kt_meter meter = {.rows = KT_ROWS_BUDGETS,
                               .demands = {.sums_modes = true, .integrates = true},
                               .row_bytes = row_bytes,
                               .attach = attach,
                               .is_attached = is_attached,
                               .record = record,
                               .raise_norm = raise_norm,
                               .compare = compare};

/* The integrals in time come from derivatives in R at scri. */
static kt_status open_state(void *state, const kt_request *request) {
  kt_convergence *self = state;
  KT_TRY(kt_check_radiation(request->equation->s, KT_SCRI));
  KT_TRY(kt_convergence_open(self, request, &meter, request->outputs));
  self->problem.demands.scri_order = -request->equation->s;
  return KT_OK;
}

static void add_row(const kt_convergence *self, const kt_pair *pair, size_t time,
                    kt_result *table) {
  const kt_pass *pass = &pair->result;
  (void)self;
  kt_result_add_row(table, (double[]){pass->times[time],
                                      kt_pass_budget(pass, time, KT_ENERGY)->through_scri,
                                      kt_pass_budget(pass, time, KT_ANGMOM)->through_scri});
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"T", "energy_scri", "angmom_scri", NULL};
  const kt_convergence *self = state;
  kt_status status = kt_report_times(self, (kt_rows){columns, 1, false, add_row}, table);
  if (*table && self->windows[0].pair.check.record)
    kt_result_add_number(*table, "energy_scale", self->norm.size);
  return status;
}

const kt_observable kt_radiation_observable = {.call = KT_CALL_BALANCE,
                                               .feature.name = "a balance",
                                               .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES,
                                               .tolerance = 1e-12,
                                               .size = sizeof(kt_convergence),
                                               .open = open_state,
                                               .tabulate = tabulate,
                                               .close = kt_convergence_close,
                                               KT_BY_CONVERGENCE};
