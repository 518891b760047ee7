/* Places element edges for given data. */
#ifndef KT_PLAN_MESH_H
#define KT_PLAN_MESH_H

#include "background/background.h"
#include "field/data.h"

#include <kerrtail/grid.h>

/* Times are in units of M. */
typedef struct {
  double inner_edge, until;
  double tolerance; /* Of the data in each element, */
  int degree;       /* by a polynomial of this degree. */
  bool follow;      /* Resolve the data's pulses wherever they travel. */
} kt_mesh_request;

typedef struct {
  int count; /* Of elements. */
  double edges[KT_MAX_ELEMENTS + 1];
  /* For outgoing and ingoing pulses: the shortest time in which one crosses an element, and when
   * the last has left the grid. */
  double crossing[2], gone[2];
} kt_mesh;

kt_status kt_mesh_build(const kt_background *background, const kt_data *data,
                        const kt_mesh_request *request, kt_mesh *mesh);

/* Spreads `count` elements with the same relative density. */
kt_status kt_mesh_resample(kt_mesh *mesh, int count);

#endif
