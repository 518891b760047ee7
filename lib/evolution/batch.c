/* Threads take the costliest job that is waiting. Once none is, the spare ones join those
 * that still run. Jobs are independent, so no result depends on any of this. The calling thread
 * works too, and is the only one that calls back or writes a file. */
#include "evolution/batch.h"

#include "evolution/forecast.h"
#include "support/environment.h"
#include "support/pool.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

/* Between checkpoints: this many seconds, or this many times as long as one takes. */
static const double USUAL_SAVE_INTERVAL = 10, SAVE_INTERVAL_FACTOR = 50;

/* How often a calling thread with no job of its own reports progress. */
enum { IDLE_NANOSECONDS = 20000000, NANOSECONDS = 1000000000 };

/* The part of what is left of a call that a batch is taken to be, if another may follow. */
static const double SHARE = 0.9;

typedef struct kt_batch {
  kt_runner *runner;
  kt_job *jobs, *next, *end; /* The costliest first. Those before the next have been taken. */
  bool takes_turns, keeps_checkpoint;
  double first_fraction, share, cost, spent;

  pthread_mutex_t lock;
  pthread_cond_t changed;
  int unfinished, running;
  int resting; /* These wait for a checkpoint, and count as running. */
  bool saving, save_due;
  kt_status status; /* The first that is not KT_OK ends all. */
  kt_error error;
} batch;

kt_status kt_jobs_add(kt_jobs *jobs, kt_job job) {
  if (jobs->count == jobs->capacity) {
    kt_job *longer = kt_grow(jobs->each, jobs->count, 2 * jobs->count + 8, sizeof job);
    if (!longer)
      return KT_ERROR_MEMORY;
    jobs->each = longer;
    jobs->capacity = 2 * jobs->count + 8;
  }
  job.number = jobs->count;
  jobs->each[jobs->count++] = job;
  return KT_OK;
}

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static kt_status write_checkpoint(kt_runner *runner, double start) {
  KT_TRY(kt_journal_save(&runner->journal, runner->checkpoint_path));
  double end = seconds_now();
  runner->next_save = end + (runner->checkpoint_seconds != 0
                                 ? runner->checkpoint_seconds
                                 : fmax(USUAL_SAVE_INTERVAL, SAVE_INTERVAL_FACTOR * (end - start)));
  return KT_OK;
}

/* From here to `work`, functions are called with the lock held. */
static void note_status(batch *self, kt_status status) {
  if (status == KT_OK ||
      (self->status != KT_OK && (self->status != KT_STOPPED || status == KT_STOPPED)))
    return;
  self->status = status;
  self->error = kt_latest_error();
}

static void rest_while_saving(batch *self) {
  if (!self->saving)
    return;
  self->resting++;
  pthread_cond_broadcast(&self->changed);
  while (self->saving)
    pthread_cond_wait(&self->changed, &self->lock);
  self->resting--;
}

/* `own` is 1 if the calling thread is in the middle of a job. */
static void save(batch *self, int own) {
  self->saving = true;
  while (self->resting + own < self->running)
    pthread_cond_wait(&self->changed, &self->lock);
  double start = seconds_now();
  for (kt_job *each = self->jobs; each < self->next && self->status == KT_OK; each++)
    if (each->state == KT_JOB_RUNNING && each->kind->save)
      note_status(self, each->kind->save(each));
  if (self->status == KT_OK)
    note_status(self, write_checkpoint(self->runner, start));
  self->saving = self->save_due = false;
  pthread_cond_broadcast(&self->changed);
}

static void report(batch *self) {
  kt_runner *runner = self->runner;
  if (self->spent == 0)
    return;
  runner->fraction = self->first_fraction +
                     (1 - self->first_fraction) * self->share * fmin(self->spent / self->cost, 1);
  int passes = runner->passes;
  pthread_mutex_unlock(&self->lock);
  bool stop =
      runner->progress && runner->progress(passes, runner->fraction, runner->progress_user) != 0;
  pthread_mutex_lock(&self->lock);
  if (stop)
    note_status(self, KT_FAIL(KT_STOPPED, "a callback stopped the run when it was %.0f%% done",
                              100 * runner->fraction));
}

static void attend_to_caller(batch *self, int own) {
  if (self->status == KT_OK)
    report(self);
  if (self->status == KT_OK && self->keeps_checkpoint &&
      (self->save_due || seconds_now() >= self->runner->next_save))
    save(self, own);
}

static int threads_for(const kt_job *job) {
  const batch *self = job->batch;
  int share = self->runner->threads / (self->takes_turns ? 1 : self->unfinished);
  return KT_MAX(KT_MIN(share, job->useful_threads), 1);
}

int kt_job_pace(kt_job *job, double spent) {
  batch *self = job->batch;
  pthread_mutex_lock(&self->lock);
  self->spent += spent - job->spent;
  job->spent = spent;
  if (job->on_caller)
    attend_to_caller(self, 1);
  else
    rest_while_saving(self);
  int threads = self->status == KT_OK ? threads_for(job) : 0;
  pthread_mutex_unlock(&self->lock);
  return threads;
}

