/* The modes of an orbit that has always been there. An evolution would carry the tail of switching
 * it on; the sum of its harmonics has none, and costs the same at any time. */
#include "observable/harmonics.h"
#include "observable/modes.h"

#include <float.h>
#include <string.h>

/* On the nominal core: one harmonic in one row. */
static const double ROW_SECONDS = 1e-8;

/* A frequency is good to so many roundings. */
static const double FREQUENCY_ERROR = 8 * DBL_EPSILON;

typedef struct {
  double complex value, rate;
} reading;

/* Of one mode at one radius. */
typedef struct {
  double complex term;        /* Of the latest harmonic. */
  double square, rate_square; /* Their means over time. */
  double lost_square;         /* Of the terms that may be rounding, and so end the sum early. */
  double peak;
} series;

typedef struct {
  kt_harmonics_work work;
  const struct orbit_wave *owner;
  series *each;  /* [radius][l] */
  reading *rows; /* [time][radius][l] */
} pass;

typedef struct orbit_wave {
  const kt_request *request;
  kt_orbit orbit;
  kt_outputs outputs;
  int usual_l[KT_MAX_MODES];
  size_t width; /* The rows of one time. */
  double digits, error;
  bool over;
  pass passes[2]; /* The result, and its check. */
} orbit_wave;

/* In the caller's units. The strain is twice the second integral in time. */
static double complex scale_of(const orbit_wave *self, double omega) {
  const kt_equation *equation = self->request->equation;
  return !self->request->options.strain ? pow(equation->background->mass, equation->s)
         : omega != 0                   ? -2 / (omega * omega)
                                        : 0;
}

static double find_terms(pass *self, const kt_orbit_harmonic *harmonic) {
  const orbit_wave *owner = self->owner;
  const kt_radial_mode *mode = &harmonic->mode;
  const kt_outputs *outputs = &owner->outputs;
  series *own = self->each;
  double share = 0;
  for (const double *R = outputs->radii; R < outputs->radii + outputs->radius_count; R++) {
    double complex field =
        scale_of(owner, mode->omega) * kt_harmonic_at(harmonic, &owner->orbit, kt_r_of(*R));
    bool lost = harmonic->lost[kt_solution_at(&owner->orbit, kt_r_of(*R))];
    for (const int *l = outputs->l; l < outputs->l + outputs->l_count; l++, own++) {
      int rung = *l - kt_lowest_l(mode->s, mode->m);
      own->term = rung < harmonic->count ? field * harmonic->parts[rung] : 0;
      double square = pow(cabs(own->term), 2);
      own->square += square;
      own->rate_square += square * mode->omega * mode->omega;
      own->lost_square += lost * square;
      share = square > 0 && !lost ? fmax(share, sqrt(square / own->square)) : share;
    }
  }
  return share;
}

static kt_status add(void *context, const kt_orbit_harmonic *harmonic, double *share) {
  pass *self = context;
  const kt_request *request = self->owner->request;
  double omega = harmonic->mode.omega / request->equation->background->mass;
  *share = find_terms(self, harmonic);
  reading *row = self->rows;
  for (size_t time = 0; time < request->time_count; time++) {
    double phase = omega * request->times[time];
    double complex turn = cos(phase) - I * sin(phase);
    for (size_t i = 0; i < self->owner->width; i++, row++) {
      double complex value = turn * self->each[i].term;
      row->value += value;
      row->rate -= I * omega * value;
    }
  }
  return kt_harmonics_pace(&self->work);
}

static kt_status open_state(void *state, const kt_request *request) {
  orbit_wave *self = state;
  const kt_background *background = request->equation->background;
  self->request = request;
  self->orbit = kt_drives_orbit(request->drives);
  self->outputs = request->outputs;
  self->digits = kt_harmonics_first_digits(request);
  KT_TRY(kt_harmonics_check(request));
  kt_problem problem = kt_request_problem(request, &kt_mode_meter, request->outputs);
  if (request->outputs.l_count == 0)
    KT_TRY(kt_choose_usual_modes(&problem, self->usual_l, &self->outputs));
  for (size_t i = 0; i < self->outputs.radius_count; i++)
    KT_TRY(kt_check_radius(background, "R",
                           kt_big_double(kt_background_radius(background, self->outputs.radii[i])),
                           kt_big_double(background->R_plus)));
  self->width = self->outputs.radius_count * self->outputs.l_count;
  KT_TRY(
      kt_check_memory(2.0 * (double)self->width * (double)request->time_count * sizeof(reading)));
  for (pass *own = self->passes; own < self->passes + 2; own++) {
    own->owner = self;
    KT_TRY(KT_NEW(own->each, self->width));
    KT_TRY(KT_NEW(own->rows, self->width * request->time_count));
  }
  return KT_OK;
}

