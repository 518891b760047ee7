/* The rows of fits. */
#ifndef KT_TABLE_FITS_H
#define KT_TABLE_FITS_H

#include "analysis/ringdown/ringdown.h"
#include "table/result.h"

#define KT_TERM_COLUMNS                                                                            \
  "omega_re", "omega_im", "uncertainty", "amplitude_re", "amplitude_im", "amplitude_uncertainty",  \
      "resolution", "unexplained", "status", "message", "mode_l", "mode_n", "mirror", "exact_re",  \
      "exact_im"
#define KT_SUMMARY_COLUMNS "terms", "noise", "unexplained", "status", "message"

/* Appends a row for each term, and one to the part. */
void kt_result_add_ringdown(const kt_keyed_tables *tables, const kt_ringdown *fit);

/* The settings that say where a signal and its check, which may be NULL, came from. */
void kt_result_describe_sources(kt_result *table, const kt_signal_source *signal,
                                const kt_signal_source *check);

#endif
