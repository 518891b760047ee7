/* The columns are the terms, the guard, -i t times the terms, and then the bends. */
#include "analysis/ringdown/projection.h"

#include <math.h>

/* Samples that are absorbed at once. Their columns stay in the cache. */
enum { BLOCK = 64 };

/* Far below the rounding of columns that peak at 1. Even equal frequencies then have a solution. */
static const double RIDGE = 1e-20;

/* The logarithm of an entry that is taken as zero, which keeps slow subnormals away. */
static const double NEGLIGIBLE = -120;

/* In multiplications for each column: its exponential, and its share of the residuals. */
static const double WAVE_COST = 150;

kt_status kt_projection_create(const kt_segment *segment, kt_projection **projection) {
  size_t terms = kt_segment_most_terms(segment), unknowns = 3 * terms + 1,
         width = unknowns + segment->channels;
  KT_TRY(KT_NEW(*projection, 1));
  kt_projection *self = *projection;
  KT_TRY(KT_NEW(self->columns.entries, unknowns * width));
  KT_TRY(KT_NEW(self->change.entries, 2 * terms * (2 * terms + 1)));
  KT_TRY(KT_NEW(self->residuals, segment->count * segment->channels));
  return KT_NEW(self->block, KT_MAX(BLOCK, 2 * terms) * width);
}

void kt_projection_free(kt_projection *projection) {
  if (!projection)
    return;
  kt_dealloc(projection->columns.entries);
  kt_dealloc(projection->change.entries);
  kt_dealloc(projection->residuals);
  kt_dealloc(projection->block);
  kt_dealloc(projection);
}

double kt_projection_cost(size_t columns) {
  return (double)columns * (4 * (double)columns + WAVE_COST);
}

static size_t linear_count(const kt_projection *fit) {
  return fit->terms.count + fit->extras.has_guard;
}

static double complex omega_of(const kt_projection *fit, size_t column) {
  return column < fit->terms.count ? fit->terms.omega[column] : fit->extras.guard;
}

/* exp(-i omega t - peak). What rounding takes from the exponent is put back, since a phase of a
 * hundred would otherwise cost two digits. */
static double complex wave(double complex omega, double t, double peak) {
  double phase = creal(omega) * t, growth = cimag(omega) * t, size = growth - peak;
  double part = size - growth, lost = (growth - (size - part)) - (peak + part);
  double complex correction =
      1 + (lost + fma(cimag(omega), t, -growth)) - I * fma(creal(omega), t, -phase);
  return exp(size) * (cos(phase) - I * sin(phase)) * correction;
}

static double complex entry(const kt_projection *fit, size_t column, size_t sample) {
  double complex omega = omega_of(fit, column);
  double t = fit->segment.t[sample], weight = fit->segment.weights[sample];
  if (cimag(omega) * t - fit->peaks[column] + M_LN2 * logb(weight) < NEGLIGIBLE)
    return 0;
  return weight * wave(omega, t, fit->peaks[column]);
}

static void find_peaks(kt_projection *fit) {
  for (size_t j = 0; j < linear_count(fit); j++)
    fit->peaks[j] = -INFINITY;
  for (size_t i = 0; i < fit->segment.count; i++) {
    double level = log(fit->segment.weights[i]);
    for (size_t j = 0; j < linear_count(fit); j++)
      fit->peaks[j] = KT_MAX(fit->peaks[j], level + cimag(omega_of(fit, j)) * fit->segment.t[i]);
  }
}

static void absorb_samples(kt_projection *fit, size_t first, size_t rows) {
  const kt_segment *segment = &fit->segment;
  size_t terms = fit->terms.count, linear = linear_count(fit);
  double complex *slopes = fit->block + linear * rows, *bends = slopes + terms * rows,
                 *sides = fit->block + fit->columns.unknowns * rows;
  for (size_t i = 0; i < rows; i++) {
    size_t sample = first + i;
    double t = segment->t[sample];
    for (size_t j = 0; j < linear; j++) {
      double complex value = fit->block[j * rows + i] = entry(fit, j, sample);
      if (j < terms)
        slopes[j * rows + i] = -I * t * value;
      if (j < terms && fit->extras.bends)
        bends[j * rows + i] = -t * t / 2 * value;
    }
    for (size_t k = 0; k < segment->channels; k++)
      sides[k * rows + i] =
          segment->weights[sample] * segment->values[sample * segment->channels + k];
  }
  kt_triangle_absorb(&fit->columns, fit->block, rows);
}

/* In each channel a change of omega adds its slope, times the amplitude there. */
static void reduce_channel(kt_projection *fit, size_t channel) {
  const kt_triangle *columns = &fit->columns;
  size_t changes = fit->change.unknowns, linear = linear_count(fit),
         side = columns->unknowns + channel;
  double complex *amplitudes = fit->amplitudes[channel];
  for (size_t j = 0; j < linear; j++)
    amplitudes[j] = kt_triangle_row(columns, j)[side];
  kt_triangle_solve(columns, linear, amplitudes);
  for (size_t i = 0; i < changes; i++) {
    const double complex *row = kt_triangle_row(columns, linear + i);
    for (size_t j = 0; j < changes; j++)
      fit->block[j * changes + i] = row[linear + j] * amplitudes[j % fit->terms.count];
    fit->block[changes * changes + i] = row[side];
    fit->misfit += kt_norm(row[side]);
  }
  kt_triangle_absorb(&fit->change, fit->block, changes);
}

