/* Ringdown fits inside the library. */
#ifndef KT_ANALYSIS_RINGDOWN_RINGDOWN_H
#define KT_ANALYSIS_RINGDOWN_RINGDOWN_H

#include "analysis/ringdown/segment.h"
#include "analysis/tail.h"

#include <kerrtail/ringdown.h>

/* Which quasinormal mode a term is. A fit never knows: the layers above fill this in. */
typedef struct {
  bool known;
  int l, n;
  bool mirror;
  double complex omega;
} kt_mode_name;

typedef struct {
  double complex omega, amplitude;
  double omega_error, amplitude_error, resolution;
  double strength; /* Orders the terms. */
  kt_mode_name name;
} kt_ringdown_term;

struct kt_ringdown {
  double start, end;         /* The window. */
  kt_signal_source *sources; /* Of a caller's own fit. */
  bool real;                 /* Each term stands for its conjugate too. */
  int count;
  kt_ringdown_term terms[KT_MOST_TERMS];
  kt_ringdown_term unlisted; /* The strongest oscillation that is not, or else zero. */
  double unexplained, noise;
  double unsteady; /* The share of the signal in terms that do not hold still. */
  kt_verdict verdict;
  char message[KT_MESSAGE_SIZE];
};

/* Signals at the same times that hold the same frequencies, as those of one mode at several radii
 * do. Together they fix the frequencies far better than any does alone. */
typedef struct {
  size_t count, wanted; /* Only the first `wanted` are reported. */
  const kt_signal *signals[KT_MOST_CHANNELS], *checks[KT_MOST_CHANNELS]; /* All checks, or none. */
  double start, end;
  double lead_in;     /* The samples from this time on are fitted, but not reported. */
  size_t derivatives; /* These are as in kt_segment. */
  bool evolved, exact;
} kt_ringdown_request;

/* Writes one fit for each signal that is wanted. */
kt_status kt_ringdown_fit(const kt_ringdown_request *request, kt_ringdown *fits);

#endif
