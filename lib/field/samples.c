/* Samples that were rounded scatter about a smooth function. An interpolant would turn that scatter
 * into short waves, which are costly to evolve and mean nothing, so the spline may miss a sample by
 * as much as they scatter. */
#include "field/samples.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples that are too coarse for the first degree ring less with a lower one. */
enum { DEGREE = 9, LOWEST_DEGREE = 3 };

/* Differences of a smooth function fall with their order, and those of noise do not. A kink spoils
 * fewer than half of those in an interval, and so leaves their median alone. */
enum { LOW_ORDER = 8, HIGH_ORDER = 10, INTERVAL = 24 };
static const double NOISE_RATIO = 0.4;

/* Evenly spaced radii round to a sawtooth, which looks like noise only in every so many samples. So
 * does a fine ripple, but that has no steps of a size with it from one sample to the next. */
enum { STRIDE_FACTOR = 3, MOST_INTERVALS = 256 };
static const double STEP_RATIO = 0.1;

/* A spline misses a kink by up to this many times the scatter that the kink causes. */
static const double KINK_FACTOR = 5;

/* In medians of the scatter: five standard deviations. */
static const double SLACK = 7.5;

/* Relative to the largest value: the rounding of the fit itself, and the scatter beyond which it is
 * taken for part of the data. */
static const double LEAST_SLACK = 16 * DBL_EPSILON, MOST_SLACK = 0.02;

/* The least share of the slack that a sample on a flank is given. */
static const double LEAST_SHARE = 1e-4;

/* The size of the random part in `order` + 1 values, from their divided difference. */
static double scatter_of(const double *x, const double *y, int order) {
  double sum = 0, squares = 0, unit = x[order] - x[0];
  for (int i = 0; i <= order; i++) {
    double product = 1;
    for (int j = 0; j <= order; j++)
      product *= j == i ? 1 : (x[i] - x[j]) / unit;
    sum += y[i] / product;
    squares += 1 / (product * product);
  }
  return fabs(sum) / sqrt(squares);
}

