/* A row holds the samples at some lags from its start. The rows span as many dimensions as there
 * are terms, and starting them one sample later multiplies each term by exp(-i omega spacing).
 * Lags and starts thin out along a long segment, but that shift is always one sample, so nothing is
 * aliased. */
#include "analysis/ringdown/pencil.h"

#include "analysis/ringdown/eigenvalues.h"
#include "number/complex_vectors.h"

#include <math.h>

enum { MOST_LAGS = 100, MOST_ROWS = 400 };

/* The noise shows in the size of the row that is taken when this part of the dimensions are used
 * up. In exact samples a term stands above this part of the first. */
static const double NOISE_DEPTH = 0.75, ABOVE_ROUNDING = 5e-16;

typedef struct {
  double complex now[MOST_LAGS], later[MOST_LAGS];
  double norm; /* Squared, of `now`. */
} row;

typedef struct {
  size_t lags, count;
  row *rows;
} pencil;

/* The place of the j-th of `count` among `span`: in steps of 1 at first, where fast terms live. */
static size_t thinned(size_t j, size_t count, size_t span) {
  double part = (double)j / (double)(count - 1);
  return j + (size_t)rint((double)(span - count) * part * part * part);
}

/* Each entry is weighted so that its noise is no more than that of a weighted sample. */
static void fill_row(const kt_segment *even, const size_t *lags, size_t count, size_t start,
                     size_t channel, row *out) {
  double weight = INFINITY;
  for (size_t j = 0; j < count; j++)
    weight = fmin(weight, even->weights[start + lags[j]] / even->weights[lags[j]]);
  for (size_t j = 0; j < count; j++) {
    const double complex *value = even->values + (start + lags[j]) * even->channels + channel;
    out->now[j] = weight * even->weights[lags[j]] * value[0];
    out->later[j] = weight * even->weights[lags[j]] * value[even->channels];
    out->norm += kt_norm(out->now[j]);
  }
}

static kt_status fill(pencil *self, const kt_segment *even) {
  /* Channels add rows, and so leave more of the segment to the lags. */
  size_t span = even->channels > 1 ? 2 * even->count / 3 : even->count / 2, lags[MOST_LAGS];
  size_t starts = KT_MIN(even->count - span, MOST_ROWS / even->channels);
  self->lags = KT_MIN(span, MOST_LAGS);
  self->count = starts * even->channels;
  KT_TRY(KT_NEW(self->rows, self->count));
  for (size_t j = 0; j < self->lags; j++)
    lags[j] = thinned(j, self->lags, span);
  for (size_t i = 0; i < self->count; i++)
    fill_row(even, lags, self->lags, thinned(i / even->channels, starts, even->count - span),
             i % even->channels, &self->rows[i]);
  return KT_OK;
}

static void take_out(const row *unit, row *other, size_t lags) {
  const kt_complex_kernels *vectors = kt_complex_vectors();
  double complex share = vectors->overlap(unit->now, other->now, lags);
  vectors->subtract(share, unit->now, other->now, lags);
  vectors->subtract(share, unit->later, other->later, lags);
  other->norm = creal(vectors->overlap(other->now, other->now, lags));
}

/* Gram-Schmidt: makes the largest row that is left the next unit row, and gives its size. */
static double take_row(pencil *self, size_t taken) {
  row *next = self->rows + taken, *largest = next;
  for (row *each = next; each < self->rows + self->count; each++)
    largest = each->norm > largest->norm ? each : largest;
  row chosen = *largest;
  *largest = *next;
  for (const row *unit = self->rows; unit < next; unit++)
    take_out(unit, &chosen, self->lags);
  double size = sqrt(chosen.norm);
  for (size_t j = 0; j < self->lags && size > 0; j++) {
    chosen.now[j] /= size;
    chosen.later[j] /= size;
  }
  *next = chosen;
  for (row *each = next + 1; each < self->rows + self->count; each++)
    take_out(next, each, self->lags);
  return size;
}

/* Relative to the weighted samples. */
static double rounding_of(const kt_segment *even) {
  double rounding = 0, signal = 0;
  for (size_t i = 0; i < even->count; i++) {
    rounding += pow(even->weights[i] * kt_segment_rounding(even, i), 2);
    signal += kt_norm(even->weights[i] * even->values[i * even->channels]);
  }
  return even->exact ? ABOVE_ROUNDING : KT_DEVIATIONS * sqrt(rounding / signal);
}

static size_t find_rank(pencil *self, const kt_segment *even) {
  size_t most = kt_segment_most_terms(even);
  double sizes[MOST_LAGS] = {take_row(self, 0)}, floor = rounding_of(even) * sizes[0];
  size_t depth = (size_t)(NOISE_DEPTH * (double)KT_MIN(self->lags, self->count)), taken = 1;
  for (; taken < depth && sizes[taken - 1] > floor; taken++)
    sizes[taken] = take_row(self, taken);
  if (sizes[taken - 1] > floor)
    floor = KT_DEVIATIONS * sizes[taken - 1];
  size_t rank = 0;
  while (rank < most && sizes[rank] > floor)
    rank++;
  return rank;
}

static kt_status find_terms(const pencil *self, size_t rank, double spacing, kt_terms *terms) {
  double complex *shift, factors[KT_MOST_TERMS];
  KT_TRY(KT_NEW(shift, rank * rank));
  for (size_t i = 0; i < rank; i++)
    for (size_t j = 0; j < rank; j++)
      shift[i * rank + j] =
          kt_complex_vectors()->overlap(self->rows[j].now, self->rows[i].later, self->lags);
  kt_status status = kt_eigenvalues(shift, rank, factors);
  for (size_t j = 0; j < rank && status == KT_OK; j++)
    if (isfinite(log(cabs(factors[j]))))
      terms->omega[terms->count++] = I * clog(factors[j]) / spacing;
  kt_dealloc(shift);
  return status;
}

kt_status kt_pencil(const kt_segment *segment, kt_terms *terms) {
  kt_segment even = kt_segment_even_part(segment);
  pencil self;
  terms->count = 0;
  if (even.count < KT_FEWEST_SAMPLES / 2)
    return KT_OK;
  KT_TRY(fill(&self, &even));
  size_t rank = find_rank(&self, &even);
  kt_status status =
      rank > 0 ? find_terms(&self, rank, kt_segment_length(&even) / (double)(even.count - 1), terms)
               : KT_OK;
  kt_dealloc(self.rows);
  return status;
}
