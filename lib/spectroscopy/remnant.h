/* The mass and the spin of the hole that rings in a signal. */
#ifndef KT_SPECTROSCOPY_REMNANT_H
#define KT_SPECTROSCOPY_REMNANT_H

#include "spectroscopy/overtones.h"
#include "table/result.h"

#define KT_REMNANT_COLUMNS                                                                         \
  "mass", "mass_uncertainty", "chi", "chi_uncertainty", "spin", "spin_uncertainty", "start",       \
      "overtones", "mismatch", "status", "message"

enum { KT_REMNANT_SCAN_ROWS = KT_HOLE_STARTS * KT_HOLE_OVERTONES };

/* Appends one row, and those of the scan. `fit` is the free one of the same signal. */
kt_status kt_add_remnant(const kt_scan_request *request, const kt_ringdown *fit,
                         kt_catalogue *catalogue, int l, const kt_keyed_tables *tables);

#endif
