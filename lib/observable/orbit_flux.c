/* The mean fluxes of a bound orbit, in one m or many. Those of m and -m are the same. */
#include "observable/harmonics.h"
#include "verify/compare.h"

/* A sum over all m takes so many more at a time. */
enum { M_AT_ONCE = 4 };

/* In it, an m that hardly counts keeps only so many digits. */
static const double FEWEST_DIGITS = 3;

enum { POWER, TORQUE, QUANTITIES };

typedef struct {
  kt_harmonics_work work;
  double sums[KT_SOLUTIONS][QUANTITIES];
  double slack[KT_SOLUTIONS]; /* By this factor it may be less accurate than its digits. */
  double lost[KT_SOLUTIONS];  /* The power that may be rounding. */
} pass;

typedef struct {
  bool wanted, due;
  double digits, slack[KT_SOLUTIONS];
  pass passes[2]; /* The result, and its check. */
  double errors[KT_SOLUTIONS];
} one_m;

typedef struct {
  const kt_request *request;
  kt_orbit orbit;
  int highest; /* Of those that are wanted. */
  one_m each[KT_MAX_L + 1];
} orbit_flux;

static kt_status add(void *context, const kt_orbit_harmonic *harmonic, double *share) {
  pass *self = context;
  *share = 0;
  for (int which = 0; which < KT_SOLUTIONS; which++) {
    double power = kt_harmonic_power(harmonic, (kt_solution)which), *sums = self->sums[which];
    if (power == 0)
      continue;
    const double terms[] = {power, power * harmonic->mode.m / harmonic->mode.omega};
    self->lost[which] += harmonic->lost[which] * fabs(power);
    for (int q = 0; q < QUANTITIES; q++) {
      sums[q] += terms[q];
      *share = fmax(*share, !harmonic->lost[which] * fabs(terms[q] / sums[q]) / self->slack[which]);
    }
  }
  return kt_harmonics_pace(&self->work);
}

static void want(orbit_flux *self, int m) {
  self->each[m] =
      (one_m){true, true, .digits = kt_harmonics_first_digits(self->request), .slack = {1, 1}};
  self->highest = KT_MAX(self->highest, m);
}

static kt_status open_state(void *state, const kt_request *request) {
  orbit_flux *self = state;
  const kt_m_list *list = &request->options.m;
  self->request = request;
  self->orbit = kt_drives_orbit(request->drives);
  for (int m = 0; list->all && m <= M_AT_ONCE; m++)
    want(self, m);
  for (size_t i = 0; i < list->count; i++)
    want(self, abs(list->values[i]));
  if (!kt_has_several(list))
    want(self, abs(request->equation->m));
  return kt_harmonics_check(request);
}

static kt_status plan(void *state, kt_jobs *jobs) {
  orbit_flux *self = state;
  for (int m = 0; m <= self->highest; m++)
    for (int is_check = 0; is_check < 2 && self->each[m].due; is_check++) {
      pass *own = &self->each[m].passes[is_check];
      *own = (pass){.work.sum = {&self->orbit, self->request->equation->s, m,
                                 .digits = self->each[m].digits, .is_check = is_check, .add = add}};
      for (int which = 0; which < KT_SOLUTIONS; which++)
        own->slack[which] = self->each[m].slack[which];
      KT_TRY(kt_jobs_add_harmonics(jobs, &own->work, 0));
    }
  return KT_OK;
}

static const double *sums_of(const orbit_flux *self, int m, int which) {
  return self->each[abs(m)].passes[0].sums[which];
}

/* Each flux is relative to itself. A torque that cancels is relative to what its power would carry
 * at the orbit's own frequency. */
static kt_status compare(void *state) {
  orbit_flux *self = state;
  for (int m = 0; m <= self->highest; m++)
    for (int which = 0; which < KT_SOLUTIONS; which++) {
      const double *own = sums_of(self, m, which), *check = self->each[m].passes[1].sums[which];
      double torque = fmax(fabs(own[TORQUE]), fabs(own[POWER]) / self->orbit.Omega[KT_POLAR]);
      self->each[m].errors[which] = fmax(
          KT_LEAST_SUM_ERROR,
          KT_SAFETY * fmax((fabs(own[POWER] - check[POWER]) + self->each[m].passes[0].lost[which]) /
                               fabs(own[POWER]),
                           fabs(own[TORQUE] - check[TORQUE]) / torque));
    }
  return KT_OK;
}

/* Of both signs of m. Returns the error of the power, with what the higher m would add. */
static double find_totals(const orbit_flux *self, int which, double totals[QUANTITIES],
                          double *rest) {
  double error = 0, pairs[2] = {0, 0};
  totals[POWER] = totals[TORQUE] = 0;
  for (int m = -self->highest; m <= self->highest; m++) {
    const double *own = sums_of(self, m, which);
    totals[POWER] += own[POWER];
    totals[TORQUE] += own[TORQUE];
    error += fabs(own[POWER]) * self->each[abs(m)].errors[which];
    if (self->highest - abs(m) < 4)
      pairs[(self->highest - abs(m)) / 2] += fabs(own[POWER]);
  }
  *rest =
      pairs[0] == 0 ? 0 : pairs[0] * pairs[0] / fmax(pairs[1] - pairs[0], 0) / fabs(totals[POWER]);
  return error == 0 ? KT_LEAST_SUM_ERROR : error / fabs(totals[POWER]) + KT_SAFETY * *rest;
}

