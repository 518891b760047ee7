/* The one interface of all sources. Past the handle's own numbers, all is in units of M. */
#ifndef KT_DRIVE_DRIVE_H
#define KT_DRIVE_DRIVE_H

#include "field/data.h"
#include "source/forces.h"

#include <kerrtail/source.h>

/* A source on one black hole and m, as the planner sees it. */
typedef struct {
  const kt_source *source;
  const kt_background *background;
  int m;
  double start, end; /* The end may be infinite. */
  /* Its envelope changes on `time_scale` up to `steady_from`, and turns at the frequency `carrier`.
   */
  double time_scale, steady_from, carrier;
  bool is_particle; /* It is in every mode of its parity, and its own field has no finite energy. */
  double abruptness; /* Its size where it starts or ends, relative to its peak. */
} kt_source_outline;

typedef struct {
  /* Checks the source against the background and m of the outline, and fills in the rest. */
  kt_status (*outline)(kt_source_outline *outline);
  /* Adds the terms that stand for it, and sets what only its values show. It may call back. */
  kt_status (*sketch)(kt_source_outline *outline, kt_data *data);
  /* Readies it for states on one grid and mode set. The caller gives `forcing->user` to
   * kt_dealloc(), after a failure too. */
  kt_status (*open)(const kt_source_outline *outline, const kt_state *layout, kt_forcing *forcing);
} kt_source_kind;

struct kt_source {
  kt_references references;
  const kt_source_kind *kind;
  double r_min, r_max, start, end, time_scale;
  kt_charge_callback charge; /* Or NULL. */
  void *user;
  size_t l_count;
  int l[KT_MAX_MODES];
};

extern const kt_source_kind kt_charges, kt_orbit;

#endif