static int ascending(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

typedef struct {
  double median, largest;
} scatter_range;

static scatter_range scatter_in(const double *x, const double *y, size_t stride, int order) {
  double own_x[INTERVAL + HIGH_ORDER], own_y[INTERVAL + HIGH_ORDER], each[INTERVAL];
  for (size_t i = 0; i < INTERVAL + HIGH_ORDER; i++) {
    own_x[i] = x[i * stride];
    own_y[i] = y[i * stride];
  }
  for (int i = 0, centred = (HIGH_ORDER - order) / 2; i < INTERVAL; i++)
    each[i] = scatter_of(own_x + centred + i, own_y + centred + i, order);
  qsort(each, INTERVAL, sizeof *each, ascending);
  return (scatter_range){each[INTERVAL / 2], each[INTERVAL - 1]};
}

/* The largest scatter of any interval. */
double kt_noise_of(const double *x, const double *y, size_t count, double largest) {
  double noise = 0, largest_step = 0;
  for (size_t stride = 1; stride * (INTERVAL + HIGH_ORDER) <= count; stride *= STRIDE_FACTOR)
    for (size_t first = 0; first + stride * (INTERVAL + HIGH_ORDER) <= count;
         first += KT_MAX(stride * INTERVAL / 4, count / MOST_INTERVALS)) {
      scatter_range high = scatter_in(x + first, y + first, stride, HIGH_ORDER);
      largest_step = stride == 1 ? fmax(largest_step, high.largest) : largest_step;
      if (high.median > noise && STEP_RATIO * high.median <= largest_step &&
          high.median > NOISE_RATIO * scatter_in(x + first, y + first, stride, LOW_ORDER).median)
        noise = high.median;
    }
  return SLACK * noise <= MOST_SLACK * largest ? noise : 0;
}

/* Splines of all high degrees round a kink or a jump off alike, so comparing them cannot show it.
 */
static double roughness_of(const double *x, const double *y, size_t count) {
  double highest = 0, lower = 0;
  for (size_t i = 0; i + HIGH_ORDER < count; i++) {
    highest = fmax(highest, scatter_of(x + i, y + i, HIGH_ORDER));
    lower = fmax(lower, scatter_of(x + i + 1, y + i + 1, LOW_ORDER));
  }
  return highest > NOISE_RATIO * lower ? KINK_FACTOR * highest : 0;
}

/* The least share that one column allows. The samples may scatter on the flanks as they do at the
 * peak, and an end that is taken for zero must be within its slack of that. */
static double least_share(const kt_spline_samples *table, const double *y, double slack) {
  double needed = 0, first = 0, last = 0;
  for (size_t i = 0; i + HIGH_ORDER < table->count; i++) {
    double scatter = scatter_of(table->x + i, y + i, HIGH_ORDER) / slack, share = 0;
    for (size_t j = i; j <= i + HIGH_ORDER; j++)
      share = fmax(share, table->share[j]);
    needed = scatter > share ? fmax(needed, scatter) : needed;
  }
  for (size_t i = 0; i <= KT_SPLINE_MAX_DEGREE && i < table->count; i++) {
    first = fmax(first, fabs(y[i]) / slack);
    last = fmax(last, fabs(y[table->count - 1 - i]) / slack);
  }
  return SLACK * fmax(needed, fmax(first <= SLACK ? first : 0, last <= SLACK ? last : 0));
}

/* Samples that keep so many significant digits are better known on the two flanks of the data, and
 * the weak modes feel any ripple left there. The share falls as the root of the size, which leaves
 * a margin for the slope times the rounding of R. */
static void share_out(const kt_spline_samples *table, const double largest[KT_SPLINE_COLUMNS],
                      const double slack[KT_SPLINE_COLUMNS], double *share) {
  size_t peak = 0;
  for (size_t i = 0; i < table->count; i++) {
    for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
      if (largest[c] > 0)
        share[i] = fmax(share[i], sqrt(fabs(table->y[c][i]) / largest[c]));
    peak = share[i] > share[peak] ? i : peak;
  }
  for (size_t i = 1; i < peak; i++)
    share[i] = fmax(share[i], share[i - 1]);
  for (size_t i = table->count - 1; i-- > peak;)
    share[i] = fmax(share[i], share[i + 1]);
  double least = LEAST_SHARE;
  for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
    if (largest[c] > 0)
      least = fmax(least, fmax(LEAST_SLACK * largest[c] / slack[c],
                               least_share(table, table->y[c], slack[c])));
  for (size_t i = 0; i < table->count; i++)
    share[i] = fmin(fmax(share[i], least), 1);
}

static double largest_difference(const double a[KT_SPLINE_COLUMNS],
                                 const double b[KT_SPLINE_COLUMNS]) {
  double largest = 0;
  for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
    largest = fmax(largest, fabs(a[c] - b[c]));
  return largest;
}

static void sample_at(const kt_samples *samples, size_t index, double values[KT_SPLINE_COLUMNS]) {
  for (size_t c = 0; c < KT_SPLINE_COLUMNS; c++)
    values[c] = samples->values[(c + 1) * samples->count + index];
}

static double largest_miss(const kt_samples *self) {
  double miss = 0, own[KT_SPLINE_COLUMNS], given[KT_SPLINE_COLUMNS];
  for (size_t i = 0; i < self->count; i++) {
    kt_spline_value(&self->spline, self->values[i], own);
    sample_at(self, i, given);
    miss = fmax(miss, largest_difference(own, given));
  }
  return miss;
}

/* Half-way between the samples. */
static double gap_between(const kt_samples *self, const kt_spline *a, const kt_spline *b) {
  double gap = 0, own[KT_SPLINE_COLUMNS], other[KT_SPLINE_COLUMNS];
  for (size_t i = 1; i < self->count; i++) {
    double middle = (self->values[i - 1] + self->values[i]) / 2;
    kt_spline_value(a, middle, own);
    kt_spline_value(b, middle, other);
    gap = fmax(gap, largest_difference(own, other));
  }
  return gap;
}

/* A spline with no samples to spare shows its error only beside one of a higher degree, or failing
 * that a lower. The degree comes down for as long as that brings the two closer. */
static kt_status choose_degree(kt_samples *self, const kt_spline_samples *table,
                               const double slack[KT_SPLINE_COLUMNS], double *gap) {
  int degree = self->count > DEGREE + 1 ? (int)KT_MIN(self->count - 1, KT_SPLINE_MAX_DEGREE)
                                        : self->spline.degree - 1;
  kt_spline other;
  kt_status status = kt_spline_fit(table, degree, slack, &other);
  for (*gap = status == KT_OK ? gap_between(self, &self->spline, &other) : 0;
       status == KT_OK && self->spline.degree > LOWEST_DEGREE;) {
    kt_spline_free(&other);
    status = kt_spline_fit(table, (self->spline.degree - 2) | 1, slack, &other);
    double lower_gap = status == KT_OK ? gap_between(self, &self->spline, &other) : INFINITY;
    if (!(lower_gap < *gap))
      break;
    kt_spline kept = other;
    other = self->spline;
    self->spline = kept;
    *gap = lower_gap;
  }
  kt_spline_free(&other);
  return status;
}

/* `share` is space for a number for each sample, zeroed. */
static kt_status fit(kt_samples *self, double *share) {
  kt_spline_samples table = {.count = self->count, .x = self->values, .share = share};
  double largest[KT_SPLINE_COLUMNS] = {0}, slack[KT_SPLINE_COLUMNS] = {0};
  double size = 0, gap = 0, roughness = 0;
  for (size_t c = 0; c < KT_SPLINE_COLUMNS; c++) {
    table.y[c] = self->values + (c + 1) * self->count;
    for (size_t i = 0; i < self->count; i++)
      largest[c] = fmax(largest[c], fabs(table.y[c][i]));
    if (largest[c] == 0)
      continue;
    slack[c] = fmax(SLACK * kt_noise_of(table.x, table.y[c], self->count, largest[c]),
                    LEAST_SLACK * largest[c]);
    size = fmax(size, largest[c]);
    roughness = fmax(roughness, roughness_of(table.x, table.y[c], self->count));
  }
  share_out(&table, largest, slack, share);
  KT_TRY(kt_spline_fit(&table, (int)KT_MIN(self->count - 1, DEGREE), slack, &self->spline));
  size_t freedom = self->spline.spans + (size_t)self->spline.degree;
  /* Two samples are taken to mean a line. */
  if (self->count > 2 && (self->spline.thinnest == 1 || 2 * freedom > self->count))
    KT_TRY(choose_degree(self, &table, slack, &gap));
  self->uncertainty = size > 0 ? fmax(fmax(gap, roughness), largest_miss(self)) / size : 0;
  return KT_OK;
}

kt_status kt_samples_create(const double *const columns[KT_SAMPLE_COLUMNS], size_t count,
                            kt_samples **samples) {
  kt_samples *self = kt_alloc(1, sizeof *self + KT_SAMPLE_COLUMNS * count * sizeof(double));
  if (!self)
    return KT_ERROR_MEMORY;
  self->count = count;
  for (size_t c = 0; c < KT_SAMPLE_COLUMNS; c++)
    if (columns[c])
      memcpy(self->values + c * count, columns[c], count * sizeof(double));
  double *share;
  kt_status status = KT_NEW(share, count);
  KT_THEN(status, fit(self, share));
  kt_dealloc(share);
  if (status == KT_OK)
    *samples = self;
  else
    kt_samples_free(self);
  return status;
}

void kt_samples_free(kt_samples *samples) {
  if (!kt_release(samples))
    return;
  kt_spline_free(&samples->spline);
  kt_dealloc(samples);
}

size_t kt_count_below(const double *radii, size_t count, double R) {
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (radii[middle] < R)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

bool kt_samples_find(const kt_samples *samples, double R, double values[KT_SPLINE_COLUMNS]) {
  size_t index = kt_count_below(samples->values, samples->count, R);
  bool found = index < samples->count && samples->values[index] == R;
  if (found)
    sample_at(samples, index, values);
  return found;
}

size_t kt_samples_between(const kt_samples *samples, double low, double high) {
  return kt_count_below(samples->values, samples->count, high) -
         kt_count_below(samples->values, samples->count, low);
}
