#include "observable/radiation.h"

#include "evolution/recorder.h"
#include "verify/report.h"

#include <string.h>

typedef struct {
  kt_convergence convergence;
  double *times; /* That from which the totals count, and the caller's; or NULL. */
} radiation;

static bool counts_late(const kt_pass *pass) {
  return pass->problem->drives->action.counted_from > 0;
}

static double total_of(const kt_pass *pass, size_t time, int quantity) {
  return kt_pass_budget(pass, time, quantity)->through_scri -
         (counts_late(pass) ? kt_pass_budget(pass, 0, quantity)->through_scri : 0);
}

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
  double mass = problem->equation->background->mass, size = total_of(pass, last, KT_ENERGY);
  const kt_action *action = &problem->drives->action;
  norm->size = pass->times[last] / mass < (action->moves ? action->rise : pass->plan.target.burst)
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
           apart = total_of(&pair->result, time, q) - total_of(&pair->check, time, q);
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
  double from = request->drives->action.counted_from * request->equation->background->mass, *times;
  if (from == 0)
    return KT_OK;
  KT_TRY(KT_NEW(times, request->time_count + 1));
  self->times = ((radiation *)state)->times = times;
  times[0] = from;
  memcpy(times + 1, request->times, self->time_count++ * sizeof *times);
  return KT_OK;
}

static void close_state(void *state) {
  kt_convergence_close(state);
  kt_dealloc(((radiation *)state)->times);
}

static void add_row(const kt_convergence *self, const kt_pair *pair, size_t time,
                    kt_result *table) {
  const kt_pass *pass = &pair->result;
  if (time >= counts_late(pass))
    kt_result_add_row(table,
                      (double[]){self->request->caller_times[time - counts_late(pass)],
                                 total_of(pass, time, KT_ENERGY), total_of(pass, time, KT_ANGMOM)});
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"T", "energy_scri", "angmom_scri", NULL};
  const kt_convergence *self = state;
  kt_status status = kt_report_times(self, (kt_rows){columns, 1, false, add_row}, table);
  if (*table && self->windows[0].pair.check.record)
    kt_result_add_number(*table, "energy_scale", self->norm.size);
  if (*table && counts_late(&self->windows[0].pair.result))
    kt_result_add_number(*table, "counted_from", self->times[0] + kt_problem_epoch(&self->problem));
  return status;
}

const kt_observable kt_radiation_observable = {
    .call = KT_CALL_BALANCE,
    .feature = {"a balance",
                .excludes = {{KT_TRAIT_ETERNAL,
                              "it has radiated without end; measure its flux, or switch it on"}}},
    .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES,
    .tolerance = 1e-12,
    .size = sizeof(radiation),
    .open = open_state,
    .tabulate = tabulate,
    .close = close_state,
    KT_BY_CONVERGENCE};
