/* Gauss-Newton in ln M and artanh(chi), on the reduced problem of kt_projection. A fit is no better
 * than the one with a further overtone, or from a later start, can confirm. */
#include "spectroscopy/overtones.h"

#include "analysis/ringdown/noise.h"

enum { MOST_SAMPLES = 800, MOST_ITERATIONS = 12, MASS = 0, SPIN = 1 };

/* An overtone falls behind its fundamental by a factor e in half a damping time. That is so many
 * starts. */
enum { STARTS_PER_FALL = 2 };

/* Of a step in either unknown, and of the difference that gives the slope in the spin. */
static const double LONGEST_STEP = 0.3, DIFFERENCE = 1e-4;

/* What is left after a factor e is 0.6 times the change, and more after one more overtone. */
static const double SHIFTS = 2;

typedef struct {
  double value[2], deviation[2]; /* ln M and artanh(chi). */
  double check_shift[2], mismatch;
  bool converged;
} solution;

typedef struct {
  kt_catalogue *catalogue;
  kt_mode_name name;
  kt_scan scan;
  solution solutions[KT_HOLE_STARTS][KT_HOLE_OVERTONES];
} fitting;

static kt_status frequencies_at(const fitting *self, double mass, double x, int count,
                                double complex *omega) {
  kt_mode_name name = self->name;
  for (; name.n < count; name.n++) {
    KT_TRY(kt_catalogue_frequency(self->catalogue, name, tanh(x), false, &omega[name.n]));
    omega[name.n] /= mass;
  }
  return KT_OK;
}

/* The step, and the deviations for a noise of unit variance. `slopes` are those of the modes. */
static void solve(const kt_projection *fit, double complex slopes[2][KT_HOLE_OVERTONES], int count,
                  double step[2], double deviation[2]) {
  double normal[2][2] = {{0}}, side[2] = {0};
  for (size_t i = 0; i < fit->terms.count; i++) {
    const double complex *row = kt_triangle_row(&fit->change, i);
    double complex column[2] = {0};
    for (size_t j = i; j < fit->terms.count; j++)
      for (int k = 0; k < 2; k++)
        column[k] += row[j] * fit->segment.unit *
                     ((int)j < count ? slopes[k][j] : -conj(slopes[k][(int)j - count]));
    for (int k = 0; k < 2; k++) {
      side[k] += creal(conj(column[k]) * row[fit->change.unknowns]);
      for (int other = 0; other < 2; other++)
        normal[k][other] += creal(conj(column[k]) * column[other]);
    }
  }
  double determinant = normal[0][0] * normal[1][1] - normal[0][1] * normal[0][1];
  for (int k = 0; k < 2; k++) {
    step[k] = (normal[1 - k][1 - k] * side[k] - normal[0][1] * side[1 - k]) / determinant;
    /* Half of a complex noise lies along each real unknown. */
    deviation[k] = sqrt(normal[1 - k][1 - k] / determinant / (fit->segment.real ? 1 : 2));
  }
}

static kt_status linearise(fitting *self, size_t start, bool to_check, int count, solution *own,
                           double step[2]) {
  double complex omega[KT_HOLE_OVERTONES], slopes[2][KT_HOLE_OVERTONES];
  double mass = exp(own->value[MASS]);
  KT_TRY(frequencies_at(self, mass, own->value[SPIN], count, omega));
  KT_TRY(frequencies_at(self, mass, own->value[SPIN] + DIFFERENCE, count, slopes[SPIN]));
  step[MASS] = step[SPIN] = NAN;
  for (int n = 0; n < count; n++) {
    slopes[MASS][n] = -omega[n];
    slopes[SPIN][n] = (slopes[SPIN][n] - omega[n]) / DIFFERENCE;
    if (isnan(creal(slopes[SPIN][n])))
      return KT_OK;
  }
  const kt_projection *fit = self->scan.fit;
  kt_scan_fit(&self->scan, start, to_check, omega, (size_t)count);
  solve(fit, slopes, count, step, own->deviation);
  kt_noise noise = kt_noise_measure(fit);
  for (int k = 0; k < 2; k++)
    own->deviation[k] = hypot(own->deviation[k] * kt_noise_at(&noise, fit, 0), KT_ROUGH_MODE);
  return KT_OK;
}

