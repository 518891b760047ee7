/* A run inside the library. */
#ifndef KT_RUN_RUN_H
#define KT_RUN_RUN_H

#include "plan/resolution.h"
#include "storage/journal.h"
#include "table/result.h"

#include <kerrtail/run.h>

/* The caller's choices. Zero is KT_AUTO. */
typedef struct {
  kt_method method;
  kt_precision precision;
  double tolerance, step;
  double sigma; /* Negative if not set. */
  int cells, modes, nodes, stages, per_octave, slices, threads;
  kt_isa isa;
} kt_run_options;

struct kt_run {
  kt_background *background;
  int m;
  kt_data *data;
  kt_run_options options;
  kt_progress_callback progress;
  void *progress_user;
  char *checkpoint_path;
  double checkpoint_seconds;
  kt_journal journal;

  bool busy;
  kt_method method; /* Of the call under way. */
  int passes;
};

/* Of a uniform grid; by default the paper's. */
static inline int kt_run_cells(const kt_run *run) {
  return run->options.cells ? run->options.cells : 2048;
}

/* These numbers are stored in checkpoints. */
typedef enum {
  KT_CALL_EVOLVE = 1,
  KT_CALL_DENSITY = 2,
  KT_CALL_BALANCE = 3,
  KT_CALL_TAIL = 4,
  KT_CALL_FLUX_TAIL = 5,
  KT_CALL_RINGDOWN = 6,
  KT_CALL_TABLES = 7
} kt_call;

/* What a call reports on. Arrays may be empty. */
typedef struct {
  const double *radii;
  size_t radius_count;
  const int *l;
  size_t l_count;
} kt_outputs;

/* Refuses NULL, and a call from one of the run's own callbacks. */
kt_status kt_run_check_idle(const kt_run *run);

/* Checks the run and the outputs, settles the engine, and opens the journal. */
kt_status kt_run_begin(kt_run *run, kt_call call, kt_outputs outputs);

/* Ends a call that began: hands over the table, or frees it. */
kt_status kt_run_end(kt_run *run, kt_result *table, kt_status status, kt_result **result);

kt_status kt_run_check_times(const kt_run *run, const double *times, size_t count);

/* A checksum of the data, in which a callback counts by its values. */
kt_status kt_data_fingerprint(const kt_data *data, uint32_t *checksum);

/* Adds the case, and what the pass behind `record` ran with, to the settings of a result. */
void kt_run_describe(const kt_run *run, const kt_data *data, const kt_record *record,
                     kt_result *table);

#endif