static void run_job(batch *self, kt_job *job, bool on_caller) {
  job->state = KT_JOB_RUNNING;
  job->on_caller = on_caller;
  self->running++;
  self->runner->passes++;
  int threads = threads_for(job);
  pthread_mutex_unlock(&self->lock);
  kt_status status = job->kind->run(job, self->runner, threads);
  if (job->kind->close)
    job->kind->close(job);
  pthread_mutex_lock(&self->lock);
  note_status(self, status);
  job->state = KT_JOB_OVER;
  self->running--;
  self->unfinished--;
  self->save_due = true;
  pthread_cond_broadcast(&self->changed);
}

static void wait_a_moment(batch *self) {
  struct timespec until;
  clock_gettime(CLOCK_MONOTONIC, &until);
  until.tv_sec += (until.tv_nsec + IDLE_NANOSECONDS) / NANOSECONDS;
  until.tv_nsec = (until.tv_nsec + IDLE_NANOSECONDS) % NANOSECONDS;
  pthread_cond_timedwait(&self->changed, &self->lock, &until);
}

static void work(void *context, int index, int thread) {
  KT_ENTER();
  batch *self = context;
  (void)thread;
  pthread_mutex_lock(&self->lock);
  while (self->status == KT_OK && self->next < self->end)
    if (self->saving)
      pthread_cond_wait(&self->changed, &self->lock);
    else if (self->next++->state == KT_JOB_WAITING)
      run_job(self, self->next - 1, index == 0);
  while (index == 0 && self->running > 0) {
    wait_a_moment(self);
    if (self->running > 0)
      attend_to_caller(self, 0);
  }
  pthread_mutex_unlock(&self->lock);
}

static kt_status run_jobs(batch *self) {
  kt_pool *pool;
  int workers = self->takes_turns ? 1 : KT_MIN(self->runner->threads, self->unfinished);
  KT_TRY(kt_pool_create(workers, self->runner->may_have_fewer, &pool));
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&self->changed, &attributes);
  pthread_condattr_destroy(&attributes);
  pthread_mutex_init(&self->lock, NULL);
  kt_pool_run(pool, workers, work, self);
  pthread_mutex_destroy(&self->lock);
  pthread_cond_destroy(&self->changed);
  kt_pool_free(pool);
  if (self->keeps_checkpoint && (self->status == KT_OK || self->status == KT_STOPPED))
    KT_TRY(write_checkpoint(self->runner, seconds_now()));
  return self->status == KT_OK ? KT_OK : kt_restore_error(&self->error, self->status);
}

static int by_work_left(const void *first, const void *second) {
  const kt_job *a = first, *b = second;
  double more = (b->cost - b->spent) - (a->cost - a->spent);
  return more != 0 ? (more > 0) - (more < 0) : (a->number > b->number) - (a->number < b->number);
}

static kt_status announce(const kt_runner *runner, const kt_jobs *jobs) {
  kt_forecast all = kt_forecast_of(jobs, runner->threads);
  if (runner->forecast &&
      runner->forecast(kt_forecast_seconds(&all, runner->isa), all.bytes, all.advice.parameter,
                       all.advice.text, runner->forecast_user) != 0)
    return KT_FAIL(KT_STOPPED, "a callback stopped the run on hearing its cost");
  return KT_OK;
}

kt_status kt_batch_run(kt_runner *runner, kt_jobs *jobs) {
  batch self = {runner,
                jobs->each,
                jobs->each,
                jobs->each + jobs->count,
                .first_fraction = runner->fraction,
                .share = jobs->final ? 1 : SHARE};
  kt_status status = KT_OK;
  for (kt_job *job = self.jobs; job < self.end; job++) {
    job->batch = &self;
    KT_THEN(status, job->kind->open ? job->kind->open(job, runner) : KT_OK);
    self.cost += job->cost;
    self.spent += job->spent;
    self.unfinished += job->state == KT_JOB_WAITING;
    self.takes_turns |= job->calls_back;
  }
  qsort(self.jobs, jobs->count, sizeof *self.jobs, by_work_left);
  self.keeps_checkpoint = runner->checkpoint_path && !jobs->unsaved;
  if (self.unfinished > 0) {
    KT_THEN(status, announce(runner, jobs));
    KT_THEN(status, run_jobs(&self));
  }
  for (kt_job *job = self.jobs; job < self.end; job++) {
    if (job->kind->close)
      job->kind->close(job);
    job->batch = NULL;
  }
  /* The callback has yet to hear of the end, which rounding can keep from the last report. */
  if (status == KT_OK && !jobs->final)
    runner->fraction = self.first_fraction + (1 - self.first_fraction) * self.share;
  return status;
}
