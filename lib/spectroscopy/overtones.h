/* The hole from fits of a fundamental and its overtones, whose frequencies are all those of one
 * mass and spin. */
#ifndef KT_SPECTROSCOPY_OVERTONES_H
#define KT_SPECTROSCOPY_OVERTONES_H

#include "spectroscopy/catalogue.h"
#include "spectroscopy/hole.h"
#include "spectroscopy/scan.h"

enum { KT_HOLE_STARTS = 14, KT_HOLE_OVERTONES = 8 };

typedef struct {
  kt_remnant hole; /* Its errors are NaN if nothing confirms it. */
  double start, mismatch;
  int overtones;
} kt_tied_fit;

typedef struct {
  size_t count;
  kt_tied_fit each[KT_HOLE_STARTS * KT_HOLE_OVERTONES];
} kt_tied_fits;

/* For each start and each number of overtones, from a guess. Fits that diverge are left out. */
kt_status kt_fit_overtones(kt_catalogue *catalogue, kt_mode_name fundamental,
                           const kt_scan_request *request, kt_remnant guess, kt_tied_fits *fits);

#endif
