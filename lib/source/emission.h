/* What a moving point gives to the nodes of an element at one time: its projection on the
 * polynomials through the element's Gauss nodes. Times are the worldline's T, for M = 1. */
#ifndef KT_SOURCE_EMISSION_H
#define KT_SOURCE_EMISSION_H

#include "field/grid.h"
#include "source/coupling.h"
#include "worldline/track.h"

/* The mass is multiplied by (1 + erf((t - centre) / width)) / 2. */
typedef struct {
  double centre, width;
} kt_switch;

/* So many widths from its centre, it is 0 or 1 to the digits of a double. */
#define KT_SWITCH_WIDTHS 5.5

typedef struct {
  const kt_track *track;
  kt_switch on;
  double first, last; /* The times between which it has a mass, and is outside the horizon. */
} kt_moving_point;

/* A source has up to two derivatives. These are the orders of those in T and R. */
enum { KT_ORDERS = 3 };
enum { KT_T0_R0, KT_T1_R0, KT_T2_R0, KT_T0_R1, KT_T1_R1, KT_T0_R2, KT_STRENGTHS };

typedef struct {
  kt_moving_point point;
  const kt_grid *grid;
  const kt_modes *modes;
  kt_hole hole; /* The grid's, which need not be the worldline's. */
  kt_raised_harmonics harmonics;
  size_t nodes, columns; /* Gauss nodes; and the parts of the modes, padded for the kernels. */
  double node[KT_MAX_NODES], scale[KT_MAX_NODES];
} kt_emitter;

void kt_emitter_make(const kt_moving_point *point, const kt_grid *grid, const kt_modes *modes,
                     kt_emitter *emitter);

/* An element, by 1 - R of its inner edge, which keeps the digits of a far one. */
typedef struct {
  double inner, width;
} kt_element_span;

kt_element_span kt_element_span_of(const kt_grid *grid, int element);

/* The force on a node is the sum over the strengths of their derivative of the filter, times their
 * order of the shapes. */
typedef struct {
  double *shapes;    /* [order in R][node] */
  double *strengths; /* [KT_STRENGTHS][column] */
} kt_emission;

/* Of the part `weight` of the time, around T. */
void kt_emit(const kt_emitter *emitter, kt_element_span element, double T, double weight,
             kt_emission out);

/* What integrating by parts within one element leaves at an edge that the point crosses at T.
 * `weight` is 1 at the inner edge, and -1 at the outer. */
void kt_emit_at_edge(const kt_emitter *emitter, kt_element_span element, double T, double weight,
                     kt_emission out);

#endif
