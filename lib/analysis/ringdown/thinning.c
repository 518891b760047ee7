/* Half of the samples are spread over the time, and half over the decades by which the signal
 * falls. Their spacing is irregular, so that no frequency has an alias. */
#include "analysis/ringdown/thinning.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Its multiples are the least periodic of any number's. */
static const double GOLDEN_RATIO = 0.6180339887498949;

/* From 0 at the first sample to 1 at the last. */
static void find_progress(const kt_segment *whole, double *progress) {
  size_t last = whole->count - 1;
  double envelope = DBL_MIN;
  for (size_t i = last + 1; i-- > 0;) {
    envelope = fmax(envelope, kt_norm(whole->values[i * whole->channels]));
    progress[i] = envelope;
  }
  /* The last few samples may lie near a zero. */
  double top = progress[0], bottom = progress[last - last / KT_FEWEST_SAMPLES],
         fall = log(top / bottom) + 1;
  for (size_t i = 0; i <= last; i++) {
    double along = (double)i / (double)last;
    progress[i] = (along + (log(top / fmax(progress[i], bottom)) + along) / fall) / 2;
  }
}

static void keep(const kt_segment *whole, size_t sample, kt_segment *thin) {
  size_t channels = whole->channels;
  thin->t[thin->count] = whole->t[sample];
  thin->weights[thin->count] = whole->weights[sample];
  memcpy(thin->values + thin->count++ * channels, whole->values + sample * channels,
         channels * sizeof *whole->values);
}

kt_status kt_thin(const kt_segment *whole, size_t count, kt_segment *thin) {
  count = KT_MIN(count, whole->count);
  *thin = *whole;
  thin->count = 0;
  thin->whole = count < whole->count ? whole : NULL;
  thin->t = thin->weights = NULL;
  thin->values = NULL;
  KT_TRY(KT_NEW(thin->t, count));
  KT_TRY(KT_NEW(thin->weights, count));
  KT_TRY(KT_NEW(thin->values, count * whole->channels));
  double *progress;
  KT_TRY(KT_NEW(progress, whole->count));
  find_progress(whole, progress);
  for (size_t i = 0; i < whole->count; i++) {
    double kept = (double)thin->count,
           due = (kept - fmod(kept * GOLDEN_RATIO, 1)) / (double)(count - 1);
    bool is_needed = whole->count - i <= count - thin->count;
    if (is_needed || (thin->count + 1 < count && progress[i] >= due))
      keep(whole, i, thin);
  }
  kt_dealloc(progress);
  return KT_OK;
}

kt_segment kt_unthinned(const kt_segment *thin) {
  const kt_segment *whole = thin->whole;
  if (!whole)
    return *thin;
  size_t first = 0, next = 0;
  while (whole->t[first] < thin->t[0])
    first++;
  size_t end = first;
  for (; next < thin->count; end++) {
    whole->weights[end] = thin->weights[next];
    next += whole->t[end] == thin->t[next];
  }
  return kt_segment_part(whole, first, end - first);
}