/* The next m are smaller than the last, and need only keep the digits of the totals. */
static void want_more(orbit_flux *self, const double *totals) {
  int last = self->highest;
  for (int m = last + 1; m <= last + M_AT_ONCE; m++) {
    want(self, m);
    for (int which = 0; which < KT_SOLUTIONS; which++)
      self->each[m].slack[which] =
          fmax(fmin(fabs(totals[which] / sums_of(self, last, which)[POWER]) / (2 * M_AT_ONCE),
                    pow(10, self->each[m].digits - FEWEST_DIGITS)),
               1);
  }
}

static kt_status refine(void *state) {
  orbit_flux *self = state;
  const kt_options *options = &self->request->options;
  double powers[KT_SOLUTIONS], error = 0;
  bool complete = true;
  for (int which = 0; which < KT_SOLUTIONS && options->m.all; which++) {
    double totals[QUANTITIES], rest;
    error = fmax(error, find_totals(self, which, totals, &rest));
    powers[which] = totals[POWER];
    complete &= rest <= fmax(options->tolerance * pow(10, -KT_MARGIN), KT_LEAST_SUM_ERROR);
  }
  for (one_m *own = self->each; own <= self->each + self->highest; own++)
    own->due =
        own->wanted && complete &&
        kt_harmonics_refine(self->request,
                            options->m.all ? error : fmax(own->errors[KT_IN], own->errors[KT_UP]),
                            &own->digits);
  KT_REQUIRE_OF("orbit", complete || self->highest + M_AT_ONCE <= KT_MAX_L,
                "the flux of this orbit has not converged by m = %d; widen the tolerance",
                self->highest);
  if (!complete)
    want_more(self, powers);
  return KT_OK;
}

/* `m` is NaN for a total. */
static void add_row(const orbit_flux *self, int which, const double sums[QUANTITIES], double error,
                    double m, kt_result *table) {
  const kt_background *background = self->request->equation->background;
  kt_result_add_row(table, (double[]){which == KT_UP ? KT_SCRI : kt_background_horizon(background),
                                      sums[POWER] / background->mass / background->mass,
                                      sums[TORQUE] / background->mass, error, m});
  if (isnan(m))
    kt_result_label(table, table->columns - 1, "all");
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const one[] = {"R", "power", "torque", "error", NULL};
  static const char *const several[] = {"R", "power", "torque", "error", "m", NULL};
  const orbit_flux *self = state;
  const kt_m_list *list = &self->request->options.m;
  size_t count = list->all ? 2 * (size_t)self->highest + 1 : KT_MAX(list->count, 1), harmonics = 0;
  double worst = 0, totals[QUANTITIES], rest;
  KT_TRY(kt_result_create(kt_has_several(list) ? several : one, KT_SOLUTIONS * (count + 1),
                          list->all, table));
  for (size_t i = 0; i < count; i++) {
    int m = list->all     ? (int)i - self->highest
            : list->count ? list->values[i]
                          : self->request->equation->m;
    harmonics += self->each[abs(m)].passes[0].work.sum.count;
    for (int which = KT_UP; which >= KT_IN; which--) {
      add_row(self, which, sums_of(self, m, which), self->each[abs(m)].errors[which], m, *table);
      worst = list->all ? 0 : fmax(worst, self->each[abs(m)].errors[which]);
    }
  }
  for (int which = KT_UP; which >= KT_IN && list->all; which--) {
    double error = find_totals(self, which, totals, &rest);
    add_row(self, which, totals, error, NAN, *table);
    worst = fmax(worst, error);
  }
  kt_status status = kt_harmonics_finish(self->request, harmonics, worst, *table);
  if (self->orbit.e == 0 && self->orbit.z == 0 && !kt_has_several(list))
    kt_result_add_number(*table, "omega",
                         self->request->equation->m * self->orbit.Omega_phi /
                             self->request->equation->background->mass);
  return status;
}

const kt_observable kt_orbit_flux_observable = {.call = KT_CALL_ORBIT_FLUX,
                                                .feature = KT_STEADY_FLUX_FEATURE,
                                                .takes = KT_TAKES_DRIVES | KT_TAKES_MEAN |
                                                         KT_TAKES_M_LIST,
                                                .tolerance = 1e-8,
                                                .size = sizeof(orbit_flux),
                                                .open = open_state,
                                                .plan = plan,
                                                .compare = compare,
                                                .refine = refine,
                                                .tabulate = tabulate};
