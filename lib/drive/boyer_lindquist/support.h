/* Data of bounded support on a slice of constant Boyer-Lindquist t. All is in units of M. */
#ifndef KT_DRIVE_BOYER_LINDQUIST_SUPPORT_H
#define KT_DRIVE_BOYER_LINDQUIST_SUPPORT_H

#include "field/data.h"

/* Distances in r from the horizon. */
typedef struct {
  double low, high;
} kt_r_interval;

typedef struct {
  big t0;
  kt_r_interval support, past; /* On t = t0, and that of their past on T = 0. */
  double duration;             /* The support lies between T = 0 and this, */
  double burst;                /* and by this T light from it has left. */
} kt_t_slice;

/* Puts placed data on such a slice, and ends them where they are far below the tolerance. `t0` is
 * in the caller's units, or KT_AUTO. */
kt_status kt_t_slice_place(const kt_background *background, double tolerance, double t0,
                           kt_data *data, kt_t_slice *slice);

#endif
