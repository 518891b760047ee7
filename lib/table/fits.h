/* The rows of fits. */
#ifndef KT_TABLE_FITS_H
#define KT_TABLE_FITS_H

#include "analysis/ringdown/ringdown.h"
#include "table/result.h"

#define KT_TERM_COLUMNS                                                                            \
  "omega_re", "omega_im", "uncertainty", "amplitude_re", "amplitude_im", "amplitude_uncertainty",  \
      "resolution", "unexplained", "status", "message"
#define KT_SUMMARY_COLUMNS "terms", "noise", "unexplained", "status", "message"

/* Appends a row for each term to `table`, and one to `summary`. Each has `key_count` keys, followed
 * by the columns above. */
void kt_result_add_ringdown(kt_result *table, kt_result *summary, const double *keys,
                            size_t key_count, const kt_ringdown *fit);

#endif
