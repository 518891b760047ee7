/* The table of a convergence that has ended. */
#ifndef KT_VERIFY_REPORT_H
#define KT_VERIFY_REPORT_H

#include "verify/convergence.h"

typedef struct {
  const char *const *columns; /* Of modes, "re" and "im" may keep more digits than a double. */
  size_t per_time;
  bool with_text;
  void (*add)(const kt_convergence *self, const kt_pair *pair, size_t time, kt_result *table);
} kt_rows;

/* Makes a table with those rows for each time, and finishes it. */
kt_status kt_report_times(const kt_convergence *self, kt_rows rows, kt_result **table);

/* Adds the settings and slices, and reports a missed tolerance. */
kt_status kt_report_finish(const kt_convergence *self, kt_result *table);

#endif
