/* Knots are samples, and none is among the (degree + 1) / 2 nearest an end. With all the others the
 * spline is the not-a-knot interpolant, so with any subset the fit has full rank. */
#include "number/spline.h"

#include "support/memory.h"

#include <math.h>
#include <string.h>

enum { BAND = KT_SPLINE_MAX_DEGREE + 1 };

/* The knots are sought with about this many samples of each span, and confirmed with all. */
enum { SEARCH_SAMPLES = 48 };

/* Of an equation that is to hold exactly, beside the sample next to it. */
static const double HOLDING_WEIGHT = 1e8;

/* A row of the banded triangular factor, from its diagonal on, and its right-hand sides. */
typedef struct {
  double band[BAND], right[KT_SPLINE_COLUMNS];
} factor_row;

typedef struct {
  const kt_spline_samples *samples;
  const double *slack;
  kt_spline *spline;
  size_t *breaks; /* The sample at which each span starts, and then the last. */
  bool *marked;   /* The spans to be halved. */
  bool searching;
} fitter;

void kt_spline_free(kt_spline *spline) {
  kt_dealloc(spline->knots);
  kt_dealloc(spline->coefficients);
  spline->knots = NULL;
  spline->coefficients = NULL;
}

/* The B-splines that do not vanish on a span, by the recurrence of Cox and de Boor. */
static void basis_at(const kt_spline *spline, size_t span, double x, double basis[BAND]) {
  const double *knot = spline->knots + span + spline->degree;
  basis[0] = 1;
  for (int order = 1; order <= spline->degree; order++) {
    double carried = 0;
    for (int i = 0; i < order; i++) {
      double left = knot[i + 1 - order], right = knot[i + 1], share = basis[i] / (right - left);
      basis[i] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    basis[order] = carried;
  }
}

static void value_on(const kt_spline *spline, size_t span, double x, double y[KT_SPLINE_COLUMNS]) {
  double basis[BAND];
  basis_at(spline, span, x, basis);
  for (int c = 0; c < KT_SPLINE_COLUMNS; c++) {
    y[c] = 0;
    for (int i = 0; i <= spline->degree; i++)
      y[c] += basis[i] * spline->coefficients[span + (size_t)i][c];
  }
}

void kt_spline_value(const kt_spline *spline, double x, double y[KT_SPLINE_COLUMNS]) {
  size_t low = 0, high = spline->spans;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(spline->knots[middle + (size_t)spline->degree] <= x ? &low : &high) = middle;
  }
  value_on(spline, low, x, y);
}

static void rotate(double cosine, double sine, double *kept, double *fresh) {
  double sum = cosine * *kept + sine * *fresh;
  *fresh = cosine * *fresh - sine * *kept;
  *kept = sum;
}

/* Givens rotations fold one more equation into the factor. */
static void add_equation(factor_row *rows, int degree, factor_row equation) {
  for (int i = 0; i <= degree; i++) {
    factor_row *row = &rows[i];
    double length = hypot(row->band[0], equation.band[i]);
    if (length == 0)
      continue;
    double cosine = row->band[0] / length, sine = equation.band[i] / length;
    for (int j = i; j <= degree; j++)
      rotate(cosine, sine, &row->band[j - i], &equation.band[j]);
    for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
      rotate(cosine, sine, &row->right[c], &equation.right[c]);
  }
}

/* The samples of a span are those from its break to `span_end`, `span_stride` apart. */
static size_t span_end(const fitter *self, size_t span) {
  return self->breaks[span + 1] + (span + 1 == self->spline->spans);
}

static size_t span_stride(const fitter *self, size_t span) {
  return self->searching ? (span_end(self, span) - self->breaks[span]) / SEARCH_SAMPLES + 1 : 1;
}

static kt_status place_knots(fitter *self) {
  kt_spline *spline = self->spline;
  size_t degree = (size_t)spline->degree, count = spline->spans + 2 * degree + 1;
  kt_spline_free(spline);
  KT_TRY(KT_NEW(spline->knots, count));
  for (size_t i = 0; i < count; i++)
    spline->knots[i] =
        self->samples->x[self->breaks[KT_MIN(KT_MAX(i, degree) - degree, spline->spans)]];
  return KT_NEW(spline->coefficients, spline->spans + degree);
}

static bool is_quiet(const fitter *self, size_t first) {
  for (size_t i = first; i <= first + (size_t)self->spline->degree; i++)
    for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
      if (fabs(self->samples->y[c][i]) > self->slack[c])
        return false;
  return true;
}

/* Where the samples end in zeros, so does the spline with its first derivatives: the slack would
 * otherwise leave a jump there. */
