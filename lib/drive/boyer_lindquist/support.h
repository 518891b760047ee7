/* Data of bounded support on a slice of constant Boyer-Lindquist t. All is in units of M. */
#ifndef KT_DRIVE_BOYER_LINDQUIST_SUPPORT_H
#define KT_DRIVE_BOYER_LINDQUIST_SUPPORT_H

#include "mesh/profile.h"

/* What counts as zero on the horizon, for all measurements alike unless the caller sets a
 * tolerance. */
#define KT_T_SLICE_TOLERANCE 1e-8

/* Distances in r from the horizon. */
typedef struct {
  double low, high;
} kt_r_interval;

typedef struct {
  big t0;
  kt_r_interval support;
  double duration; /* The support lies between T = 0 and this, */
  double burst;    /* and by this T light from it has left. */
} kt_t_slice;

/* Puts placed data on such a slice, and ends them where they are far below the tolerance. Toward
 * the horizon they are faded out, in a way that for a Gaussian no tolerance changes. */
kt_status kt_t_slice_place(const kt_background *background, double tolerance, kt_data *data,
                           kt_t_slice *slice);

/* The same as release 1.1 did it, which faded a Gaussian by the tolerance too. */
kt_status kt_t_slice_place_by_tolerance(const kt_background *background, double tolerance,
                                        kt_data *data, kt_t_slice *slice);

/* The first whole t0 that has the support at T >= 0. */
double kt_t_slice_earliest(const kt_background *background, kt_r_interval support);

/* Completes a slice that has its support. */
void kt_t_slice_time(const kt_background *background, big t0, kt_t_slice *slice);

/* Where placed data matter to a field of this spin weight, at these digits. */
kt_r_interval kt_t_slice_extent(const kt_profile *profile, int s, double digits);

/* The past on T = 0 of an interval on t = t0. */
kt_r_interval kt_t_slice_past(const kt_background *background, kt_r_interval interval, double t0);

/* By this T light from that interval has left. */
double kt_t_slice_burst(const kt_background *background, kt_r_interval interval, double t0);

#endif
