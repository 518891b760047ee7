#include "analysis/ringdown/stretch.h"

#include <float.h>
#include <math.h>

/* Spacings that differ by less than this part of themselves are taken as equal, but rounded. */
static const double EVEN = 0.02;

/* An oscillation turns by half a cycle within the samples, and by this much while it falls by e. */
static const double LEAST_TURN = 0.15;

/* A term takes two samples' worth of freedom, and as much again is left for the noise. */
enum { SAMPLES_PER_TERM = 4 };

/* Fewer samples around a gap are just uneven. A gap that is much shorter than the leap is none. */
enum { FEWEST_IN_CLUSTERS = 8, LEAP_PER_GAP = 3 };

static double power_of_two_below(double value) { return value > 0 ? exp2(logb(value)) : 1; }

static void copy_channel(kt_stretch *self, size_t channel, const kt_signal *signal, size_t first) {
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

kt_status kt_stretch_init(kt_stretch *stretch, const kt_signal *const *signals, size_t channels,
                          double start, double end) {
  size_t count, first = kt_signal_window(signals[0], start, end, &count);
  *stretch = (kt_stretch){.count = count, .channels = channels, .real = true};
  KT_TRY(kt_check_sample_count(count, start, end));
  const double *T = signals[0]->T + first;
  KT_TRY(kt_blame("signal", kt_check_finite("the length of the window", T[count - 1] - T[0])));
  KT_TRY(KT_NEW(stretch->t, count));
  KT_TRY(KT_NEW(stretch->weights, count));
  KT_TRY(KT_NEW(stretch->values, count * channels));
  stretch->origin = T[0];
  stretch->unit = power_of_two_below(T[count - 1] - T[0]);
  for (size_t i = 0; i < count; i++) {
    stretch->t[i] = (T[i] - T[0]) / stretch->unit;
    stretch->weights[i] = 1;
  }
  for (size_t channel = 0; channel < channels; channel++)
    copy_channel(stretch, channel, signals[channel], first);
  return KT_OK;
}

void kt_stretch_free(kt_stretch *stretch) {
  kt_dealloc(stretch->t);
  kt_dealloc(stretch->weights);
  kt_dealloc(stretch->values);
}

void kt_stretch_align(const kt_stretch *stretch, kt_stretch *other) {
  for (size_t i = 0, nearby = 0; i < other->count; i++) {
    other->t[i] = (other->t[i] * other->unit + (other->origin - stretch->origin)) / stretch->unit;
    while (nearby + 1 < stretch->count && stretch->t[nearby + 1] <= other->t[i])
      nearby++;
    other->weights[i] = stretch->weights[nearby];
    for (size_t channel = 0; channel < other->channels; channel++)
      other->values[i * other->channels + channel] *=
          other->sizes[channel] / stretch->sizes[channel];
  }
  other->origin = stretch->origin;
  other->unit = stretch->unit;
  other->evolved = stretch->evolved;
  other->exact = stretch->exact;
  other->leading_only = stretch->leading_only;
  other->budget = stretch->budget;
  for (size_t channel = 0; channel < other->channels; channel++)
    other->sizes[channel] = stretch->sizes[channel];
}

kt_stretch kt_stretch_part(const kt_stretch *stretch, size_t first, size_t count) {
  kt_stretch part = *stretch;
  part.count = count;
  part.t += first;
  part.weights += first;
  part.values += first * stretch->channels;
  return part;
}

double kt_stretch_linewidth(const kt_stretch *stretch, double complex omega) {
  return fabs(cimag(omega)) + 2 / kt_stretch_length(stretch);
}

bool kt_stretch_oscillates(const kt_stretch *stretch, double complex omega) {
  return fabs(creal(omega)) >
         fmax(M_PI / kt_stretch_length(stretch), LEAST_TURN * fabs(cimag(omega)));
}

size_t kt_stretch_most_terms(const kt_stretch *stretch) {
  /* Each further channel brings as many samples again, but only one more unknown for each term. */
  size_t channels = stretch->channels;
  return KT_MIN(2 * stretch->count * channels / (SAMPLES_PER_TERM * (channels + 1)), KT_MOST_TERMS);
}

double kt_stretch_rounding(const kt_stretch *stretch, size_t sample) {
  size_t channels = stretch->channels, next = sample + 1 < stretch->count ? sample + 1 : sample - 1;
  const double complex *own = stretch->values + sample * channels,
                       *beside = stretch->values + next * channels;
  double spacings = (fabs(stretch->origin) / stretch->unit + fabs(stretch->t[sample])) /
                    fabs(stretch->t[next] - stretch->t[sample]),
         largest = 0;
  for (size_t k = 0; k < channels; k++)
    largest =
        fmax(largest, cabs(own[k]) + (stretch->exact ? 0 : spacings * cabs(beside[k] - own[k])));
  return DBL_EPSILON * largest;
}

kt_stretch kt_stretch_even_part(const kt_stretch *stretch) {
  const double *t = stretch->t;
  size_t best = 0, longest = 0;
  for (size_t first = 0, last = 1; first + 1 < stretch->count; first = last++) {
    while (last + 1 < stretch->count &&
           fabs((t[last + 1] - t[last]) * (double)(last - first) / (t[last] - t[first]) - 1) < EVEN)
      last++;
    if (last - first + 1 > longest) {
      best = first;
      longest = last - first + 1;
    }
  }
  return kt_stretch_part(stretch, best, longest);
}

double kt_stretch_leap(const kt_stretch *stretch) {
  const double *t = stretch->t;
  size_t after = 1;
  for (size_t i = 2; i < stretch->count; i++)
    after = t[i] - t[i - 1] > t[after] - t[after - 1] ? i : after;
  double gap = t[after] - t[after - 1];
  size_t first = after - 1, last = after;
  while (first > 0 && t[first] - t[first - 1] < gap / 2)
    first--;
  while (last + 1 < stretch->count && t[last + 1] - t[last] < gap / 2)
    last++;
  double leap = (t[last] + t[after] - t[after - 1] - t[first]) / 2;
  return last - first >= FEWEST_IN_CLUSTERS && leap < LEAP_PER_GAP * gap ? leap : 0;
}

double kt_stretch_jitter(const kt_stretch *stretch) {
  const double *t = stretch->t;
  double jitter = DBL_EPSILON * (fabs(stretch->origin) / stretch->unit + 2);
  size_t even = 0;
  double shown = 0;
  for (size_t i = 2; i < stretch->count; i++) {
    double before = t[i - 1] - t[i - 2], change = fabs(t[i] - t[i - 1] - before);
    even += change < EVEN * before;
    shown = change < EVEN * before ? fmax(shown, change) : shown;
  }
  /* Among random times, a few spacings agree by chance. */
  return 2 * even > stretch->count ? fmax(jitter, shown) : jitter;
}

bool kt_terms_add(kt_terms *terms, const kt_stretch *stretch, double complex omega) {
  bool paired = kt_stretch_is_mirror(stretch, -fabs(creal(omega)));
  if (terms->count + 1 + paired > kt_stretch_most_terms(stretch) || !isfinite(kt_norm(omega)))
    return false;
  terms->omega[terms->count++] = stretch->real && !paired ? I * cimag(omega) : omega;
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
