/* A piece of work that runs beside others. */
#ifndef KT_EVOLUTION_JOB_H
#define KT_EVOLUTION_JOB_H

#include "plan/cost.h"

typedef struct kt_runner kt_runner;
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
  double cost, spent; /* In seconds of a nominal core. */
  double bytes;
  kt_advice advice;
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

#endif
