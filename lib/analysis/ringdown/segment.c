#include "analysis/ringdown/segment.h"

#include <float.h>
#include <math.h>

/* Spacings that differ by less than this part of themselves are taken as equal, but rounded. */
static const double EVEN = 0.02;

/* An oscillation turns by half a cycle within the samples, and by this much while it falls by e. */
static const double LEAST_TURN = 0.15;

/* A term takes two samples' worth of freedom, and as much again is left for the noise. */
enum { SAMPLES_PER_TERM = 4 };

/* A gap that is much shorter than the leap is none, nor is one without the samples for a term on
 * each side. */
enum { LEAP_PER_GAP = 3 };

static double power_of_two_below(double value) { return value > 0 ? exp2(logb(value)) : 1; }

static void copy_channel(kt_segment *self, size_t channel, const kt_signal *signal, size_t first) {
  const double complex *values = signal->value + first;
  double largest = 0;
  for (size_t i = 0; i < self->count; i++) {
    largest = fmax(largest, fmax(fabs(creal(values[i])), fabs(cimag(values[i]))));
    self->real &= cimag(values[i]) == 0;
  }
  double size = self->sizes[channel] = power_of_two_below(largest);
  for (size_t i = 0; i < self->count; i++)
    self->values[i * self->channels + channel] = values[i] / size;
  self->stated_noise = fmax(self->stated_noise, signal->noise / size);
}

kt_status kt_check_sample_count(size_t count, double start, double end) {
  KT_REQUIRE_OF("signal", count >= KT_FEWEST_SAMPLES,
                "the signal has %zu samples from T = %s to %s, and needs at least %d", count,
                KT_NUMBER(start), KT_NUMBER(end), KT_FEWEST_SAMPLES);
  return KT_OK;
}

kt_status kt_segment_init(kt_segment *segment, const kt_signal *const *signals, size_t channels,
                          double start, double end) {
  size_t count, first = kt_signal_window(signals[0], start, end, &count);
  *segment = (kt_segment){.count = count, .channels = channels, .real = true};
  KT_TRY(kt_check_sample_count(count, start, end));
  const double *T = signals[0]->T + first;
  KT_TRY(kt_blame("signal", kt_check_finite("the length of the window", T[count - 1] - T[0])));
  KT_TRY(KT_NEW(segment->t, count));
  KT_TRY(KT_NEW(segment->weights, count));
  KT_TRY(KT_NEW(segment->values, count * channels));
  segment->origin = T[0];
  segment->unit = power_of_two_below(T[count - 1] - T[0]);
  for (size_t i = 0; i < count; i++) {
    segment->t[i] = (T[i] - T[0]) / segment->unit;
    segment->weights[i] = 1;
  }
  for (size_t channel = 0; channel < channels; channel++)
    copy_channel(segment, channel, signals[channel], first);
  return KT_OK;
}

void kt_segment_free(kt_segment *segment) {
  kt_dealloc(segment->t);
  kt_dealloc(segment->weights);
  kt_dealloc(segment->values);
}

void kt_segment_align(const kt_segment *segment, kt_segment *other) {
  for (size_t i = 0, nearby = 0; i < other->count; i++) {
    other->t[i] = (other->t[i] * other->unit + (other->origin - segment->origin)) / segment->unit;
    while (nearby + 1 < segment->count && segment->t[nearby + 1] <= other->t[i])
      nearby++;
    other->weights[i] = segment->weights[nearby];
    for (size_t channel = 0; channel < other->channels; channel++)
      other->values[i * other->channels + channel] *=
          other->sizes[channel] / segment->sizes[channel];
  }
  other->origin = segment->origin;
  other->unit = segment->unit;
  other->derivatives = segment->derivatives;
  other->evolved = segment->evolved;
  other->exact = segment->exact;
  other->leading_only = segment->leading_only;
  other->budget = segment->budget;
  for (size_t channel = 0; channel < other->channels; channel++)
    other->sizes[channel] = segment->sizes[channel];
}

kt_segment kt_segment_part(const kt_segment *segment, size_t first, size_t count) {
  kt_segment part = *segment;
  part.count = count;
  part.t += first;
  part.weights += first;
  part.values += first * segment->channels;
  return part;
}

