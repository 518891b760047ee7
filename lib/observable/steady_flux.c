/* The steady fluxes of a charge on a circle, summed over spheroidal harmonics at its one frequency.
 */
#include "number/variant.h"
#include "observable/harmonics.h"
#include "radial/solver.h"
#include "run/observable.h"
#include "run/run.h"
#include "verify/compare.h"

/* Of M omega. The wave zone of a slower orbit lies beyond the radii that a grid can have. */
static const double SLOWEST = 50 / KT_MAX_T;

/* About what a sum takes, and how many harmonics it has. */
static const double SECONDS = 0.03, HARMONICS = 8;

enum { SCRI, HORIZON, PLACES };

typedef struct {
  const struct steady_flux *owner;
  bool is_check;
  big power[PLACES];
  int l_max;
} sum;

typedef struct steady_flux {
  const kt_request *request;
  kt_point_source source;
  kt_radial_attempt attempt;
  bool over;
  sum sums[2]; /* The result, and its check. */
  double errors[PLACES];
} steady_flux;

/* The terms fall at least as a geometric series, once they fall at all. */
static bool is_complete(big total, big last, big before, double digits) {
  if (big_is_zero(last))
    return true;
  double ratio = fabs(kt_big_double(big_div(last, before)));
  return ratio < 1 &&
         fabs(kt_big_double(big_div(last, total))) * ratio / (1 - ratio) < pow(10, -digits);
}

/* That of the lowest harmonic. */
static kt_band first_band(const steady_flux *self, const cbig *omega) {
  const kt_request *request = self->request;
  return (kt_band){request->equation,
                   abs(request->equation->m),
                   1,
                   omega,
                   &request->options.fixed,
                   self->attempt,
                   &self->source};
}

/* Only the harmonics that are even about the equator have a part of the source. */
static kt_status add_harmonics(kt_job *job, const kt_runner *runner, int threads) {
  sum *own = job->work;
  const steady_flux *self = own->owner;
  const kt_equation *equation = self->request->equation;
  const kt_choices *fixed = &self->request->options.fixed;
  cbig omega = cbig_real(self->source.omega);
  kt_band band = first_band(self, &omega);
  big before[PLACES] = {BIG_ZERO, BIG_ZERO};
  int most = fixed->modes ? fixed->modes : KT_MAX_MODES / 2;
  (void)threads;
  for (int count = 0, complete = 0; complete < PLACES && count < most; count++, band.l += 2) {
    kt_green_values field;
    KT_TRY(kt_radial_solve(&band, own->is_check, runner->isa, &field));
    kt_wave_powers powers = kt_scalar_powers(equation->background, equation->m, omega.re, &field);
    complete = 0;
    for (int place = 0; place < PLACES; place++) {
      big term = place == SCRI ? powers.at_scri : powers.into_horizon;
      /* What the working numbers cannot hold is far below a double. */
      term = isnan(kt_big_double(term)) ? BIG_ZERO : term;
      own->power[place] = big_add(own->power[place], term);
      complete += is_complete(own->power[place], term, before[place],
                              self->attempt.digits + (own->is_check ? 0 : KT_MARGIN));
      before[place] = term;
    }
    own->l_max = band.l;
    if (kt_job_pace(job, job->cost * (count + 1) / (count + 1 + HARMONICS)) == 0)
      return KT_STOPPED;
    KT_REQUIRE_OF(
        "orbit", fixed->modes || complete == PLACES || (count + 1 < most && band.l + 2 <= KT_MAX_L),
        "the flux of this orbit has not converged by l = %d, the limit for m = %d", band.l,
        equation->m);
  }
  return KT_OK;
}

static kt_status open_state(void *state, const kt_request *request) {
  steady_flux *self = state;
  KT_REQUIRE_OF("m", request->equation->m != 0,
                "m = 0 of a circular orbit is static and radiates nothing; the total is "
                "twice the sum from m = 1 on");
  self->request = request;
  self->source = kt_drives_steady(request->drives);
  self->attempt = kt_first_radial_attempt(&request->options.fixed, request->options.tolerance);
  KT_REQUIRE_OF("orbit", request->drives->action.carrier >= SLOWEST,
                "orbit r = %.10g is too slow: M omega = %.3g must be at least %g",
                request->drives->action.point * request->equation->background->mass,
                request->drives->action.carrier, SLOWEST);
  return KT_OK;
}

static kt_status plan(void *state, kt_jobs *jobs) {
  static const kt_job_kind kind = {.run = add_harmonics};
  steady_flux *self = state;
  for (int is_check = 0; is_check < 2 && !self->over; is_check++) {
    self->sums[is_check] = (sum){self, .is_check = is_check};
    KT_TRY(kt_jobs_add(jobs, (kt_job){.kind = &kind,
                                      .work = &self->sums[is_check],
                                      .cost = SECONDS,
                                      .advice = {"tolerance", "widen the tolerance"}}));
  }
  return KT_OK;
}