static void close_state(void *state) {
  orbit_wave *self = state;
  for (pass *own = self->passes; own < self->passes + 2; own++) {
    kt_dealloc(own->each);
    kt_dealloc(own->rows);
  }
}

static kt_status plan(void *state, kt_jobs *jobs) {
  orbit_wave *self = state;
  const kt_equation *equation = self->request->equation;
  size_t rows = self->width * self->request->time_count;
  int highest = 0;
  for (size_t i = 0; i < self->outputs.l_count; i++)
    highest = KT_MAX(highest, self->outputs.l[i]);
  for (int is_check = 0; is_check < 2 && !self->over; is_check++) {
    pass *own = &self->passes[is_check];
    memset(own->each, 0, self->width * sizeof *own->each);
    memset(own->rows, 0, rows * sizeof *own->rows);
    own->work.sum = (kt_orbit_sum){&self->orbit, equation->s, equation->m, highest,
                                   self->digits, is_check,    .add = add};
    KT_TRY(kt_jobs_add_harmonics(jobs, &own->work, ROW_SECONDS * (double)rows));
  }
  return KT_OK;
}

static double error_of(const orbit_wave *self, size_t row) {
  const kt_request *request = self->request;
  const series *own = &self->passes[0].each[row % self->width];
  double apart =
      KT_SAFETY * cabs(self->passes[0].rows[row].value - self->passes[1].rows[row].value) +
      sqrt(own->lost_square) +
      FREQUENCY_ERROR * sqrt(own->rate_square) * fabs(request->times[row / self->width]) /
          request->equation->background->mass;
  return fmax(KT_LEAST_SUM_ERROR,
              apart / fmax(own->peak, request->options.floor / request->options.tolerance));
}

/* The peak is at least the root of the mean square, whichever times are asked for. */
static kt_status compare(void *state) {
  orbit_wave *self = state;
  const pass *result = &self->passes[0];
  size_t rows = self->width * self->request->time_count;
  for (size_t row = 0; row < rows; row++) {
    series *own = &result->each[row % self->width];
    own->peak = fmax(fmax(own->peak, sqrt(own->square)), cabs(result->rows[row].value));
  }
  self->error = 0;
  for (size_t row = 0; row < rows; row++)
    self->error = fmax(self->error, error_of(self, row));
  return KT_OK;
}

static kt_status refine(void *state) {
  orbit_wave *self = state;
  self->over = !kt_harmonics_refine(self->request, self->error, &self->digits);
  return KT_OK;
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, "error", NULL};
  const orbit_wave *self = state;
  const kt_request *request = self->request;
  const kt_outputs *outputs = &self->outputs;
  size_t rows = self->width * request->time_count;
  KT_TRY(kt_result_create(columns, rows, false, table));
  for (size_t row = 0; row < rows; row++) {
    reading own = self->passes[0].rows[row];
    double T = request->times[row / self->width];
    bool real = kt_is_real(request->equation->s, request->equation->m);
    kt_result_add_row(*table, (double[]){T, outputs->radii[row % self->width / outputs->l_count],
                                         outputs->l[row % outputs->l_count], creal(own.value),
                                         real ? 0 : cimag(own.value),
                                         own.value == 0 ? NAN : T * creal(own.rate / own.value),
                                         error_of(self, row)});
  }
  return kt_harmonics_finish(request, self->passes[0].work.sum.count, self->error, *table);
}

const kt_observable kt_orbit_wave_observable = {.call = KT_CALL_EVOLVE,
                                                .feature.name = "a waveform",
                                                .takes = KT_TAKES_DRIVES | KT_TAKES_TIMES |
                                                         KT_TAKES_RADII | KT_TAKES_DERIVATIVE |
                                                         KT_TAKES_STRAIN | KT_TAKES_EACH_M,
                                                .tolerance = 1e-8,
                                                .size = sizeof(orbit_wave),
                                                .open = open_state,
                                                .plan = plan,
                                                .compare = compare,
                                                .refine = refine,
                                                .tabulate = tabulate,
                                                .close = close_state};
