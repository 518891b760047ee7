/* Threads take the costliest pass that is waiting. Once none is, the spare ones join the steppers
 * that still run. Passes are independent, so no result depends on any of this. The calling thread
 * works too, and is the only one that calls back or writes a file. */
#include "evolution/batch.h"

#include "evolution/evolution.h"
#include "support/environment.h"

#include <math.h>
#include <pthread.h>
#include <time.h>

/* Between checkpoints: this many seconds, or this many times as long as one takes. */
static const double USUAL_SAVE_INTERVAL = 10, SAVE_INTERVAL_FACTOR = 50;

/* How often a calling thread with no pass of its own reports progress. */
enum { IDLE_NANOSECONDS = 20000000, NANOSECONDS = 1000000000 };

/* More threads mean a new engine, which costs about ten steps. */
enum { FEWEST_STEPS_TO_SHARE = 30 };

typedef struct batch batch;

typedef struct {
  batch *owner;
  kt_evolution evolution;
  enum { WAITING, RUNNING, OVER } state;
  bool on_caller;
  double end;         /* In units of M. */
  double cost, spent; /* As kt_plan_cost() counts. */
  double reached;
} job;

struct batch {
  kt_run *run;
  job *jobs;
  size_t count;
  double first_fraction, share, cost;

  pthread_mutex_t lock;
  pthread_cond_t changed;
  int unfinished, running,
      resting; /* Those that rest wait for a checkpoint, and count as running. */
  bool saving, save_due;
  kt_status status; /* The first that is not KT_OK ends all. */
  kt_error error;
};

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static kt_status write_checkpoint(kt_run *run, double start) {
  KT_TRY(kt_journal_save(&run->journal, run->checkpoint_path));
  double end = seconds_now();
  run->next_save = end + (run->checkpoint_seconds != 0
                              ? run->checkpoint_seconds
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

/* `own` is 1 if the calling thread is in the middle of a pass. */
static void save(batch *self, int own) {
  self->saving = true;
  while (self->resting + own < self->running)
    pthread_cond_wait(&self->changed, &self->lock);
  double start = seconds_now();
  for (job *each = self->jobs; each < self->jobs + self->count && self->status == KT_OK; each++)
    if (each->state == RUNNING)
      note_status(self, kt_evolution_save(&each->evolution));
  if (self->status == KT_OK)
    note_status(self, write_checkpoint(self->run, start));
  self->saving = self->save_due = false;
  pthread_cond_broadcast(&self->changed);
}

static void report(batch *self) {
  kt_run *run = self->run;
  double spent = 0;
  for (size_t i = 0; i < self->count; i++)
    spent += self->jobs[i].spent;
  if (spent == 0)
    return;
  run->fraction =
      self->first_fraction + (1 - self->first_fraction) * self->share * fmin(spent / self->cost, 1);
  int passes = run->passes;
  pthread_mutex_unlock(&self->lock);
  bool stop = run->progress && run->progress(passes, run->fraction, run->progress_user) != 0;
  pthread_mutex_lock(&self->lock);
  if (stop)
    note_status(self, KT_FAIL(KT_STOPPED, "a callback stopped the run when it was %.0f%% done",
                              100 * run->fraction));
}

static void attend_to_caller(batch *self, int own) {
  if (self->status == KT_OK)
    report(self);
  if (self->status == KT_OK && self->run->checkpoint_path &&
      (self->save_due || seconds_now() >= self->run->next_save))
    save(self, own);
}

/* The caller's source can be asked only on the calling thread. */
static bool takes_turns(const batch *self) { return self->run->drives.action.calls_back; }

static int threads_for(const job *self) {
  const kt_pass *pass = self->evolution.pass;
  int share = KT_MAX(self->owner->run->options.threads /
                         (takes_turns(self->owner) ? 1 : self->owner->unfinished),
                     1);
  return KT_MIN(share, kt_plan_useful_threads(pass->problem, &pass->plan));
}

static void count_progress(job *self) {
  double now = fmin(kt_evolution_time(&self->evolution), self->end);
  self->spent = now < self->end
                    ? self->spent + kt_plan_cost(self->evolution.pass->problem,
                                                 &self->evolution.pass->plan, self->reached, now)
                    : self->cost;
  self->reached = now;
}

/* A failure leaves the stepper with the threads that it had. */
static void take_spare_threads(job *self, int threads) {
  kt_stepper *stepper = self->evolution.recorder.stepper;
  kt_engine_options options = stepper->options;
  if (threads <= options.threads ||
      kt_schedule_steps(&stepper->schedule, self->reached, self->end) * options.states <
          FEWEST_STEPS_TO_SHARE)
    return;
  options.threads = threads;
  kt_stepper_configure(stepper, options);
}

static int after_step(double T, void *user) {
  job *self = user;
  batch *owner = self->owner;
  (void)T;
  pthread_mutex_lock(&owner->lock);
  count_progress(self);
  if (self->on_caller)
    attend_to_caller(owner, 1);
  else
    rest_while_saving(owner);
  bool stop = owner->status != KT_OK;
  int threads = threads_for(self);
  pthread_mutex_unlock(&owner->lock);
  if (!stop)
    take_spare_threads(self, threads);
  return stop;
}

static kt_status evolve(job *self, int threads) {
  const kt_run *run = self->owner->run;
  kt_evolution *evolution = &self->evolution;
  kt_status status =
      kt_evolution_run(evolution, threads, run->options.may_have_fewer, after_step, self);
  /* A uniform grid serves for any later time too, so a finished evolution on one is worth keeping.
   */
  if (status == KT_STOPPED ||
      (status == KT_OK && run->checkpoint_path && run->method == KT_METHOD_FD))
    KT_TRY(kt_evolution_save(evolution));
  else if (status == KT_OK)
    kt_archive_free(&evolution->pass->record->stepper);
  return status;
}

static job *costliest_waiting(batch *self) {
  job *best = NULL;
  for (job *each = self->jobs; each < self->jobs + self->count; each++)
    if (each->state == WAITING && (!best || each->cost - each->spent > best->cost - best->spent))
      best = each;
  return best;
}

static void run_job(batch *self, job *next, bool on_caller) {
  next->state = RUNNING;
  next->on_caller = on_caller;
  self->running++;
  self->run->passes++;
  int threads = threads_for(next);
  pthread_mutex_unlock(&self->lock);
  kt_status status = evolve(next, threads);
  kt_evolution_close(&next->evolution);
  pthread_mutex_lock(&self->lock);
  note_status(self, status);
  next->state = OVER;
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
  for (job *next; self->status == KT_OK && (next = costliest_waiting(self));)
    if (self->saving)
      pthread_cond_wait(&self->changed, &self->lock);
    else
      run_job(self, next, index == 0);
  while (index == 0 && self->running > 0) {
    wait_a_moment(self);
    if (self->running > 0)
      attend_to_caller(self, 0);
  }
  pthread_mutex_unlock(&self->lock);
}

static kt_status run_jobs(batch *self) {
  kt_pool *pool;
  int workers = takes_turns(self) ? 1 : KT_MIN(self->run->options.threads, self->unfinished);
  KT_TRY(kt_pool_create(workers, self->run->options.may_have_fewer, &pool));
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
  if (self->run->checkpoint_path && (self->status == KT_OK || self->status == KT_STOPPED))
    KT_TRY(write_checkpoint(self->run, seconds_now()));
  return self->status == KT_OK ? KT_OK : kt_restore_error(&self->error, self->status);
}

static kt_status open_job(batch *self, kt_pass *pass) {
  job *own = &self->jobs[self->count++];
  KT_TRY(kt_evolution_open(&self->run->journal, pass, self->run->options.isa, &own->evolution));
  bool done = kt_evolution_is_done(&own->evolution);
  own->owner = self;
  own->state = done ? OVER : WAITING;
  own->end = pass->times[pass->time_count - 1] / self->run->background->mass;
  own->reached = done ? own->end : kt_evolution_time(&own->evolution);
  own->cost = kt_plan_cost(pass->problem, &pass->plan, 0, own->end);
  own->spent = kt_plan_cost(pass->problem, &pass->plan, 0, own->reached);
  self->cost += own->cost;
  self->unfinished += !done;
  return KT_OK;
}

kt_status kt_batch_run(kt_run *run, kt_pass *const *passes, size_t count, double share) {
  batch self = {.run = run, .first_fraction = run->fraction, .share = share};
  KT_TRY(KT_NEW(self.jobs, count));
  kt_status status = KT_OK;
  for (size_t i = 0; i < count; i++)
    KT_THEN(status, open_job(&self, passes[i]));
  if (self.unfinished > 0)
    KT_THEN(status, run_jobs(&self));
  for (size_t i = 0; i < self.count; i++)
    kt_evolution_close(&self.jobs[i].evolution);
  kt_dealloc(self.jobs);
  if (status == KT_OK)
    run->fraction = self.first_fraction + (1 - self.first_fraction) * share;
  return status;
}
