#include "field/grid.h"

#include "support/environment.h"

#include <float.h>
#include <math.h>

enum { WINDOW = 6 };

static kt_status allocate(const kt_background *background, kt_method method, int cells,
                          size_t points, kt_grid **grid) {
  KT_TRY(KT_NEW(*grid, 1));
  kt_grid *self = *grid;
  self->background = kt_retain(background);
  self->method = method;
  self->cells = cells;
  self->points = points;
  self->reach = KT_MAX_T;
  return KT_NEW(self->radii, points);
}

static kt_status finish(kt_grid *self, kt_status status, kt_grid **grid) {
  if (status != KT_OK) {
    kt_grid_free(self);
    return status;
  }
  kt_lagrange_prepare(&self->basis);
  for (size_t i = 0; i < self->points; i++)
    self->radii[i] = kt_big_double(kt_grid_radius(self, i));
  *grid = self;
  return KT_OK;
}

kt_status kt_grid_create_uniform(const kt_background *background, int cells, double inner_edge,
                                 kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  KT_NOT_NULL(background);
  KT_CHECK_INT("cells", cells, KT_MIN_CELLS, KT_MAX_CELLS);
  KT_TRY(kt_background_inner_edge(background, inner_edge, &inner_edge));
  kt_grid *self = NULL;
  kt_status status = allocate(background, KT_METHOD_FD, cells, (size_t)cells + 1, &self);
  if (status == KT_OK) {
    self->inner = kt_background_radius(background, inner_edge);
    self->spacing = big_div(big_minus(1, self->inner), kt_big(cells));
    self->basis.count = WINDOW;
    for (int i = 0; i < WINDOW; i++)
      self->basis.nodes[i] = kt_big(i);
  }
  return finish(self, status, grid);
}

static kt_status place_elements(kt_grid *self, const double *edges, int nodes) {
  KT_TRY(KT_NEW(self->edges, (size_t)self->cells + 1));
  for (int e = 0; e < self->cells; e++)
    self->edges[e] = kt_background_radius(self->background, edges[e]);
  self->edges[self->cells] = kt_big(1);
  self->inner = self->edges[0];
  self->default_steps = (kt_schedule){.stages = 10, .per_octave = 48, .first = 1.0 / 32};
  self->basis.count = nodes;
  self->basis.nodes[nodes - 1] = kt_big(1);
  kt_quadrature(nodes - 2, false, self->basis.nodes + 1, self->gauss_weights + 1);
  return KT_OK;
}

kt_status kt_grid_create_elements(const kt_background *background, const double *edges,
                                  size_t count, int nodes, kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  KT_NOT_NULL(background);
  KT_NOT_NULL(edges);
  KT_CHECK_INT_AS("count", "the number of edges", count, 2, KT_MAX_ELEMENTS + 1);
  KT_CHECK_INT("nodes", nodes, KT_MIN_NODES, KT_MAX_NODES);
  KT_TRY(kt_check_increasing("edges", edges, count));
  double inner, horizon = kt_big_double(background->R_plus);
  KT_REQUIRE_OF("edges", edges[0] > 0, "edges[0] = %s must be greater than 0", KT_NUMBER(edges[0]));
  KT_TRY(kt_background_inner_edge(background, edges[0], &inner));
  KT_REQUIRE_OF("edges", edges[1] > horizon + 4 * DBL_EPSILON,
                "edges[1] = %s must lie outside the event horizon at %s", KT_NUMBER(edges[1]),
                KT_NUMBER(horizon));
  KT_REQUIRE_OF("edges", fabs(edges[count - 1] - 1) <= 2 * DBL_EPSILON && edges[count - 2] < 1,
                "the last edge, %s, and no other must be 1", KT_NUMBER(edges[count - 1]));
  kt_grid *self = NULL;
  kt_status status = allocate(background, KT_METHOD_ELEMENTS, (int)count - 1,
                              (count - 1) * (size_t)(nodes - 1) + 1, &self);
  KT_THEN(status, place_elements(self, edges, nodes));
  return finish(self, status, grid);
}

void kt_grid_free(kt_grid *grid) {
  if (!kt_release(grid))
    return;
  kt_background_free(grid->background);
  kt_dealloc(grid->radii);
  kt_dealloc(grid->edges);
  kt_dealloc(grid);
}

kt_status kt_grid_background(const kt_grid *grid, kt_background **background) {
  KT_OUTPUT(background);
  KT_NOT_NULL(grid);
  *background = kt_retain(grid->background);
  return KT_OK;
}

kt_method kt_grid_method(const kt_grid *grid) { return grid ? grid->method : KT_METHOD_AUTO; }

int kt_grid_cells(const kt_grid *grid) { return grid ? grid->cells : 0; }

