/* The physical case of a call: its data and its source. */
#ifndef KT_RUN_CASE_H
#define KT_RUN_CASE_H

#include "run/run.h"

/* Checks that the case suits the call and the method, and sets the run's `data` and `outline`. */
kt_status kt_case_prepare(kt_run *run, kt_call call);

/* Tells it from any other. */
kt_status kt_case_fingerprint(const kt_run *run, uint32_t *checksum);

/* Adds it to the settings of a result. */
void kt_case_describe(const kt_run *run, kt_result *table);

/* For Boyer-Lindquist data and a few radii, adds what turns T into t at each. */
void kt_case_describe_radii(const kt_run *run, const double *radii, size_t count, kt_result *table);

#endif
