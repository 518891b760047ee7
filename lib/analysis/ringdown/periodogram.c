/* A matched filter: for each of a few dampings, the residuals are tapered by it, moved to the
 * nearest points of a lattice, and Fourier transformed. */
#include "analysis/ringdown/periodogram.h"

#include <float.h>
#include <gsl/gsl_fft_complex.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

/* The search goes up to the Nyquist frequency of the shortest tenth of the spacings. Leading terms
 * are followed by at least half of them. */
enum { SHORTEST_PART = 10 };

/* Lattice points for each such spacing if the times are uneven, and for each point that is used.
 * Either keeps the error of phase to an eighth of a turn. */
enum { REFINEMENT = 4, PADDING = REFINEMENT - 1 };

/* The lattice has no more points than this, or than even times of the same number would need. That
 * narrows the band where the spacings differ widely. */
enum { MOST_POINTS = 1 << 15 };

/* Dampings, over the length, are the powers of this: two of growth, none, and then all of decay. */
static const double RATIO = 3;

/* A taper is cut after so many e-folds. */
static const double REACH = 6;

/* In multiplications for each point and pass, most of it for the memory. */
static const double FFT_COST = 16;

typedef struct {
  const kt_segment *segment;
  const double complex *residuals;
  double complex *lattice;
  size_t points;
  double spacing;
  bool even;
  double power;
  double complex omega;
} search;

/* How fast the weights grow, up to the sample before `end`. */
static double weights_growth(const kt_segment *segment, size_t end) {
  double span = segment->t[end - 1] - segment->t[0];
  return span > 0 ? log(segment->weights[end - 1] / segment->weights[0]) / span : 0;
}

static void try_damping(search *self, double damping) {
  const kt_segment *segment = self->segment;
  double length = kt_segment_length(segment),
         reach = damping > 0 ? fmin(REACH / damping, length) : length;
  double step =
      fmax(self->spacing / (self->even ? 1 : REFINEMENT), PADDING * reach / (double)self->points);
  size_t points = REFINEMENT, used = 0;
  while (points < self->points && (double)points < PADDING * reach / step)
    points *= 2;
  memset(self->lattice, 0, points * sizeof *self->lattice);
  double norm = 0;
  for (; used < segment->count && segment->t[used] - segment->t[0] <= reach; used++) {
    double t = segment->t[used] - segment->t[0], taper = exp(-damping * t);
    self->lattice[(size_t)rint(t / step)] += taper * self->residuals[used * segment->channels];
    norm += taper * taper;
  }
  kt_segment_spend(segment, FFT_COST * (double)points * log2((double)points));
  gsl_fft_complex_radix2_backward((double *)self->lattice, 1, points);
  for (size_t i = 0; i < points; i++) {
    double turns = (double)i / (double)points - (2 * i > points), omega = 2 * M_PI * turns / step;
    if (fabs(omega) * self->spacing <= M_PI && kt_norm(self->lattice[i]) > self->power * norm) {
      self->power = kt_norm(self->lattice[i]) / norm;
      self->omega = omega - I * (damping + weights_growth(segment, used));
    }
  }
}

static kt_status measure_spacing(search *self) {
  const kt_segment *segment = self->segment;
  size_t count = segment->count - 1;
  double *spacings, length = kt_segment_length(segment);
  self->even = kt_segment_even_part(segment).count == segment->count;
  self->spacing = length / (double)count;
  if (self->even)
    return KT_OK;
  KT_TRY(KT_NEW(spacings, count));
  for (size_t i = 0; i < count; i++)
    spacings[i] = segment->t[i + 1] - segment->t[i];
  gsl_sort(spacings, 1, count);
  self->spacing =
      fmax(spacings[count / (segment->leading_only ? 2 : SHORTEST_PART)], DBL_EPSILON * length);
  kt_dealloc(spacings);
  return KT_OK;
}

static void scan(search *self) {
  double length = kt_segment_length(self->segment);
  for (int power = 2; power > 0; power--)
    try_damping(self, -pow(RATIO, power) / length);
  try_damping(self, 0);
  for (int power = 1; pow(RATIO, power) * self->spacing < length; power++)
    try_damping(self, pow(RATIO, power) / length);
}

kt_status kt_periodogram_peak(const kt_projection *fit, double complex *omega) {
  const kt_segment *segment = &fit->segment;
  search self = {.segment = segment, .residuals = fit->residuals, .points = REFINEMENT};
  KT_TRY(measure_spacing(&self));
  double wanted =
             PADDING * kt_segment_length(segment) / self.spacing * (self.even ? 1 : REFINEMENT),
         most = fmax(segment->leading_only ? 0 : MOST_POINTS,
                     PADDING * REFINEMENT * (double)segment->count);
  while ((double)self.points < fmin(wanted, most))
    self.points *= 2;
  KT_TRY(KT_NEW(self.lattice, self.points));
  scan(&self);
  *omega = self.omega;
  kt_dealloc(self.lattice);
  return KT_OK;
}