size_t kt_grid_points(const kt_grid *grid) { return grid ? grid->points : 0; }

kt_status kt_grid_radii(const kt_grid *grid, double *R, size_t count) {
  KT_NOT_NULL(grid);
  KT_NOT_NULL(R);
  KT_TRY(kt_check_count(count, grid->points));
  for (size_t i = 0; i < count; i++)
    R[i] = grid->radii[i];
  return KT_OK;
}

big kt_grid_width(const kt_grid *grid, int cell) {
  return grid->edges ? big_sub(grid->edges[cell + 1], grid->edges[cell]) : grid->spacing;
}

big kt_grid_radius(const kt_grid *grid, size_t point) {
  if (point == grid->points - 1)
    return kt_big(1);
  if (!grid->edges)
    return big_add(grid->inner, big_times((double)point, grid->spacing));
  size_t per_element = (size_t)grid->basis.count - 1, e = point / per_element;
  return big_mac(grid->edges[e], grid->basis.nodes[point % per_element],
                 kt_grid_width(grid, (int)e));
}

kt_status kt_grid_locate(const kt_grid *grid, const char *name, double R, big *radius) {
  if (fabs(R - grid->radii[0]) <= 2 * DBL_EPSILON) {
    *radius = grid->inner;
    return KT_OK;
  }
  *radius = kt_background_radius(grid->background, R);
  return kt_check_radius(grid->background, name, kt_big_double(*radius), grid->radii[0]);
}

int kt_grid_cell_at(const kt_grid *grid, big R) {
  if (!grid->edges) {
    double cell = floor(kt_big_double(big_div(big_sub(R, grid->inner), grid->spacing)));
    return (int)fmin(fmax(cell, 0), grid->cells - 1);
  }
  int low = 0, high = grid->cells;
  while (high - low > 1) {
    int middle = (low + high) / 2;
    *(big_less(R, grid->edges[middle]) ? &high : &low) = middle;
  }
  return low;
}

kt_status kt_check_same_grid(const kt_grid *a, const kt_grid *b) {
  KT_TRY(kt_check_same_background(a->background, b->background));
  bool same = a->method == b->method && a->points == b->points && a->cells == b->cells;
  for (size_t i = 0; same && a != b && i < a->points; i++)
    same = a->radii[i] == b->radii[i];
  if (!same)
    return KT_FAIL(
        KT_ERROR_MISMATCH,
        "the handles have different grids: %zu points from R = %s, and %zu points from R = %s",
        a->points, KT_NUMBER(a->radii[0]), b->points, KT_NUMBER(b->radii[0]));
  return KT_OK;
}

/* Where a radius lies among the points that interpolate to it. */
typedef struct {
  size_t first;
  big x, width; /* x is in units of the width, from the first point. */
} position;

static position position_of(const kt_grid *grid, big R) {
  int cell = kt_grid_cell_at(grid, R);
  size_t first = grid->edges
                     ? (size_t)cell * (size_t)(grid->basis.count - 1)
                     : (size_t)KT_MIN(KT_MAX(cell - (WINDOW / 2 - 1), 0), grid->cells + 1 - WINDOW);
  big width = kt_grid_width(grid, cell),
      x = big_div(big_sub(R, kt_grid_radius(grid, first)), width);
  /* At scri this keeps the weights of the other points exactly zero. */
  if (big_equal(R, kt_big(1)))
    x = grid->basis.nodes[grid->basis.count - 1];
  return (position){first, x, width};
}

size_t kt_grid_weights(const kt_grid *grid, big R, big *value, big *slope) {
  position at = position_of(grid, R);
  kt_lagrange_weights(&grid->basis, at.x, value, slope);
  for (int i = 0; slope && i < grid->basis.count; i++)
    slope[i] = big_div(slope[i], at.width);
  return at.first;
}

size_t kt_grid_taylor(const kt_grid *grid, big R, int node, int order, kt_taylor_series weights) {
  position at = position_of(grid, R);
  kt_lagrange_taylor(&grid->basis, node, at.x, order, weights);
  big scale = kt_big(1);
  for (int k = 1; k <= order; k++) {
    scale = big_div(scale, at.width);
    weights[k] = big_mul(weights[k], scale);
  }
  return at.first;
}

void kt_grid_probe(const kt_grid *grid, big R, kt_precision precision, kt_probe *probe) {
  big value[KT_MAX_NODES], slope[KT_MAX_NODES];
  probe->first = kt_grid_weights(grid, R, value, slope);
  probe->count = (size_t)grid->basis.count;
  for (size_t i = 0; i < probe->count; i++) {
    probe->value[i] = kt_scalar_of(precision, value[i]);
    probe->slope[i] = kt_scalar_of(precision, slope[i]);
  }
}
