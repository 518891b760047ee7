/* A worldline from the caller's samples, as polynomials in T through the nearest of them. */
#ifndef KT_WORLDLINE_TRAJECTORY_H
#define KT_WORLDLINE_TRAJECTORY_H

#include "worldline/event.h"

enum { KT_MOST_SAMPLES = 100000000 };

/* In the caller's units. */
typedef struct {
  const double *t, *r, *phi, *theta; /* The last may be NULL. */
  size_t count;
  const char *path; /* With the line of each sample; or NULL. */
  const size_t *lines;
} kt_given_samples;

typedef struct {
  double T, azimuth;
  kt_place place;
  size_t index; /* Among the caller's. */
} kt_sample;

typedef struct {
  size_t count; /* Of those that are used. */
  kt_sample *each;
  double first, last; /* Between these T they fix the velocity. */
  double accuracy;    /* Of the waves of l = 2, relative to their peak. */
  size_t worst;       /* The index of the sample that limits it. */
} kt_trajectory;

/* The caller frees it, after a failure too. */
kt_status kt_trajectory_make(const kt_hole *hole, const kt_given_samples *given,
                             kt_trajectory *trajectory);
void kt_trajectory_free(kt_trajectory *trajectory);

kt_moment kt_trajectory_event(const kt_hole *hole, const kt_trajectory *trajectory, double T);

#endif
