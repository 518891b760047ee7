/* Grids inside the library. */
#ifndef KT_FIELD_GRID_H
#define KT_FIELD_GRID_H

#include "background/background.h"
#include "field/schedule.h"
#include "number/polynomial.h"
#include "number/working.h"

#include <kerrtail/grid.h>

struct kt_grid {
  kt_references references;
  kt_method method;
  kt_background *background;
  int cells;
  size_t points;
  double *radii;
  big inner, spacing; /* The spacing is that of a uniform grid. */
  big *edges;         /* Of the elements. */
  /* The nodes of an element on [0, 1], or the six of a uniform grid's interpolation window. */
  kt_lagrange basis;
  big gauss_weights[KT_MAX_NODES]; /* Zero at the two ends. */
  kt_schedule default_steps;       /* For a stepper that is given no others. */
  double reach; /* The elapsed time up to which the elements resolve the field. */
};

big kt_grid_radius(const kt_grid *grid, size_t point);
big kt_grid_width(const kt_grid *grid, int cell);

/* Checks a radius of the caller's, and gives the exact one that is meant. */
kt_status kt_grid_locate(const kt_grid *grid, const char *name, double R, big *radius);

/* The cell or element that holds a radius. */
int kt_grid_cell_at(const kt_grid *grid, big R);

kt_status kt_check_same_grid(const kt_grid *a, const kt_grid *b);

/* Interpolation at R from the grid's basis.count points that start at the returned one. */
size_t kt_grid_weights(const kt_grid *grid, big R, big *value, big *slope);

/* The same for one of those nodes, in the Taylor coefficients in R up to this order. */
size_t kt_grid_taylor(const kt_grid *grid, big R, int node, int order, kt_taylor_series weights);

/* The weights of the value and the slope in a working precision. */
typedef struct {
  size_t first, count;
  kt_scalar value[KT_MAX_NODES], slope[KT_MAX_NODES];
} kt_probe;

void kt_grid_probe(const kt_grid *grid, big R, kt_precision precision, kt_probe *probe);

#endif
