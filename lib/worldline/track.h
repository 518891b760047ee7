/* A worldline, followed over as many times as are needed. */
#ifndef KT_WORLDLINE_TRACK_H
#define KT_WORLDLINE_TRACK_H

#include "worldline/worldline.h"

typedef struct {
  const kt_worldline *line;
  kt_arcs past, future;
} kt_track;

/* The worldline outlives it. */
kt_track kt_track_begin(const kt_worldline *line);
void kt_track_free(kt_track *track);

/* Follows it to T, or to the horizon if that comes first. */
kt_status kt_track_cover(kt_track *track, double T);

/* At a T that is covered. */
kt_moment kt_track_event(const kt_track *track, double T);

/* Finds the T at which it has a Boyer-Lindquist t, and covers that. Before the first t that it can
 * be followed to, this is the first T. */
kt_status kt_track_find(kt_track *track, double t, double *T);

/* So soon after an event, r has no extremum that a mesh would notice. */
static inline double kt_track_stride(const kt_moment *event) { return 1 / (16 * event->frequency); }

#endif
