/* What a run can measure. Each kind is one table of functions, and kt_run_measure() is the one
 * loop that calls them. */
#ifndef KT_RUN_OBSERVABLE_H
#define KT_RUN_OBSERVABLE_H

#include "run/request.h"

/* These numbers are stored in checkpoints. */
typedef enum {
  KT_CALL_EVOLVE = 1,
  KT_CALL_DENSITY = 2,
  KT_CALL_BALANCE = 3,
  KT_CALL_TAIL = 4,
  KT_CALL_FLUX_TAIL = 5,
  KT_CALL_RINGDOWN = 6,
  KT_CALL_TABLES = 7,
  KT_CALL_CONSTANTS = 8,
  KT_CALL_ORBIT_FLUX = 9,
  KT_CALL_SCATTER = 10
} kt_call;

/* What of a request a kind reads. */
enum {
  KT_TAKES_DRIVES = 1,
  KT_TAKES_TIMES = 2,
  KT_TAKES_RADII = 4,
  KT_TAKES_DERIVATIVE = 8,
  KT_TAKES_STRAIN = 16,
  KT_TAKES_MEAN = 32,   /* Of the drives, only their mean over an orbit. */
  KT_TAKES_M_LIST = 64, /* Several m, at once, */
  KT_TAKES_EACH_M = 128 /* or one by one, with rows for each time. */
};

/* Of an observable that waits for the field to fade. */
#define KT_NEEDS_AN_END                                                                            \
  {                                                                                                \
    KT_TRAIT_ENDLESS,                                                                              \
        "a source that never ends leaves no tail or ringdown; measure its waveform or its flux"    \
  }

/* Functions are given `size` bytes of state, which start as zero. */
typedef struct kt_observable {
  kt_call call;
  kt_feature feature;
  unsigned takes;
  double tolerance; /* Unless the caller sets one. */
  size_t size;
  /* Another kind serves the call if a drive has this trait, or perhaps if there are several m. */
  struct {
    const struct kt_observable *observable;
    kt_trait trait;
    bool for_several_m;
  } instead;

  /* Checks what only this kind knows of the request, which outlives the state. */
  kt_status (*open)(void *state, const kt_request *request);
  /* Adds the jobs of the next attempt: each result that is still open, and its check. */
  kt_status (*plan)(void *state, kt_jobs *jobs);
  /* Once those have run: finds how far the two resolutions are apart. */
  kt_status (*compare)(void *state);
  /* Decides what the next attempt must raise, or that there is none. */
  kt_status (*refine)(void *state);
  /* Makes the rows and settings. A table stands with KT_ERROR_ACCURACY too. */
  kt_status (*tabulate)(void *state, kt_result **table);
  /* Unless NULL: after a failure too. */
  void (*close)(void *state);
} kt_observable;

/* The whole of a public call. `request` has only the arguments. */
kt_status kt_run_measure(kt_run *run, const kt_observable *observable, kt_request request,
                         kt_result **result);

#endif
