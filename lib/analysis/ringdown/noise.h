/* What the residuals of a fit say about the noise: how it varies with time, and with frequency. */
#ifndef KT_ANALYSIS_RINGDOWN_NOISE_H
#define KT_ANALYSIS_RINGDOWN_NOISE_H

#include "analysis/ringdown/projection.h"

enum { KT_NOISE_MEMORY = 4 };

/* The weighted noise, as an autoregressive process along the samples. */
typedef struct {
  double variance;
  double innovation; /* The variance of what the samples before do not predict. */
  int order;
  double complex predictor[KT_NOISE_MEMORY + 1];
  double improbability; /* Minus the logarithm of the likelihood, up to a constant. */
} kt_noise;

kt_noise kt_noise_measure(const kt_projection *fit);

/* The standard deviation of the white noise that would disturb a term as much. */
double kt_noise_at(const kt_noise *noise, const kt_projection *fit, size_t term);

/* Weights for a noise that is a fixed part of the signal's envelope, as rounding is. */
void kt_noise_weigh_relatively(kt_segment *segment);
void kt_noise_weigh_evenly(kt_segment *segment);

/* Weights for the mixture of that and an even noise which suits the residuals best. Returns whether
 * they have changed enough to fit again. */
bool kt_noise_reweigh(const kt_projection *fit, kt_segment *segment);

#endif
