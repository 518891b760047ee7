/* Tail fits inside the library. */
#ifndef KT_ANALYSIS_TAIL_H
#define KT_ANALYSIS_TAIL_H

#include "analysis/signal.h"

#include <kerrtail/tail.h>

struct kt_tail {
  kt_verdict verdict;
  double exponent, exponent_im, uncertainty, settling_time;
  double complex amplitude;
  double amplitude_uncertainty;
  double takeover; /* Unless 0: a slower term is growing, and will be as large about then. */
  char message[KT_MESSAGE_SIZE];
  kt_signal_source *sources; /* Of a caller's own fit. */
};

/* Of a settled exponent. Its power index has settled within twice that. */
#define KT_LARGEST_UNCERTAINTY 0.01

/* If `whole`, the amplitude is that of the whole exponent that lies within the uncertainty. */
kt_status kt_tail_fit(const kt_signal *signal, const kt_signal *check, bool whole, kt_tail *tail);

/* Leaves a fit with no numbers. */
void kt_tail_void(kt_tail *tail);

#define KT_NOISE_IS_NEAR                                                                           \
  "rounding noise is too close to the signal; raise the precision or stop earlier"

/* Gives a verdict other than settled, and the reason. */
#define KT_WITHHOLD(tail, why, ...)                                                                \
  ((tail)->verdict = (why), (tail)->settling_time = NAN,                                           \
   kt_format((tail)->message, KT_MESSAGE_SIZE, __VA_ARGS__))

#endif