/* Each flux is relative to itself. */
static kt_status compare(void *state) {
  steady_flux *self = state;
  for (int place = 0; place < PLACES; place++) {
    big power = self->sums[0].power[place], apart = big_sub(power, self->sums[1].power[place]);
    self->errors[place] =
        fmax(big_is_zero(apart) ? 0 : KT_SAFETY * fabs(kt_big_double(big_div(apart, power))),
             DBL_EPSILON);
  }
  return KT_OK;
}

/* The rows are doubles, in which a finer tolerance is met by their rounding. */
static double shortfall(const steady_flux *self) {
  return fmax(self->errors[SCRI], self->errors[HORIZON]) /
         fmax(self->request->options.tolerance, DBL_EPSILON);
}

static kt_status refine(void *state) {
  steady_flux *self = state;
  kt_radial_attempt next = self->attempt;
  self->over = shortfall(self) <= 1 ||
               !kt_next_radial_attempt(&self->request->options.fixed, shortfall(self), &next);
  self->attempt = self->over ? self->attempt : next;
  return KT_OK;
}

/* The settings of an evolution are promised for a flux too. It takes no steps, and is the limit of
 * late times. */
static kt_status describe(const steady_flux *self, const char *estimate, kt_result *table) {
  const kt_request *request = self->request;
  const kt_background *background = request->equation->background;
  kt_request_describe_equation(request, table);
  kt_drives_describe(request->drives, table);
  kt_result_add_number(table, "horizon", kt_background_horizon(background));
  kt_result_add_text(table, "method", "elements");
  kt_result_add_text(table, "precision", kt_precision_name(self->attempt.precision));
  kt_result_add_number(table, "modes", (self->sums[0].l_max - abs(request->equation->m)) / 2.0 + 1);
  kt_result_add_number(table, "threads", request->runner->threads);
  kt_result_add_text(table, "isa",
                     kt_isa_name(kt_variant_isa(self->attempt.precision, request->runner->isa)));
  kt_result_add_number(table, "tolerance", request->options.tolerance);
  kt_result_add_text(table, "error_estimate", estimate);
  kt_result_add_number(table, "omega", kt_big_double(big_div(self->source.omega, background->M)));
  for (const char *const *name =
           (const char *[]){"step", "stages", "steps_per_octave", "burst_end", NULL};
       *name; name++)
    kt_result_add_number(table, *name, 0);
  kt_result_add_number(table, "until", INFINITY);
  cbig omega = cbig_real(self->source.omega);
  kt_band band = first_band(self, &omega);
  return kt_radial_describe(&band, table);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"R", "power", "torque", "error", NULL};
  const steady_flux *self = state;
  const kt_request *request = self->request;
  const kt_background *background = request->equation->background;
  char estimate[32];
  KT_TRY(kt_result_create(columns, PLACES, false, table));
  for (size_t place = 0; place < PLACES; place++) {
    big power = self->sums[0].power[place],
        torque = big_div(big_times(request->equation->m, power), self->source.omega);
    double row[] = {
        request->outputs.radii[place], kt_big_double(kt_background_in_units(background, -2, power)),
        kt_big_double(kt_background_in_units(background, -1, torque)), self->errors[place]};
    kt_result_add_row(*table, row);
    if (fabs(row[1]) < DBL_MIN)
      (*table)->notice = "a flux is below 2e-308, where a double loses its digits or is 0";
  }
  kt_format(estimate, sizeof estimate, "%.2g", fmax(self->errors[SCRI], self->errors[HORIZON]));
  KT_TRY(describe(self, estimate, *table));
  if (shortfall(self) <= 1)
    return KT_OK;
  const kt_choices *fixed = &request->options.fixed;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %s, exceeds the tolerance %s. The cause is %s", estimate,
                 KT_NUMBER(request->options.tolerance),
                 fixed->precision || fixed->nodes
                     ? "the precision or the nodes that you fixed; leave that to the library"
                     : "slow convergence; widen the tolerance");
}

static const kt_observable observable = {
    .call = KT_CALL_ORBIT_FLUX,
    .feature = KT_STEADY_FLUX_FEATURE,
    .takes = KT_TAKES_DRIVES | KT_TAKES_MEAN,
    .tolerance = 1e-8,
    .size = sizeof(steady_flux),
    .instead = {&kt_orbit_flux_observable, KT_TRAIT_WORLDLINE, .for_several_m = true},
    .open = open_state,
    .plan = plan,
    .compare = compare,
    .refine = refine,
    .tabulate = tabulate};

kt_status kt_run_orbit_flux(kt_run *run, kt_result **result) {
  const double radii[PLACES] = {KT_SCRI, kt_run_horizon(run)};
  return kt_run_measure(run, &observable, (kt_request){.outputs = {radii, .radius_count = PLACES}},
                        result);
}