double kt_segment_linewidth(const kt_segment *segment, double complex omega) {
  return fabs(cimag(omega)) + 2 / kt_segment_length(segment);
}

bool kt_segment_oscillates(const kt_segment *segment, double complex omega) {
  return fabs(creal(omega)) >
         fmax(M_PI / kt_segment_length(segment), LEAST_TURN * fabs(cimag(omega)));
}

size_t kt_segment_most_terms(const kt_segment *segment) {
  /* Each further channel brings as many samples again, but only one more unknown for each term. */
  size_t channels = segment->channels;
  return KT_MIN(2 * segment->count * channels / (SAMPLES_PER_TERM * (channels + 1)), KT_MOST_TERMS);
}

double kt_segment_rounding(const kt_segment *segment, size_t sample) {
  size_t channels = segment->channels, next = sample + 1 < segment->count ? sample + 1 : sample - 1;
  const double complex *own = segment->values + sample * channels,
                       *beside = segment->values + next * channels;
  double spacings = (fabs(segment->origin) / segment->unit + fabs(segment->t[sample])) /
                    fabs(segment->t[next] - segment->t[sample]),
         largest = 0;
  for (size_t k = 0; k < channels; k++)
    largest =
        fmax(largest, cabs(own[k]) + (segment->exact ? 0 : spacings * cabs(beside[k] - own[k])));
  return DBL_EPSILON * largest;
}

kt_segment kt_segment_even_part(const kt_segment *segment) {
  const double *t = segment->t;
  size_t best = 0, longest = 0;
  for (size_t first = 0, last = 1; first + 1 < segment->count; first = last++) {
    while (last + 1 < segment->count &&
           fabs((t[last + 1] - t[last]) * (double)(last - first) / (t[last] - t[first]) - 1) < EVEN)
      last++;
    if (last - first + 1 > longest) {
      best = first;
      longest = last - first + 1;
    }
  }
  return kt_segment_part(segment, best, longest);
}

double kt_segment_leap(const kt_segment *segment) {
  const double *t = segment->t;
  size_t after = 1;
  for (size_t i = 2; i < segment->count; i++)
    after = t[i] - t[i - 1] > t[after] - t[after - 1] ? i : after;
  double gap = t[after] - t[after - 1];
  size_t first = after - 1, last = after;
  while (first > 0 && t[first] - t[first - 1] < gap / 2)
    first--;
  while (last + 1 < segment->count && t[last + 1] - t[last] < gap / 2)
    last++;
  double leap = (t[last] + t[after] - t[after - 1] - t[first]) / 2;
  return last - first >= 2 * (size_t)SAMPLES_PER_TERM && leap < LEAP_PER_GAP * gap ? leap : 0;
}

double kt_segment_jitter(const kt_segment *segment) {
  const double *t = segment->t;
  double jitter = DBL_EPSILON * (fabs(segment->origin) / segment->unit + 2);
  size_t even = 0;
  double shown = 0;
  for (size_t i = 2; i < segment->count; i++) {
    double before = t[i - 1] - t[i - 2], change = fabs(t[i] - t[i - 1] - before);
    even += change < EVEN * before;
    shown = change < EVEN * before ? fmax(shown, change) : shown;
  }
  /* Among random times, a few spacings agree by chance. */
  return 2 * even > segment->count ? fmax(jitter, shown) : jitter;
}

bool kt_terms_add(kt_terms *terms, const kt_segment *segment, double complex omega) {
  bool paired = kt_segment_is_mirror(segment, -fabs(creal(omega)));
  if (terms->count + 1 + paired > kt_segment_most_terms(segment) || !isfinite(kt_norm(omega)))
    return false;
  terms->omega[terms->count++] = segment->real && !paired ? I * cimag(omega) : omega;
  if (paired)
    terms->omega[terms->count++] = -conj(omega);
  return true;
}

size_t kt_terms_nearest(const kt_terms *terms, double complex omega, size_t except) {
  size_t nearest = terms->count;
  for (size_t j = 0; j < terms->count; j++)
    if (j != except && (nearest == terms->count ||
                        kt_norm(terms->omega[j] - omega) < kt_norm(terms->omega[nearest] - omega)))
      nearest = j;
  return nearest;
}