void kt_project(kt_projection *fit, const kt_segment *segment, const kt_terms *terms,
                kt_extras extras) {
  fit->segment = *segment;
  fit->terms = *terms;
  fit->extras = extras;
  find_peaks(fit);
  size_t changes = (1 + extras.bends) * terms->count;
  kt_segment_spend(segment,
                   (double)segment->count *
                       kt_projection_cost(linear_count(fit) + changes + segment->channels));
  kt_triangle_reset(&fit->columns, linear_count(fit) + changes, segment->channels, RIDGE);
  for (size_t first = 0; first < segment->count; first += BLOCK)
    absorb_samples(fit, first, KT_MIN(BLOCK, segment->count - first));
  kt_triangle_reset(&fit->change, changes, 1, RIDGE * RIDGE);
  fit->misfit = fit->change.rest = fit->columns.rest;
  for (size_t channel = 0; channel < segment->channels; channel++)
    reduce_channel(fit, channel);
}

double complex kt_projection_term(const kt_projection *fit, size_t term, size_t channel, double t) {
  return fit->amplitudes[channel][term] * wave(fit->terms.omega[term], t, fit->peaks[term]);
}

void kt_projection_find_residuals(kt_projection *fit) {
  const kt_segment *segment = &fit->segment;
  for (size_t i = 0; i < segment->count; i++) {
    double complex *residuals = fit->residuals + i * segment->channels;
    for (size_t k = 0; k < segment->channels; k++)
      residuals[k] = segment->weights[i] * segment->values[i * segment->channels + k];
    for (size_t j = 0; j < linear_count(fit); j++) {
      double complex value = entry(fit, j, i);
      for (size_t k = 0; k < segment->channels; k++)
        residuals[k] -= fit->amplitudes[k][j] * value;
    }
  }
}

double kt_projection_term_norm(const kt_projection *fit, size_t term) {
  double column = 0, power = 0;
  for (size_t i = 0; i <= term; i++)
    column += kt_norm(kt_triangle_row(&fit->columns, i)[term]);
  for (size_t k = 0; k < fit->segment.channels; k++)
    power += kt_norm(fit->amplitudes[k][term]);
  return sqrt(column * power);
}

/* The squared norm of x U^-1, which is left in x. */
static double through(const kt_triangle *triangle, size_t count, double complex *x) {
  double sum = 0;
  kt_triangle_solve_left(triangle, count, x);
  for (size_t j = 0; j < count; j++)
    sum += kt_norm(x[j]);
  return sum;
}

double kt_projection_omega_deviation(const kt_projection *fit, size_t term) {
  double complex row[KT_MOST_TERMS] = {0};
  row[term] = 1;
  return sqrt(through(&fit->change, fit->terms.count, row));
}

double kt_projection_looseness(const kt_projection *fit, size_t term) {
  return kt_projection_omega_deviation(fit, term) /
         kt_segment_linewidth(&fit->segment, fit->terms.omega[term]);
}

double kt_projection_amplitude_deviation(const kt_projection *fit, size_t term, size_t partner,
                                         size_t channel) {
  size_t linear = linear_count(fit);
  double complex row[KT_MOST_TERMS + 1] = {0}, by_omega[KT_MOST_TERMS] = {0};
  row[term] = 1;
  row[partner] = exp(fit->peaks[term] - fit->peaks[partner]);
  double variance = through(&fit->columns, linear, row);
  for (size_t j = 0; j < fit->terms.count; j++) {
    for (size_t i = KT_MIN(term, partner); i < linear; i++)
      by_omega[j] += row[i] * kt_triangle_row(&fit->columns, i)[linear + j];
    by_omega[j] *= fit->amplitudes[channel][j];
  }
  variance += through(&fit->change, fit->terms.count, by_omega);
  return sqrt(variance) * exp(-fit->peaks[term]);
}

double kt_projection_peak_deviation(const kt_projection *fit, size_t term) {
  double complex row[KT_MOST_TERMS + 1] = {0};
  row[term] = 1;
  return sqrt(through(&fit->columns, linear_count(fit), row));
}

void kt_projection_step(const kt_projection *fit, double complex step[KT_MOST_TERMS]) {
  for (size_t j = 0; j < fit->terms.count; j++)
    step[j] = kt_triangle_row(&fit->change, j)[fit->change.unknowns];
  kt_triangle_solve(&fit->change, fit->terms.count, step);
}

kt_spread kt_projection_spread(const kt_projection *fit, size_t term) {
  size_t bend = fit->terms.count + term;
  double norm = 0;
  double complex overlap = 0;
  for (size_t i = fit->terms.count; i <= bend; i++) {
    const double complex *row = kt_triangle_row(&fit->change, i);
    norm += kt_norm(row[bend]);
    overlap += conj(row[bend]) * row[fit->change.unknowns];
  }
  return (kt_spread){overlap / norm, 1 / sqrt(norm)};
}
