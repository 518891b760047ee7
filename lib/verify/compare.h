/* The error of a pass: its difference from its check, relative to what the tolerance is. */
#ifndef KT_VERIFY_COMPARE_H
#define KT_VERIFY_COMPARE_H

#include "evolution/meter.h"

/* A result is normally far better than its difference from the check. This factor covers one that
 * is barely better. */
#define KT_SAFETY 2.0

/* Of the size that a field will rise to: less than this has yet to arrive. */
#define KT_UNRISEN 1e-3

/* The same, for a sum over modes. */
#define KT_UNREACHED 1e-4

/* Of a difference between numbers of this size and noise. It has no place yet. */
kt_miss kt_miss_of(const kt_error_norm *norm, double difference, double size, double noise);

/* NaN is the worst. */
void kt_keep_worse(kt_miss *worst, kt_miss other);

/* As kt_rounding_noise(), of the noisier pass. */
double kt_pair_noise(const kt_pair *pair, int l, double R, double T);

#endif
