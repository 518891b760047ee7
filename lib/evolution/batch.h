/* Runs jobs side by side, with the caller's progress callback and checkpoints. */
#ifndef KT_EVOLUTION_BATCH_H
#define KT_EVOLUTION_BATCH_H

#include "storage/journal.h"

#include <kerrtail/run.h>

/* How the jobs of a run are carried out, and how far those of its call have come. */
typedef struct {
  int threads;
  bool may_have_fewer;
  kt_isa isa;
  kt_progress_callback progress;
  void *progress_user;
  char *checkpoint_path;
  double checkpoint_seconds;
  kt_journal journal;

  int passes;       /* That have begun. */
  double fraction;  /* Of the work that is done. */
  double next_save; /* On the clock. */
} kt_runner;

typedef struct kt_job kt_job;

/* Only `run` is required. */
typedef struct {
  /* On the calling thread, since it may call back. It may change what the job declares. */
  kt_status (*open)(kt_job *job, kt_runner *runner);
  /* On any thread. It calls kt_job_pace() now and then. */
  kt_status (*run)(kt_job *job, const kt_runner *runner, int threads);
  /* While it waits in kt_job_pace(): brings its record in the journal up to date. */
  kt_status (*save)(kt_job *job);
  /* After a failure too, and perhaps twice. */
  void (*close)(kt_job *job);
} kt_job_kind;

struct kt_job {
  const kt_job_kind *kind;
  void *work, *own;   /* What it is to do, and the kind's state. */
  double cost, spent; /* In a unit that the jobs of a batch share. */
  int useful_threads;
  bool calls_back; /* Then all jobs take turns on the calling thread. */
  enum { KT_JOB_WAITING, KT_JOB_RUNNING, KT_JOB_OVER } state;

  struct kt_batch *batch;
  size_t number;
  bool on_caller;
};

/* Starts as zero. */
typedef struct {
  kt_job *each;
  size_t count, capacity;
  bool final;   /* No other batch can follow in this call. */
  bool unsaved; /* They leave any checkpoint as it is. */
} kt_jobs;

kt_status kt_jobs_add(kt_jobs *jobs, kt_job job);

/* Runs and closes them all. The caller frees `each`. */
kt_status kt_batch_run(kt_runner *runner, kt_jobs *jobs);

/* Tells how much a job has spent. Returns how many threads it may now have, or 0 if it must stop.
 */
int kt_job_pace(kt_job *job, double spent);

#endif
