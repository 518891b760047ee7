/* Raises the resolution of a waveform until two successive ones agree to a tolerance. */
#ifndef KT_RUN_CONVERGE_H
#define KT_RUN_CONVERGE_H

#include "run/pass.h"

typedef struct {
  kt_pass pass;                    /* That of `result`. */
  const kt_record *result, *check; /* Finite differences have a check only on request. */
  double tolerance, error;
} kt_converged;

/* `pass` has its kind, data, times and radii, and is to report the modes up to l. A missed
 * tolerance is not yet an error. */
kt_status kt_converge(kt_run *run, const kt_pass *pass, int l, double default_tolerance,
                      bool always_check, kt_converged *out);

/* The difference of the two records in one mode, relative to its local size. */
double kt_converged_mode_error(const kt_converged *converged, size_t time, size_t radius, int mode);

/* Adds the settings and slices to a finished table, and reports a missed tolerance. */
kt_status kt_converged_finish(const kt_run *run, const kt_converged *converged, kt_result *table);

#endif