static void hold_end(const fitter *self, bool last, factor_row *rows) {
  int degree = self->spline->degree;
  size_t end = last ? self->samples->count - 1 : 0;
  if (!is_quiet(self, last ? end - (size_t)degree : 0))
    return;
  for (int i = 0; i <= degree / 2; i++) {
    factor_row equation = {0};
    equation.band[last ? degree - i : i] = HOLDING_WEIGHT / self->samples->share[end];
    add_equation(rows + (last ? self->spline->spans - 1 : 0), degree, equation);
  }
}

static kt_status solve(fitter *self) {
  const kt_spline_samples *samples = self->samples;
  kt_spline *spline = self->spline;
  size_t unknowns = spline->spans + (size_t)spline->degree;
  factor_row *rows;
  KT_TRY(place_knots(self));
  KT_TRY(KT_NEW(rows, unknowns));
  hold_end(self, false, rows);
  for (size_t span = 0; span < spline->spans; span++)
    for (size_t i = self->breaks[span]; i < span_end(self, span); i += span_stride(self, span)) {
      factor_row equation = {0};
      basis_at(spline, span, samples->x[i], equation.band);
      for (int j = 0; j <= spline->degree; j++)
        equation.band[j] /= samples->share[i];
      for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
        equation.right[c] = samples->y[c][i] / samples->share[i];
      add_equation(rows + span, spline->degree, equation);
    }
  hold_end(self, true, rows);
  for (size_t i = unknowns; i-- > 0;)
    for (int c = 0; c < KT_SPLINE_COLUMNS; c++) {
      double sum = rows[i].right[c];
      for (size_t j = 1; j <= (size_t)spline->degree && i + j < unknowns; j++)
        sum -= rows[i].band[j] * spline->coefficients[i + j][c];
      spline->coefficients[i][c] = sum / rows[i].band[0];
    }
  kt_dealloc(rows);
  return KT_OK;
}

static bool misses(const fitter *self, size_t span) {
  for (size_t i = self->breaks[span]; i < span_end(self, span); i += span_stride(self, span)) {
    double y[KT_SPLINE_COLUMNS];
    value_on(self->spline, span, self->samples->x[i], y);
    for (int c = 0; c < KT_SPLINE_COLUMNS; c++)
      if (fabs(y[c] - self->samples->y[c][i]) > self->samples->share[i] * self->slack[c])
        return true;
  }
  return false;
}

/* The sample at which a span would be halved, or 0 if it has no space for a knot. */
static size_t middle_of(const fitter *self, size_t span) {
  size_t margin = (size_t)self->spline->degree / 2 + 1, low = self->breaks[span],
         high = self->breaks[span + 1], last = self->samples->count - 1;
  if (2 * margin > last)
    return 0;
  size_t middle = KT_MIN(KT_MAX((low + high) / 2, margin), last - margin);
  return middle > low && middle < high ? middle : 0;
}

/* Returns whether any span was halved. One that cannot be takes its freedom from its neighbours. */
static bool refine(fitter *self) {
  size_t spans = self->spline->spans, added = 0;
  memset(self->marked, 0, spans * sizeof *self->marked);
  for (size_t span = 0; span < spans; span++) {
    size_t reach = middle_of(self, span) ? 0 : (size_t)self->spline->degree;
    if (misses(self, span))
      for (size_t i = span - KT_MIN(span, reach); i <= span + reach && i < spans; i++)
        self->marked[i] = middle_of(self, i) != 0;
  }
  for (size_t span = 0; span < spans; span++)
    added += self->marked[span];
  self->spline->spans += added;
  for (size_t span = spans, shift = added; span-- > 0;) {
    size_t middle = middle_of(self, span);
    self->breaks[span + 1 + shift] = self->breaks[span + 1];
    if (self->marked[span])
      self->breaks[span + shift--] = middle;
  }
  return added > 0;
}

static kt_status fit(fitter *self) {
  size_t count = self->samples->count;
  KT_TRY(KT_NEW(self->breaks, count));
  KT_TRY(KT_NEW(self->marked, count));
  self->breaks[1] = count - 1;
  for (int stage = 0; stage < 2; stage++) {
    self->searching = stage == 0;
    do
      KT_TRY(solve(self));
    while (refine(self));
  }
  for (size_t span = 0; span < self->spline->spans; span++)
    self->spline->thinnest =
        KT_MIN(self->spline->thinnest, self->breaks[span + 1] - self->breaks[span]);
  return KT_OK;
}

kt_status kt_spline_fit(const kt_spline_samples *samples, int degree,
                        const double slack[KT_SPLINE_COLUMNS], kt_spline *spline) {
  *spline = (kt_spline){.degree = degree, .spans = 1, .thinnest = samples->count};
  fitter self = {.samples = samples, .slack = slack, .spline = spline};
  kt_status status = fit(&self);
  kt_dealloc(self.breaks);
  kt_dealloc(self.marked);
  return status;
}
