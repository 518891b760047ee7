/* The band and the mesh that a moving point needs. They are a first guess, which a second
 * resolution verifies. Times are the worldline's T, for M = 1. */
#ifndef KT_DRIVE_WORLDLINE_RESOLUTION_H
#define KT_DRIVE_WORLDLINE_RESOLUTION_H

#include "drive/drive.h"
#include "drive/worldline/passage.h"

/* A passage, and what has been found of it once. */
typedef struct {
  const kt_equation *equation;
  const kt_passage *passage;
  kt_extent whole;
  kt_extent near_rows;  /* Where the point is around the times that are wanted. */
  double first_element; /* The widest r for it that a plunge crosses quickly. */
} kt_moving_source;

/* For the modes up to l, to these digits. */
kt_low_pass kt_moving_filter(const kt_moving_source *source, int l, double digits);

/* The same for a tail, from the time `from` on. It needs only the lowest frequencies. */
kt_low_pass kt_moving_late_filter(const kt_moving_source *source, int l, double digits,
                                  double from);

/* The mesh already has its filter. */
kt_status kt_moving_mesh(const kt_moving_source *source, kt_mesh_request request, kt_view view,
                         kt_mesh *mesh);

#endif
