/* The evolution of a hole's ringing, which several observables fit. */
#ifndef KT_OBSERVABLE_RINGING_H
#define KT_OBSERVABLE_RINGING_H

#include "observable/modes.h"
#include "plan/ringdown.h"
#include "spectroscopy/catalogue.h"
#include "spectroscopy/scan.h"

/* The first member of the state of an observable that has KT_OF_RINGING. */
typedef struct {
  kt_convergence convergence;
  kt_outputs outputs;
  int excited[KT_MAX_L + 1];
  double *radii; /* The caller's, and then the probes. */
  double *times;
  kt_ringdown_window window;
  kt_catalogue *catalogue;
} kt_ringing;

/* What is made of each l and radius. */
typedef struct {
  const char *const *columns, *part, *const *part_columns; /* They start with l and R. */
  size_t rows, part_rows;                                  /* At most. */
  bool needs_fit;                                          /* The free one; or else it is NULL. */
  kt_status (*add)(kt_ringing *self, int l, const kt_scan_request *signal, kt_ringdown *fit,
                   const kt_keyed_tables *tables);
} kt_ringing_rows;

kt_status kt_ringing_open(void *state, const kt_request *request);
kt_status kt_ringing_tabulate(kt_ringing *self, const kt_ringing_rows *rows, kt_result **table);
void kt_ringing_close(void *state);

/* They share their evolution, and so each may resume the checkpoint of another. */
#define KT_OF_RINGING                                                                              \
  .call = KT_CALL_RINGDOWN, .feature = {"a ringdown", .excludes = {KT_NEEDS_AN_END}},              \
  .takes = KT_TAKES_DRIVES | KT_TAKES_RADII, .tolerance = 1e-10, .close = kt_ringing_close,        \
  KT_BY_CONVERGENCE

#endif