static kt_status descend(fitting *self, size_t start, int count, solution *own) {
  double step[2];
  own->converged = false;
  for (int i = 0; i < MOST_ITERATIONS && !own->converged; i++) {
    KT_TRY(linearise(self, start, false, count, own, step));
    double shrink = fmax(1, hypot(step[MASS], step[SPIN]) / LONGEST_STEP);
    for (int k = 0; k < 2; k++)
      own->value[k] += step[k] / shrink;
    if (!(fabs(own->value[SPIN]) < atanh(KT_MAX_QNM_SPIN)))
      return KT_OK;
    own->converged = fabs(step[MASS]) < KT_NEGLIGIBLE * own->deviation[MASS] &&
                     fabs(step[SPIN]) < KT_NEGLIGIBLE * own->deviation[SPIN];
  }
  own->mismatch = kt_scan_mismatch(&self->scan);
  if (self->scan.check.count > 0) {
    solution copy = *own;
    KT_TRY(linearise(self, start, true, count, &copy, own->check_shift));
  }
  return KT_OK;
}

static double error_of(const fitting *self, size_t start, int n, int k) {
  if (start + STARTS_PER_FALL >= KT_MIN(self->scan.count, KT_HOLE_STARTS) ||
      n + 1 == KT_HOLE_OVERTONES)
    return NAN;
  const solution *own = &self->solutions[start][n],
                 *others[] = {own + 1, &self->solutions[start + 1][n],
                              &self->solutions[start + STARTS_PER_FALL][n]};
  double error = 0;
  for (size_t i = 0; i < KT_LENGTH(others); i++) {
    if (!others[i]->converged)
      return NAN;
    error = fmax(error, KT_DEVIATIONS * others[i]->deviation[k] +
                            SHIFTS * fabs(others[i]->value[k] - own->value[k]));
  }
  return error + SHIFTS * SHIFTS * fabs(own->check_shift[k]);
}

static kt_remnant hole_of(const fitting *self, size_t start, int n) {
  const solution *own = &self->solutions[start][n];
  double mass = exp(own->value[MASS]), x = fabs(own->value[SPIN]);
  return (kt_remnant){mass, self->catalogue->m == 0 ? tanh(x) : tanh(own->value[SPIN]),
                      mass * expm1(error_of(self, start, n, MASS)),
                      tanh(x) - tanh(x - error_of(self, start, n, SPIN))};
}

static kt_status fit_all(fitting *self, const kt_scan_request *request, kt_remnant guess,
                         kt_tied_fits *fits) {
  double complex omega;
  KT_TRY(frequencies_at(self, guess.mass, atanh(guess.chi), 1, &omega));
  double spacing = -1 / cimag(omega) / (2 * STARTS_PER_FALL);
  KT_TRY(kt_scan_open(&self->scan, request, MOST_SAMPLES, 1, spacing, KT_HOLE_STARTS * spacing));
  size_t starts = KT_MIN(self->scan.count, KT_HOLE_STARTS);
  for (size_t start = 0; start < starts; start++)
    for (int n = 0; n < KT_HOLE_OVERTONES && kt_scan_can_fit(&self->scan, start, (size_t)n + 1);
         n++) {
      self->solutions[start][n] = (solution){.value = {log(guess.mass), atanh(guess.chi)}};
      KT_TRY(descend(self, start, n + 1, &self->solutions[start][n]));
    }
  fits->count = 0;
  for (size_t start = 0; start < starts; start++)
    for (int n = 0; n < KT_HOLE_OVERTONES; n++)
      if (self->solutions[start][n].converged)
        fits->each[fits->count++] = (kt_tied_fit){
            hole_of(self, start, n), start > 0 ? kt_scan_time(&self->scan, start) : request->start,
            self->solutions[start][n].mismatch, n};
  return KT_OK;
}

kt_status kt_fit_overtones(kt_catalogue *catalogue, kt_mode_name fundamental,
                           const kt_scan_request *request, kt_remnant guess, kt_tied_fits *fits) {
  fitting *self;
  KT_TRY(KT_NEW(self, 1));
  self->catalogue = catalogue;
  self->name = fundamental;
  kt_status status = fit_all(self, request, guess, fits);
  kt_scan_close(&self->scan);
  kt_dealloc(self);
  return status;
}
