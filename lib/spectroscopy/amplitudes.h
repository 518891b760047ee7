/* The amplitudes of given modes in a signal, and whether they hold still. */
#ifndef KT_SPECTROSCOPY_AMPLITUDES_H
#define KT_SPECTROSCOPY_AMPLITUDES_H

#include "analysis/ringdown/ringdown.h"
#include "background/background.h"
#include "spectroscopy/scan.h"
#include "table/result.h"

#include <kerrtail/spectroscopy.h>

#define KT_AMPLITUDE_COLUMNS                                                                       \
  "mode_l", "mode_n", "mirror", "omega_re", "omega_im", "amplitude_re", "amplitude_im",            \
      "amplitude_uncertainty", "start", "mismatch", "status", "message"

typedef struct {
  size_t count;
  kt_mode_name names[KT_MAX_FITTED_MODES]; /* In the caller's units. */
} kt_mode_list;

/* Checks a caller's labels, and computes their modes. */
kt_status kt_mode_list_make(const kt_background *hole, int s, int m, const int *labels,
                            size_t count, kt_mode_list *list);

/* Appends a row for each mode, and up to KT_MOST_STARTS times as many to the scan. */
kt_status kt_add_amplitudes(const kt_scan_request *request, const kt_mode_list *modes,
                            const kt_keyed_tables *tables);

#endif
