/* The budgets of energy and angular momentum between the horizon and scri. */
#include "evolution/recorder.h"
#include "observable/radiation.h"
#include "run/run.h"
#include "verify/report.h"

#include <string.h>

/* Of M E: less angular momentum than this is none. */
static const double NONE = 1e-12;

typedef struct {
  kt_convergence convergence;
  double *times; /* The caller's and one more, or NULL. */
} balance;

/* Forces do work. That of a source is a further entry. */
static bool counts_work(const kt_pass *pass) {
  return kt_action_forces(&pass->problem->drives->action);
}
static bool is_driven(const kt_pass *pass) { return pass->problem->drives->action.has_forces; }

static double *work_of(const kt_pass *pass, size_t time, int quantity) {
  return ((kt_balance_sample *)pass->record->rows.bytes)[time].work + quantity;
}

static size_t row_bytes(const kt_pass *pass) {
  return counts_work(pass) ? sizeof(kt_balance_sample) : KT_QUANTITIES * sizeof(kt_budget);
}

static kt_status attach(kt_recorder *self) {
  double horizon = kt_background_horizon(self->pass->problem->equation->background);
  KT_TRY(kt_balance_create(self->stepper, self->stepper->layout, horizon, KT_SCRI, &self->balance));
  return counts_work(self->pass) ? kt_balance_count_work(self->balance) : KT_OK;
}

static bool is_attached(const kt_recorder *self) {
  return self->balance && !self->flux && (self->balance->work != NULL) == counts_work(self->pass);
}

static kt_status record(const kt_recorder *self, size_t time) {
  for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
    kt_budget *out = kt_pass_budget(self->pass, time, q);
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_CURRENT, &out->held));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_INNER, &out->through_horizon));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_OUTER, &out->through_scri));
    KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_DELTA, &out->delta));
    if (counts_work(self->pass)) {
      KT_TRY(kt_balance_value(self->balance, q, KT_BALANCE_WORK, work_of(self->pass, time, q)));
      out->delta = kt_balance_defect(self->balance, q);
    }
  }
  return KT_OK;
}

/* What the forces of data have yet to bring in is already on the slice. They have ended by the last
 * time. The delta is relative to the whole, as without them. */
static kt_budget budget_of(const kt_pass *pass, size_t time, int quantity) {
  kt_budget own = *kt_pass_budget(pass, time, quantity);
  if (!counts_work(pass) || is_driven(pass))
    return own;
  size_t last = pass->time_count - 1;
  double wholes[KT_QUANTITIES];
  for (int q = 0; q < KT_QUANTITIES; q++) {
    const kt_budget *end = kt_pass_budget(pass, last, q);
    wholes[q] = end->held + end->through_horizon + end->through_scri - end->delta;
  }
  double unit =
      wholes[KT_ENERGY] * (quantity == KT_ANGMOM ? pass->problem->equation->background->mass : 1);
  own.held += *work_of(pass, last, quantity) - *work_of(pass, time, quantity);
  own.delta /= fabs(wholes[quantity]) > NONE * fabs(unit) ? wholes[quantity] : unit;
  return own;
}

/* With work, the largest entry, or what is to come. */
static void raise_norm(kt_error_norm *norm, const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  if (!is_driven(pass))
    return;
  double size = pow(KT_UNRISEN * problem->profile.size, 2) * KT_UNREACHED /
                problem->equation->background->mass;
  for (size_t time = 0; time < pass->time_count; time++) {
    const kt_budget *at = kt_pass_budget(pass, time, KT_ENERGY);
    size = fmax(fmax(size, fmax(fabs(at->held), fabs(*work_of(pass, time, KT_ENERGY)))),
                fmax(fabs(at->through_horizon), fabs(at->through_scri)));
  }
  norm->size = size;
}

static double whole_of(const kt_pass *pass, int quantity) {
  kt_budget first = budget_of(pass, 0, quantity);
  return fabs(first.held + first.through_horizon + first.through_scri);
}

/* Relative to what the field starts with. */
static kt_miss compare_closed(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  double energy = whole_of(&pair->result, KT_ENERGY);
  double noise = kt_budget_noise(pair);
  kt_miss worst = {.l = -1, .R = NAN};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    const kt_budget both[] = {budget_of(&pair->result, time, q), budget_of(&pair->check, time, q)},
                    *a = both, *b = both + 1;
    double unit = energy * (q == KT_ANGMOM ? problem->equation->background->mass : 1);
    double apart = fmax(fmax(fabs(a->held - b->held), fabs(a->through_scri - b->through_scri)),
                        fabs(a->through_horizon - b->through_horizon));
    kt_keep_worse(&worst, kt_miss_of(norm, apart, unit, noise * unit));
    /* The defect is relative to the quantity's own start, which for J may be far below M E. */
    double start = whole_of(&pair->result, q);
    start = start > NONE * unit ? start : unit;
    kt_keep_worse(&worst, kt_miss_of(norm, a->delta * start / KT_SAFETY, start, noise * unit));
  }
  return worst;
}

