/* Fits of given frequencies to one signal, from each of a row of start times. */
#ifndef KT_SPECTROSCOPY_SCAN_H
#define KT_SPECTROSCOPY_SCAN_H

#include "analysis/ringdown/projection.h"

#include <math.h>

enum { KT_MOST_STARTS = 128 };

/* A signal, and the times within which it is fitted. */
typedef struct {
  const kt_signal *signal, *check; /* The check may be NULL. */
  double start, end;
  bool free_start; /* Any later one may be chosen. */
} kt_scan_request;

typedef struct {
  kt_segment whole, segment, whole_check, check;
  kt_projection *fit;
  size_t count, starts[KT_MOST_STARTS]; /* Samples of `segment`. */
} kt_scan;

/* The starts are about `spacing` apart over a `span`, in the signal's own time, and leave enough
 * samples for so many modes. It starts as zero, and the caller closes it, after a failure too. */
kt_status kt_scan_open(kt_scan *scan, const kt_scan_request *request, size_t most_samples,
                       size_t modes, double spacing, double span);
void kt_scan_close(kt_scan *scan);

/* In the signal's own time. */
static inline double kt_scan_time(const kt_scan *scan, size_t start) {
  return scan->segment.origin + scan->segment.unit * scan->segment.t[scan->starts[start]];
}

bool kt_scan_can_fit(const kt_scan *scan, size_t start, size_t modes);

/* Leaves the fit in scan->fit, with its residuals. Its terms are the modes, in the units of the
 * segment, and then for a real signal their conjugates. */
void kt_scan_fit(kt_scan *scan, size_t start, bool to_check, const double complex *omega,
                 size_t modes);

/* 1 less the normalised overlap, of a least-squares fit that leaves this share of a signal. */
static inline double kt_mismatch_of(double share) {
  return share > 1 ? 1 : share * share / (1 + sqrt(1 - share * share));
}

/* That of the latest fit. */
double kt_scan_mismatch(const kt_scan *scan);

#endif
