/* The e-folding time of such a signal is (T - origin) / exponent: a straight line. */
#include "analysis/origin.h"

#include <math.h>

/* Three e-folding times, each across a sixth of the signal, which averages out its rounding. */
enum { POINTS = 3 };

/* The 1/T terms of a tail bend the line by less, and an exponential leaves it no slope. */
static const double LARGEST_BEND = 0.03, LARGEST_EXPONENT = 50;

bool kt_find_origin(const kt_signal *signal, double *origin, double *exponent) {
  const double *T = signal->T;
  double end = T[signal->count - 1], part = (end - T[0]) / (2 * POINTS);
  double from[POINTS], to[POINTS], middle[POINTS], folding[POINTS];
  for (int k = 0; k < POINTS; k++) {
    size_t count, first = kt_signal_window(signal, end - (k + 1) * part, end - k * part, &count);
    if (count < 2)
      return false;
    size_t last = first + count - 1;
    from[k] = T[first];
    to[k] = T[last];
    middle[k] = (from[k] + to[k]) / 2;
    folding[k] = (to[k] - from[k]) / log(cabs(signal->value[first] / signal->value[last]));
  }
  /* Each belongs to the logarithmic mean of its ends, which depends a little on the origin. */
  for (int pass = 0; pass < POINTS; pass++) {
    *exponent = (middle[0] - middle[1]) / (folding[0] - folding[1]);
    *origin = middle[0] - *exponent * folding[0];
    for (int k = 0; k < POINTS; k++)
      middle[k] = *origin + (to[k] - from[k]) / log((to[k] - *origin) / (from[k] - *origin));
  }
  double early = (middle[1] - middle[2]) / (folding[1] - folding[2]);
  return fabs(early / *exponent - 1) < LARGEST_BEND && fabs(*exponent) < LARGEST_EXPONENT &&
         *origin < from[POINTS - 1];
}
