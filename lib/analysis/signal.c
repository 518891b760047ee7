#include "analysis/signal.h"

#include "number/polynomial.h"
#include "support/environment.h"

#include <math.h>

enum { NEIGHBOURS = 7 };

/* Of the time, and of the spacing: how near a sample must be to the edge of a window. */
static const double EDGE_ROUNDING = 1e-12, EDGE_SPACING = 1e-3;

static kt_status copy_values(const double *re, const double *im, size_t count,
                             double complex **values) {
  KT_NOT_NULL(re);
  KT_TRY(kt_check_all_finite("re", re, count));
  KT_TRY(kt_check_all_finite("im", im, count));
  if (!*values)
    KT_TRY(KT_NEW(*values, count));
  for (size_t i = 0; i < count; i++)
    (*values)[i] = re[i] + I * (im ? im[i] : 0);
  return KT_OK;
}

kt_status kt_signal_create(const double *T, const double *re, const double *im, size_t count,
                           kt_signal **signal) {
  KT_ENTER();
  KT_OUTPUT(signal);
  KT_NOT_NULL(T);
  KT_CHECK_INT("count", count, 2, 1000000000);
  KT_TRY(kt_check_increasing("T", T, count));
  kt_signal *self;
  KT_TRY(KT_NEW(self, 1));
  kt_status status = copy_values(re, im, count, &self->value);
  KT_THEN(status, KT_NEW(self->T, count));
  if (status != KT_OK) {
    kt_signal_free(self);
    return status;
  }
  for (; self->count < count; self->count++)
    self->T[self->count] = T[self->count];
  *signal = self;
  return KT_OK;
}

void kt_signal_free(kt_signal *signal) {
  if (!signal)
    return;
  kt_dealloc(signal->T);
  kt_dealloc(signal->value);
  kt_dealloc(signal->rate);
  kt_dealloc(signal);
}

size_t kt_signal_count(const kt_signal *signal) { return signal ? signal->count : 0; }

kt_status kt_signal_read(const kt_signal *signal, double *T, double *re, double *im, size_t count) {
  KT_NOT_NULL(signal);
  KT_NOT_NULL(T);
  KT_NOT_NULL(re);
  KT_TRY(kt_check_count(count, signal->count));
  for (size_t i = 0; i < count; i++) {
    T[i] = signal->T[i];
    re[i] = creal(signal->value[i]);
    if (im)
      im[i] = cimag(signal->value[i]);
  }
  return KT_OK;
}

kt_status kt_signal_set_derivative(kt_signal *signal, const double *re, const double *im,
                                   size_t count) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_count(count, signal->count));
  return copy_values(re, im, count, &signal->rate);
}

kt_status kt_signal_set_noise(kt_signal *signal, double noise) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_real("noise", noise, 0, 1e300));
  signal->noise = noise;
  return KT_OK;
}

const char *kt_signal_notice(const kt_signal *signal) {
  return signal ? signal->source.table.notice : NULL;
}

kt_status kt_signal_shift(kt_signal *signal, double origin) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_finite("origin", origin));
  double *T = signal->T;
  for (size_t i = 1; i < signal->count; i++)
    KT_REQUIRE_OF("origin",
                  isfinite(T[i] - origin) && isfinite(T[i - 1] - origin) &&
                      T[i] - origin > T[i - 1] - origin,
                  "origin = %s must be near enough to T = %s that the times stay apart",
                  KT_NUMBER(origin), KT_NUMBER(T[i]));
  for (size_t i = 0; i < signal->count; i++)
    T[i] -= origin;
  signal->source.origin += origin;
  return KT_OK;
}

kt_status kt_signal_truncate(kt_signal *signal, double end) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_finite("end", end));
  size_t count;
  kt_signal_window(signal, -INFINITY, end, &count);
  KT_REQUIRE_OF("end", count >= 2, "end = %s must be at least the second time of the signal, %s",
                KT_NUMBER(end), KT_NUMBER(signal->T[1]));
  signal->count = count;
  return KT_OK;
}

kt_status kt_signal_copy_sources(const kt_signal *signal, const kt_signal *check,
                                 kt_signal_source **sources) {
  KT_TRY(KT_NEW(*sources, 2));
  (*sources)[0] = signal->source;
  if (check)
    (*sources)[1] = check->source;
  return KT_OK;
}

/* A part of d ln(signal) / d ln(T). */
static double log_slope_at(const kt_signal *signal, size_t i, bool imaginary) {
  if (signal->value[i] == 0)
    return NAN;
  if (signal->rate) {
    double complex ratio = signal->rate[i] / signal->value[i];
    return signal->T[i] * (imaginary ? cimag(ratio) : creal(ratio));
  }
  size_t count = KT_MIN(signal->count, NEIGHBOURS),
         first = KT_MIN(i - KT_MIN(i, count / 2), signal->count - count);
  double x[NEIGHBOURS], y[NEIGHBOURS], slope;
  for (size_t j = 0; j < count; j++) {
    x[j] = log(signal->T[first + j] / signal->T[i]);
    double complex ratio = signal->value[first + j] / signal->value[i];
    y[j] = imaginary ? carg(ratio) : log(cabs(ratio));
  }
  kt_interpolate(x, y, count, 0, &slope);
  return isfinite(slope) ? slope : NAN;
}

double kt_signal_index_at(const kt_signal *signal, size_t i) {
  return log_slope_at(signal, i, false);
}

double kt_signal_turning_at(const kt_signal *signal, size_t i) {
  return log_slope_at(signal, i, true);
}

kt_status kt_signal_power_index(const kt_signal *signal, double *index, size_t count) {
  KT_ENTER();
  KT_NOT_NULL(signal);
  KT_NOT_NULL(index);
  KT_TRY(kt_check_count(count, signal->count));
  for (size_t i = 0; i < count; i++)
    index[i] = kt_signal_index_at(signal, i);
  return KT_OK;
}

/* A time counts as on the edge of a window if it is within rounding of it, and far nearer to it
 * than to the next sample. */
static bool is_on_edge(const kt_signal *signal, size_t i, double edge) {
  double spacing = i > 0 ? signal->T[i] - signal->T[i - 1] : signal->T[1] - signal->T[0];
  return fabs(signal->T[i] - edge) <= fmin(EDGE_ROUNDING * fabs(edge), EDGE_SPACING * spacing);
}

size_t kt_signal_window(const kt_signal *signal, double start, double end, size_t *count) {
  size_t first = 0;
  while (first < signal->count && signal->T[first] < start && !is_on_edge(signal, first, start))
    first++;
  size_t next = first;
  while (next < signal->count && (signal->T[next] <= end || is_on_edge(signal, next, end)))
    next++;
  *count = next - first;
  return first;
}