/* Relative to the norm, for budgets that do not start with the whole. What a point's own
 * field holds grows with the modes, so only the closing of the budget checks it. */
static kt_miss compare_driven(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  double noise = kt_budget_noise(pair);
  kt_miss worst = {.l = -1, .R = NAN};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    const kt_budget *a = kt_pass_budget(&pair->result, time, q),
                    *b = kt_pass_budget(&pair->check, time, q);
    double unit = norm->size * (q == KT_ANGMOM ? problem->equation->background->mass : 1),
           work = *work_of(&pair->result, time, q) - *work_of(&pair->check, time, q),
           own = problem->drives->action.point == 0;
    const double apart[] = {a->through_scri - b->through_scri,
                            a->through_horizon - b->through_horizon, a->delta / KT_SAFETY,
                            own * (a->held - b->held), own * work};
    for (size_t i = 0; i < KT_LENGTH(apart); i++)
      kt_keep_worse(&worst, kt_miss_of(norm, apart[i], unit, noise * unit));
  }
  return worst;
}

static kt_miss compare(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  return (is_driven(&pair->result) ? compare_driven : compare_closed)(pair, norm, time);
}

static const kt_meter meter = {.rows = KT_ROWS_BUDGETS,
                               .demands = {.sums_modes = true, .integrates = true},
                               .row_bytes = row_bytes,
                               .attach = attach,
                               .is_attached = is_attached,
                               .record = record,
                               .raise_norm = raise_norm,
                               .compare = compare};

static kt_status open_state(void *state, const kt_request *request) {
  balance *self = state;
  size_t count = request->time_count;
  double entered = request->drives->action.duration * request->equation->background->mass;
  KT_TRY(kt_convergence_open(state, request, &meter, request->outputs));
  if (request->times[count - 1] >= entered)
    return KT_OK;
  KT_TRY(KT_NEW(self->times, count + 1));
  memcpy(self->times, request->times, count * sizeof *self->times);
  self->times[self->convergence.time_count++] = entered;
  self->convergence.times = self->times;
  return KT_OK;
}

static void close_state(void *state) {
  kt_convergence_close(state);
  kt_dealloc(((balance *)state)->times);
}

static void add_row(const kt_convergence *self, const kt_pair *pair, size_t time,
                    kt_result *table) {
  const kt_pass *pass = &pair->result;
  if (time == self->request->time_count)
    return;
  kt_budget E = budget_of(pass, time, KT_ENERGY), J = budget_of(pass, time, KT_ANGMOM);
  double work[KT_QUANTITIES] = {0}, unit = self->norm.size;
  for (int q = 0; q < KT_QUANTITIES && counts_work(pass); q++)
    work[q] = *work_of(pass, time, q);
  if (unit > 0) {
    E.delta /= unit;
    J.delta /= unit * pass->problem->equation->background->mass;
  }
  kt_result_add_row(table, (double[]){pass->times[time], E.held, E.through_horizon, E.through_scri,
                                      E.delta, J.held, J.through_horizon, J.through_scri, J.delta,
                                      work[KT_ENERGY], work[KT_ANGMOM]});
}

#define BUDGET_COLUMNS                                                                             \
  "T", "energy", "energy_horizon", "energy_scri", "delta_energy", "angmom", "angmom_horizon",      \
      "angmom_scri", "delta_angmom"

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const closed[] = {BUDGET_COLUMNS, NULL};
  static const char *const driven[] = {BUDGET_COLUMNS, "energy_work", "angmom_work", NULL};
  const kt_convergence *self = state;
  return kt_report_times(
      self,
      (kt_rows){is_driven(&self->windows[0].pair.result) ? driven : closed, 1, false, add_row},
      table);
}

static const kt_observable observable = {
    .call = KT_CALL_BALANCE,
    .feature.name = "a balance",
    .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES,
    .tolerance = 1e-12,
    .size = sizeof(balance),
    .instead = {.observable = &kt_radiation_observable, .trait = KT_TRAIT_WORLDLINE},
    .open = open_state,
    .tabulate = tabulate,
    .close = close_state,
    KT_BY_CONVERGENCE};

kt_status kt_run_balance(kt_run *run, const double *times, size_t time_count, kt_result **result) {
  return kt_run_measure(run, run && run->equation.s != 0 ? &kt_radiation_observable : &observable,
                        (kt_request){.times = times, .time_count = time_count}, result);
}
