#include "analysis/ringdown/noise.h"

#include <float.h>
#include <math.h>

/* The envelope is followed down so many octaves, which leaves its square a double. */
enum { OCTAVES = 330 };

/* The largest channel of a sample, or `later` if that is more. */
static double envelope_at(const kt_segment *segment, size_t sample, double later) {
  for (size_t k = 0; k < segment->channels; k++)
    later = fmax(later, cabs(segment->values[sample * segment->channels + k]));
  return fmax(later, exp2(1 - OCTAVES));
}

/* No fit gets below the rounding of the samples, nor below what the caller has stated. */
static double least_variance(const kt_segment *segment) {
  double sum = 0;
  for (size_t i = 0; i < segment->count; i++)
    sum += pow(segment->weights[i] * kt_segment_rounding(segment, i), 2);
  double stated = segment->stated_noise * segment->weights[segment->count - 1];
  return fmax(sum / (double)segment->count, stated * stated);
}

static double complex autocorrelation(const kt_projection *fit, size_t lag) {
  size_t channels = fit->segment.channels;
  double complex sum = 0;
  for (size_t i = lag * channels; i < fit->segment.count * channels; i++)
    sum += fit->residuals[i] * conj(fit->residuals[i - lag * channels]);
  return sum;
}

static double square_at(const kt_projection *fit, size_t sample) {
  double sum = 0;
  for (size_t k = 0; k < fit->segment.channels; k++)
    sum += kt_norm(fit->residuals[sample * fit->segment.channels + k]);
  return sum;
}

/* One step of Levinson's recursion. */
static kt_noise with_longer_memory(const kt_noise *noise, const double complex *covariances) {
  kt_noise longer = *noise;
  double complex reflection = 0;
  longer.order++;
  for (int lag = 0; lag < longer.order; lag++)
    reflection -= noise->predictor[lag] * covariances[longer.order - lag] / noise->innovation;
  for (int lag = 1; lag <= longer.order; lag++)
    longer.predictor[lag] += reflection * conj(noise->predictor[longer.order - lag]);
  longer.innovation *= 1 - kt_norm(reflection);
  return longer;
}

/* The residuals are taken as zero outside the segment. A term that was left out then starts with a
 * jump that nothing predicts, and does not pass for noise. */
kt_noise kt_noise_measure(const kt_projection *fit) {
  const kt_segment *segment = &fit->segment;
  double samples = (double)(segment->count * segment->channels),
         freedom = fmax(samples - (double)(fit->terms.count * (segment->channels + 1)), 1);
  double complex covariances[KT_NOISE_MEMORY + 1];
  for (size_t lag = 0; lag <= KT_NOISE_MEMORY; lag++)
    covariances[lag] = autocorrelation(fit, lag) / freedom;
  double least = least_variance(segment), variance = fmax(creal(covariances[0]), least);
  covariances[0] = variance;
  kt_noise best = {variance, variance, 0, {1}, samples * log(variance)}, noise = best;
  while (noise.order < KT_NOISE_MEMORY) {
    noise = with_longer_memory(&noise, covariances);
    noise.improbability = samples * log(fmax(noise.innovation, least)) + noise.order * log(samples);
    best = noise.improbability < best.improbability ? noise : best;
  }
  best.improbability = isnan(fit->misfit + creal(covariances[1])) ? INFINITY : best.improbability;
  return best;
}

static double spectrum(const kt_noise *noise, double phase) {
  double complex response = 0;
  for (int lag = 0; lag <= noise->order; lag++)
    response += noise->predictor[lag] * cexp(I * phase * lag);
  return noise->innovation / kt_norm(response);
}

/* The mean squared residual while the term lasts, over that of all the samples. */
static double excess_during(const kt_projection *fit, size_t term) {
  const kt_segment *segment = &fit->segment;
  double sum = 0, total = 0, width = kt_segment_linewidth(segment, fit->terms.omega[term]);
  for (size_t i = 0; i < segment->count; i++) {
    /* A frequency depends on the samples over about twice the term's own life. */
    double share = exp(-width * (segment->t[i] - segment->t[0]) / 2);
    sum += share * square_at(fit, i);
    total += share;
  }
  return sum / total * (double)segment->count / creal(autocorrelation(fit, 0));
}

double kt_noise_at(const kt_noise *noise, const kt_projection *fit, size_t term) {
  const kt_segment *segment = &fit->segment;
  double complex omega = fit->terms.omega[term];
  double spacing = kt_segment_length(segment) / (double)(segment->count - 1),
         variance = noise->variance;
  for (int side = -1; side <= 1; side++)
    variance = fmax(
        variance,
        spectrum(noise, spacing * (creal(omega) + side * kt_segment_linewidth(segment, omega))));
  return sqrt(variance * fmax(excess_during(fit, term), 1));
}

/* The noise goes as hypot(knee, envelope). */
static void weigh(kt_segment *segment, double knee) {
  double envelope = 0;
  for (size_t i = segment->count; i-- > 0;) {
    envelope = envelope_at(segment, i, envelope);
    segment->weights[i] = isinf(knee) ? 1 : 1 / hypot(knee, envelope);
  }
  for (size_t i = segment->count; i-- > 0;)
    segment->weights[i] /= segment->weights[0];
}

void kt_noise_weigh_relatively(kt_segment *segment) { weigh(segment, 0); }
void kt_noise_weigh_evenly(kt_segment *segment) { weigh(segment, INFINITY); }

/* The samples whose envelope is in one octave. */
typedef struct {
  double count, squares, envelope;
} octave;

static double improbability_of(const octave octaves[OCTAVES], double knee) {
  double count = 0, squares = 0, logarithms = 0;
  for (const octave *each = octaves; each < octaves + OCTAVES; each++) {
    if (each->count == 0)
      continue;
    double variance = isinf(knee) ? 1 : knee * knee + each->envelope * each->envelope;
    count += each->count;
    squares += each->squares / variance;
    logarithms += each->count * log(variance);
  }
  return count * log(squares / count) + logarithms;
}

bool kt_noise_reweigh(const kt_projection *fit, kt_segment *segment) {
  octave octaves[OCTAVES] = {0};
  double envelope = 0, count = (double)segment->count, squares = 0, logarithms = 0;
  for (size_t i = segment->count; i-- > 0;) {
    envelope = envelope_at(segment, i, envelope);
    octave *own = &octaves[(int)fmax(-logb(envelope), 0)];
    double weight = segment->weights[i],
           square = fmax(square_at(fit, i) / (weight * weight),
                         pow(fmax(kt_segment_rounding(segment, i), DBL_EPSILON * envelope), 2));
    *own = (octave){own->count + 1, own->squares + square, envelope};
    squares += square * weight * weight;
    logarithms -= 2 * log(weight);
  }
  double knee = NAN, least = count * log(squares / count) + logarithms - KT_EVIDENCE;
  for (int depth = -1; depth <= OCTAVES; depth++) {
    double tried = depth < 0 ? INFINITY : exp2(-depth), own = improbability_of(octaves, tried);
    if (own < least) {
      knee = tried;
      least = own;
    }
  }
  if (!isnan(knee))
    weigh(segment, knee);
  return !isnan(knee);
}
