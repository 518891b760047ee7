/* A run inside the library. */
#ifndef KT_RUN_RUN_H
#define KT_RUN_RUN_H

#include "run/request.h"

struct kt_run {
  kt_background *background;
  kt_equation equation; /* On that background. */
  kt_data *data;        /* Or NULL. */
  const kt_drive_kind *data_kind;
  double t0;
  kt_source *source; /* Or NULL. */
  kt_options options;
  kt_runner runner;
  bool busy;
  const char *notice; /* Static, or NULL. It stays until the next call. */
};

/* Refuses NULL, and a call from one of the run's own callbacks. */
kt_status kt_run_check_idle(const kt_run *run);

#endif
