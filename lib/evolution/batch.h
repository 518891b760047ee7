/* Runs jobs side by side, with the caller's progress callback and checkpoints. */
#ifndef KT_EVOLUTION_BATCH_H
#define KT_EVOLUTION_BATCH_H

#include "evolution/job.h"
#include "storage/journal.h"

#include <kerrtail/run.h>

/* How the jobs of a run are carried out, and how far those of its call have come. */
struct kt_runner {
  int threads;
  bool may_have_fewer;
  kt_isa isa;
  kt_progress_callback progress;
  void *progress_user;
  kt_forecast_callback forecast;
  void *forecast_user;
  bool dry;
  char *checkpoint_path;
  double checkpoint_seconds;
  kt_journal journal;

  int passes;       /* That have begun. */
  double fraction;  /* Of the work that is done. */
  double next_save; /* On the clock. */
};

kt_status kt_jobs_add(kt_jobs *jobs, kt_job job);

/* Runs and closes them all. The caller frees `each`. */
kt_status kt_batch_run(kt_runner *runner, kt_jobs *jobs);

/* Tells how much a job has spent. Returns how many threads it may now have, or 0 if it must stop.
 */
int kt_job_pace(kt_job *job, double spent);

#endif
