/* Timelike geodesics, integrated in T as arcs of polynomials. */
#ifndef KT_WORLDLINE_GEODESIC_H
#define KT_WORLDLINE_GEODESIC_H

#include "worldline/event.h"

/* The equations are of second order in Mino time, so that turning points need no care. They are in
 * 1/r, whose potential keeps its digits far away. */
enum { KT_INVERSE_R, KT_INVERSE_R_RATE, KT_N, KT_N_RATE = KT_N + 3, KT_TURN = KT_N_RATE + 3 };
enum { KT_GEODESIC_VARIABLES = KT_TURN + 1, KT_ARC_NODES = 17 };

/* Its constants, and its state at one time. */
typedef struct {
  double E, L, Q;
  bool keeps_r; /* Rounding must not set an unstable circle going. */
  double T, azimuth, y[KT_GEODESIC_VARIABLES];
} kt_geodesic;

/* (d(1/r)/dlambda)^2, in Mino time. */
double kt_radial_potential(const kt_hole *hole, double E, double L, double Q, double r);

/* The one that passes r inward at t = 0 and phi = 0. `n_rate` is in Mino time. */
kt_geodesic kt_geodesic_from(const kt_hole *hole, double E, double L, double Q, double r,
                             const double n[3], const double n_rate[3]);

/* The one that has this event at T. */
kt_geodesic kt_geodesic_through(const kt_hole *hole, const kt_moment *event, double T);

typedef struct {
  double T, length, azimuth; /* At its start. */
  double y[KT_ARC_NODES][KT_GEODESIC_VARIABLES];
} kt_arc;

/* A geodesic's future or past. The arcs do not depend on how far they were asked for. */
typedef struct {
  kt_hole hole;
  kt_geodesic start;
  int sense; /* 1 or -1, in time. */
  size_t count, capacity;
  kt_arc *each;
  double reached; /* The T up to which it is known. */
  bool ended;     /* There it meets the horizon, of the future or of the past. */
} kt_arcs;

kt_arcs kt_arcs_begin(const kt_hole *hole, const kt_geodesic *start, int sense);
void kt_arcs_free(kt_arcs *arcs);

/* Goes on until it has reached T, or has ended. */
kt_status kt_arcs_cover(kt_arcs *arcs, double T);

/* Goes on into the future until it has ended, or never will. */
kt_status kt_arcs_settle(kt_arcs *arcs);

/* At a T that is covered. */
kt_moment kt_arcs_event(const kt_arcs *arcs, double T);

#endif
