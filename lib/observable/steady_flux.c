/* The steady fluxes of an orbit. What is left of switching it on beats with the wave at the wave's
 * own frequency, under a slow envelope. Binomial means of samples half a period apart take that
 * out. */
#include "observable/density.h"
#include "plan/waveform.h"
#include "verify/report.h"

#include <kerrtail/flux.h>

/* There are two means of this order, one after the other. Their difference is what is left. */
enum { ORDER = 8, SAMPLES = 2 * ORDER + 1 };

/* They start after the burst by so many radians of the wave, and e-folds of a slow hole's ringing.
 * If they differ, they start this many times as late. */
static const double WAIT_PHASE = 25, WAIT_TIME = 150, LATER = 4;
enum { MOST_ATTEMPTS = 4 };

enum { SCRI, HORIZON, PLACES };

typedef struct {
  kt_convergence convergence;
  kt_meter meter;
  double times[SAMPLES], left;
  int attempts;
} steady_flux;

/* Each flux is relative to itself. */
static kt_miss compare_fluxes(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  kt_miss worst = {.error = -1};
  for (size_t place = 0; place < PLACES; place++)
    for (int q = 0; q < KT_QUANTITIES; q++) {
      double a = kt_pass_density(&pair->result, time, place)->flux[q],
             b = kt_pass_density(&pair->check, time, place)->flux[q];
      kt_miss own = kt_miss_of(norm, a - b, fabs(a), kt_density_noise(pair, norm, time) * fabs(a));
      own.R = pair->result.problem->radii[place];
      kt_keep_worse(&worst, own);
    }
  return worst;
}

/* In Gaussian units, of what leaves. */
static double mean_flux(const kt_pass *pass, size_t first, size_t place, kt_quantity quantity) {
  double sum = 0, weight = exp2(-ORDER);
  for (size_t i = 0; i <= ORDER; i++) {
    sum += weight * kt_pass_density(pass, first + i, place)->flux[quantity];
    weight *= (double)(ORDER - i) / (double)(i + 1);
  }
  return (place == SCRI ? sum : -sum) / (8 * M_PI);
}

static double unsteadiness(const kt_pass *pass) {
  double worst = 0;
  for (size_t place = 0; place < PLACES; place++)
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++)
      worst = fmax(worst,
                   2 * fabs(1 - mean_flux(pass, 0, place, q) / mean_flux(pass, ORDER, place, q)));
  return worst;
}

static kt_status choose_times(steady_flux *self) {
  kt_convergence *own = &self->convergence;
  const kt_action *action = &own->problem.drives->action;
  double mass = own->problem.equation->background->mass, omega = action->carrier, burst;
  KT_TRY(kt_plan_burst(&own->problem, own->request->options.tolerance, &burst));
  double start = ceil(burst + pow(LATER, self->attempts++) * fmax(WAIT_PHASE / omega, WAIT_TIME));
  for (int i = 0; i < SAMPLES; i++)
    self->times[i] = mass * (start + i * M_PI / omega);
  KT_REQUIRE_OF("orbit", start + SAMPLES * M_PI / omega <= KT_MAX_T,
                "orbit r = %.10g is too slow: its flux is not steady by %g M", action->point * mass,
                KT_MAX_T);
  own->times = self->times;
  own->time_count = SAMPLES;
  own->window_count = 0;
  return KT_OK;
}

static kt_status open_state(void *state, const kt_request *request) {
  steady_flux *self = state;
  KT_REQUIRE_OF("m", request->equation->m != 0,
                "m = 0 of a circular orbit is static and radiates nothing; the total is "
                "twice the sum from m = 1 on");
  self->meter = kt_density_meter;
  self->meter.compare = compare_fluxes;
  KT_TRY(kt_convergence_open(state, request, &self->meter, request->outputs));
  return choose_times(self);
}

static kt_status refine(void *state) {
  steady_flux *self = state;
  const kt_verified_window *window = self->convergence.windows;
  KT_TRY(kt_convergence_refine(state));
  self->left = unsteadiness(&window->pair.result);
  bool steady =
      self->left <= fmax(self->convergence.request->options.tolerance, window->worst.error);
  return window->due || steady || self->attempts == MOST_ATTEMPTS ? KT_OK : choose_times(self);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"R", "power", "torque", "error", NULL};
  const steady_flux *self = state;
  const kt_request *request = self->convergence.request;
  const kt_verified_window *window = self->convergence.windows;
  double left = self->left, tolerance = request->options.tolerance;
  KT_TRY(kt_result_create(columns, PLACES, false, table));
  for (size_t place = 0; place < PLACES; place++)
    kt_result_add_row(*table, (double[]){request->outputs.radii[place],
                                         mean_flux(&window->pair.result, ORDER, place, KT_ENERGY),
                                         mean_flux(&window->pair.result, ORDER, place, KT_ANGMOM),
                                         fmax(left, window->worst.error)});
  kt_status status = kt_report_finish(state, *table);
  kt_result_add_number(*table, "omega",
                       copysign(request->drives->action.carrier, request->equation->m) /
                           request->equation->background->mass);
  kt_result_add_number(*table, "until", self->times[SAMPLES - 1]);
  KT_TRY(status);
  if (left > tolerance)
    return KT_FAIL(
        KT_ERROR_ACCURACY,
        "the flux still changes by %.2g at T = %.6g, which exceeds the tolerance %s; widen that",
        left, self->times[SAMPLES - 1], KT_NUMBER(tolerance));
  return KT_OK;
}

static const kt_observable observable = {
    .call = KT_CALL_ORBIT_FLUX,
    .feature = {"a steady flux", "orbit",
                .needs = {KT_TRAIT_PERIODIC, "an orbit as the source of the run"},
                .excludes = {{KT_TRAIT_DATA, "the run must have an orbit, and no data"}}},
    .takes = KT_TAKES_DRIVES,
    .tolerance = 1e-8,
    .size = sizeof(steady_flux),
    .open = open_state,
    .plan = kt_convergence_plan,
    .compare = kt_convergence_compare,
    .refine = refine,
    .tabulate = tabulate,
    .close = kt_convergence_close};

kt_status kt_run_orbit_flux(kt_run *run, kt_result **result) {
  const double radii[PLACES] = {KT_SCRI, kt_run_horizon(run)};
  return kt_run_measure(run, &observable, (kt_request){.outputs = {radii, .radius_count = PLACES}},
                        result);
}
