#include "verify/compare.h"

#include "plan/rounding.h"

/* Covers two noises that happen to agree. */
static const double NOISY_SAFETY = 8;

kt_miss kt_miss_of(const kt_error_norm *norm, double difference, double size, double noise) {
  size = fmax(size, norm->floor / norm->tolerance);
  double safety = noise > norm->tolerance * size ? NOISY_SAFETY : KT_SAFETY;
  if (difference == 0)
    return (kt_miss){.l = -1, .R = NAN};
  return (kt_miss){
      .error = safety * fabs(difference) / size, .noise = noise / size, .l = -1, .R = NAN};
}

void kt_keep_worse(kt_miss *worst, kt_miss other) {
  if (!(other.error <= worst->error) && !isnan(worst->error))
    *worst = other;
}

double kt_pair_noise(const kt_pair *pair, int l, double R, double T) {
  return fmax(kt_rounding_noise(pair->result.problem, &pair->result.plan, l, R, T),
              kt_rounding_noise(pair->result.problem, &pair->check.plan, l, R, T));
}
