/* A worldline inside the library: a geodesic, perhaps samples, and a geodesic again. */
#ifndef KT_WORLDLINE_WORLDLINE_H
#define KT_WORLDLINE_WORLDLINE_H

#include "support/provenance.h"
#include "worldline/orbit.h"
#include "worldline/trajectory.h"

#include <kerrtail/worldline.h>

struct kt_worldline {
  kt_references references;
  kt_hole hole;                /* It owns the background. */
  const char *kind;            /* "orbit", "geodesic" or "trajectory". */
  char text[KT_MESSAGE_SIZE];  /* What it was made from. */
  kt_geodesic past, future;    /* Without samples, the same. */
  kt_orbit orbit;              /* Its p is 0 unless the worldline was made as one. */
  kt_trajectory samples;       /* Their count may be 0. */
  char worst[KT_MESSAGE_SIZE]; /* Where the samples are least accurate. */
  kt_provenance provenance;
  double horizon_T; /* Infinite if it never plunges. */
};

/* The caller frees it, after a failure too. */
kt_status kt_worldline_of_samples(const kt_background *background, const kt_given_samples *given,
                                  kt_worldline **worldline);

/* Ends a public constructor: gives the worldline away, or after a failure frees it. */
kt_status kt_worldline_finish(kt_worldline *made, kt_status status, kt_worldline **worldline);

#endif
