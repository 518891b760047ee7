/* The steady fluxes of an orbit. What is left of switching it on beats with the wave at the wave's
 * own frequency, under a slow envelope. Binomial means of samples half a period apart take that
 * out. */
#include "plan/waveform.h"
#include "support/environment.h"
#include "verify/convergence.h"

#include <kerrtail/flux.h>

static const double TOLERANCE = 1e-8;

/* There are two means of this order, one after the other. Their difference is what is left. */
enum { ORDER = 8, SAMPLES = 2 * ORDER + 1 };

/* They start after the burst by so many radians of the wave, and e-folds of a slow hole's ringing.
 * If they differ, they start this many times as late. */
static const double WAIT_PHASE = 25, WAIT_TIME = 150, LATER = 4;
enum { MOST_ATTEMPTS = 4 };

enum { SCRI, HORIZON, PLACES };

typedef struct {
  double radii[PLACES], times[SAMPLES];
  kt_waveform *waveform;
} measurement;

/* In Gaussian units, of what leaves. */
static double mean_flux(const kt_pass *pass, size_t first, size_t place, kt_quantity quantity) {
  double sum = 0, weight = exp2(-ORDER);
  for (size_t i = 0; i <= ORDER; i++) {
    sum += weight * kt_pass_density(pass, first + i, place)->flux[quantity];
    weight *= (double)(ORDER - i) / (double)(i + 1);
  }
  return (place == SCRI ? sum : -sum) / (8 * M_PI);
}

static double unsteadiness(const measurement *self) {
  const kt_pass *pass = &self->waveform->windows[0].pair.result;
  double worst = 0;
  for (size_t place = 0; place < PLACES; place++)
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++)
      worst = fmax(worst,
                   2 * fabs(1 - mean_flux(pass, 0, place, q) / mean_flux(pass, ORDER, place, q)));
  return worst;
}

static kt_status attempt(kt_run *run, double delay, measurement *self) {
  kt_waveform_free(self->waveform);
  KT_TRY(kt_waveform_create(run, KT_OBSERVE_DENSITIES,
                            (kt_outputs){.radii = self->radii, .radius_count = PLACES}, TOLERANCE,
                            &self->waveform));
  kt_waveform *waveform = self->waveform;
  double omega = run->drives.action.carrier, burst;
  KT_TRY(kt_plan_burst(&waveform->problem, waveform->tolerance, &burst));
  double start = ceil(burst + delay * fmax(WAIT_PHASE / omega, WAIT_TIME));
  for (int i = 0; i < SAMPLES; i++)
    self->times[i] = run->background->mass * (start + i * M_PI / omega);
  KT_REQUIRE_OF("orbit", start + SAMPLES * M_PI / omega <= KT_MAX_T,
                "orbit r = %.10g is too slow: its flux is not steady by %g M",
                run->drives.action.point * run->background->mass, KT_MAX_T);
  waveform->problem.own_fluxes = true;
  waveform->times = self->times;
  waveform->time_count = SAMPLES;
  return kt_waveform_converge(run, waveform);
}

static kt_status measure(kt_run *run, measurement *self, kt_result **table) {
  static const char *const columns[] = {"R", "power", "torque", "error", NULL};
  double left = INFINITY;
  for (int count = 0; count < MOST_ATTEMPTS; count++) {
    KT_TRY(attempt(run, pow(LATER, count), self));
    left = unsteadiness(self);
    if (left <= fmax(self->waveform->tolerance, self->waveform->windows[0].worst.error))
      break;
  }
  const kt_verified_window *window = &self->waveform->windows[0];
  KT_TRY(kt_result_create(columns, PLACES, false, table));
  for (size_t place = 0; place < PLACES; place++)
    kt_result_add_row(*table, (double[]){self->radii[place],
                                         mean_flux(&window->pair.result, ORDER, place, KT_ENERGY),
                                         mean_flux(&window->pair.result, ORDER, place, KT_ANGMOM),
                                         fmax(left, window->worst.error)});
  kt_status status = kt_waveform_finish(run, self->waveform, *table);
  kt_result_add_number(*table, "omega",
                       copysign(run->drives.action.carrier, run->equation.m) /
                           run->background->mass);
  kt_result_add_number(*table, "until", self->times[SAMPLES - 1]);
  KT_TRY(status);
  if (left > self->waveform->tolerance)
    return KT_FAIL(
        KT_ERROR_ACCURACY,
        "the flux still changes by %.2g at T = %.6g, which exceeds the tolerance %s; widen that",
        left, self->times[SAMPLES - 1], KT_NUMBER(self->waveform->tolerance));
  return KT_OK;
}

kt_status kt_run_orbit_flux(kt_run *run, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_idle(run));
  KT_REQUIRE_OF("m", run->equation.m != 0,
                "m = 0 of a circular orbit is static and radiates nothing; the total is "
                "twice the sum from m = 1 on");
  measurement self = {.radii = {KT_SCRI, kt_run_horizon(run)}};
  KT_TRY(kt_run_begin(run, KT_CALL_ORBIT_FLUX,
                      (kt_outputs){.radii = self.radii, .radius_count = PLACES}));
  kt_result *table = NULL;
  kt_status status = measure(run, &self, &table);
  kt_waveform_free(self.waveform);
  return kt_run_end(run, table, status, result);
}
