/* Raises the resolution of a waveform until two successive ones agree to a tolerance. */
#ifndef KT_RUN_CONVERGE_H
#define KT_RUN_CONVERGE_H

#include "run/run.h"

typedef struct {
  kt_problem problem;
  const double *times;
  size_t time_count;
  int lowest_checked; /* No lower l needs to meet the tolerance. */
  double tolerance, error;
  kt_pass result, check; /* Finite differences have a check only on request. */
} kt_converged;

/* For a `converged` that has its problem, times and lowest mode. A missed tolerance is not yet an
 * error. */
kt_status kt_converge(kt_run *run, double default_tolerance, bool always_check, kt_converged *out);

/* The difference of the two passes in one mode, relative to its local size. */
double kt_converged_mode_error(const kt_converged *converged, size_t time, size_t radius, int mode);

/* Adds the settings and slices to a finished table, and reports a missed tolerance. */
kt_status kt_converged_finish(const kt_run *run, const kt_converged *converged, kt_result *table);

#endif
