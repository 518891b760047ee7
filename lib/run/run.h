/* A run inside the library. */
#ifndef KT_RUN_RUN_H
#define KT_RUN_RUN_H

#include "storage/journal.h"
#include "verify/rows.h"

#include <kerrtail/run.h>

#define KT_MAX_TOLERANCE 0.1

/* The caller's choices. Zero is KT_AUTO. */
typedef struct {
  kt_method method;
  kt_choices fixed;
  double tolerance, floor;
  kt_initial_slice slice;
  double t0;
  int derivative, slices, threads;
  bool may_have_fewer; /* Threads. */
  kt_isa isa;
} kt_run_options;

struct kt_run {
  kt_background *background;
  kt_equation equation; /* On that background. */
  kt_data *given;       /* The caller's data, or NULL. */
  kt_source *source;    /* Or NULL. */
  kt_run_options options;
  kt_progress_callback progress;
  void *progress_user;
  char *checkpoint_path;
  double checkpoint_seconds;
  kt_journal journal;

  /* The call under way. */
  bool busy;
  const char *notice; /* Static, or NULL. It stays until the next call. */
  kt_given_data given_data;
  kt_drives drives;
  kt_method method;
  int passes;       /* That have begun. */
  double fraction;  /* Of its work that is done. */
  double next_save; /* On the clock. */
};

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

/* False for the calls that take nothing from the run's data or source. */
static inline bool kt_call_has_case(kt_call call) {
  return call != KT_CALL_TABLES && call != KT_CALL_SCATTER;
}

/* Refuses NULL, and a call from one of the run's own callbacks. */
kt_status kt_run_check_idle(const kt_run *run);

/* Checks the run and the outputs, settles the engine, and opens the journal. */
kt_status kt_run_begin(kt_run *run, kt_call call, kt_outputs outputs);

/* Ends a call that began: hands over the table, or frees it. */
kt_status kt_run_end(kt_run *run, kt_result *table, kt_status status, kt_result **result);

kt_status kt_run_check_times(const kt_run *run, const double *times, size_t count);

/* The lowest mode that does not stay zero. */
int kt_run_lowest_l(const kt_run *run);

/* The run's case, with its own data. */
kt_problem kt_run_problem(const kt_run *run, kt_observable observed, kt_outputs outputs);

/* How many digits a table shows of its wide numbers; 0 if a double has enough. */
int kt_run_shown_digits(const kt_run *run, double tolerance);

/* Adds the version, the black hole, m and the spin weight to the settings of a result. */
void kt_run_describe_hole(const kt_run *run, kt_result *table);

/* Adds those, the case if it was used, and what a pass ran with, to the settings of a
 * result. */
void kt_run_describe(const kt_run *run, bool with_case, const kt_settings *settings,
                     kt_result *table);

#endif
