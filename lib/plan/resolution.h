/* Turns a wish for digits into elements, nodes and steps. */
#ifndef KT_PLAN_RESOLUTION_H
#define KT_PLAN_RESOLUTION_H

#include "field/data.h"
#include "field/grid.h"

/* Times are in units of M. */
typedef struct {
  bool waveform; /* Or only the tail. */
  double digits;
  double from, until; /* The times at which the field is wanted. */
  double inner_edge;
  int l, m;         /* The highest mode that is wanted. */
  int most_stages;  /* KT_AUTO, or what the precision bears. */
  int extra_steps;  /* For each octave of a tail, so that a check differs in time too. */
  int nodes, cells; /* KT_AUTO, or the caller's. */
} kt_resolution;

/* `burst`, unless NULL, gets the time by which the data's pulses have left the grid. */
kt_status kt_grid_create_resolved(const kt_background *background, const kt_data *data,
                                  const kt_resolution *wish, kt_grid **grid, double *burst);

/* The digits to ask of a grid for tails alone. */
enum { KT_TAIL_DIGITS = 6 };

#endif
