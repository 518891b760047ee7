/* A first look at the data: how large they are, where they lie, and how well they are known. */
#ifndef KT_MESH_PROFILE_H
#define KT_MESH_PROFILE_H

#include "field/data.h"

#include <complex.h>

typedef struct {
  double complex psi, psi_T;
} kt_data_point;

typedef struct {
  const kt_term *term;
  size_t count;
  double *R, *size;      /* |psi| + |psi_T| at increasing radii, from end to end. */
  double peak, peak_psi; /* The largest of those, and of |psi| alone. */
  double noise;          /* A callback's scatter beyond rounding, relative to the peak. */
} kt_term_profile;

typedef struct {
  size_t count;
  kt_term_profile *terms;
  double size;        /* The largest peak. */
  double noise;       /* Of the caller's callbacks, relative to that. */
  double uncertainty; /* Of the caller's samples, likewise. */
} kt_profile;

/* Of all terms of all sets, from `inner_edge` out. The caller frees it, after a failure too. */
kt_status kt_profile_measure(kt_data *const *data, size_t sets, double inner_edge,
                             kt_profile *profile);
void kt_profile_free(kt_profile *profile);

kt_status kt_profile_value(const kt_term *term, big R, kt_data_point *point);

static inline double kt_point_size(kt_data_point point) {
  return cabs(point.psi) + cabs(point.psi_T);
}

/* The interval on which a term exceeds `fraction` of its peak; empty, from 1 to 0, if it is zero.
 */
void kt_profile_extent(const kt_term_profile *profile, double fraction, double *low, double *high);

/* The largest size that was seen between two radii. */
double kt_profile_largest(const kt_term_profile *profile, double low, double high);

#endif
