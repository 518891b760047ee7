#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dl_iterate_phdr. */
#endif
#include "support/pool.h"

#include "support/environment.h"
#include "support/memory.h"

#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

/* A step can take 50 microseconds, less than waking a thread, so waiters poll before they sleep. */
enum { POLLS = 20000, POLLS_PER_YIELD = 2048, STACK_BYTES = 1 << 20 };

typedef struct {
  kt_pool *pool;
  pthread_t handle;
  int index;
  atomic_uint claimed; /* The latest round in which some thread took this worker's share. */
} worker;

struct kt_pool {
  int threads, started;
  pid_t process;
  worker *workers;
  pthread_mutex_t lock;
  pthread_cond_t wake;
  atomic_uint round;
  atomic_int busy, sleepers;
  atomic_bool ending;
  kt_task task;
  void *context;
  int count;
};

static void relax(int polls) {
  if (polls % POLLS_PER_YIELD == POLLS_PER_YIELD - 1)
    sched_yield();
#if defined(__x86_64__)
  __builtin_ia32_pause();
#endif
}

/* Fixed shares keep each part of the grid in one core's cache. */
static void run_share(const kt_pool *pool, int thread, int threads) {
  unsigned long saved = kt_flush_subnormals();
  long count = pool->count;
  for (long i = count * thread / threads; i < count * (thread + 1) / threads; i++)
    pool->task(pool->context, (int)i, thread);
  kt_restore_subnormals(saved);
}

static void await_round(kt_pool *pool, unsigned seen) {
  for (int polls = 0; polls < POLLS; polls++) {
    if (atomic_load(&pool->round) != seen)
      return;
    relax(polls);
  }
  pthread_mutex_lock(&pool->lock);
  atomic_fetch_add(&pool->sleepers, 1);
  while (atomic_load(&pool->round) == seen)
    pthread_cond_wait(&pool->wake, &pool->lock);
  atomic_fetch_sub(&pool->sleepers, 1);
  pthread_mutex_unlock(&pool->lock);
}

static void start_round(kt_pool *pool) {
  atomic_store(&pool->busy, pool->started);
  atomic_fetch_add(&pool->round, 1);
  if (atomic_load(&pool->sleepers) > 0) {
    pthread_mutex_lock(&pool->lock);
    pthread_cond_broadcast(&pool->wake);
    pthread_mutex_unlock(&pool->lock);
  }
}

static void take_share(worker *owner, unsigned round) {
  unsigned previous = round - 1;
  if (atomic_compare_exchange_strong(&owner->claimed, &previous, round)) {
    run_share(owner->pool, owner->index, owner->pool->threads);
    atomic_fetch_sub(&owner->pool->busy, 1);
  }
}

static void *work(void *argument) {
  worker *self = argument;
  for (unsigned seen = 0;;) {
    await_round(self->pool, seen);
    seen = atomic_load(&self->pool->round);
    if (atomic_load(&self->pool->ending))
      return NULL;
    take_share(self, seen);
  }
}

static int add_thread_data(struct dl_phdr_info *object, size_t size, void *bytes) {
  (void)size;
  for (int i = 0; i < object->dlpi_phnum; i++)
    if (object->dlpi_phdr[i].p_type == PT_TLS)
      *(size_t *)bytes += object->dlpi_phdr[i].p_memsz + 2 * object->dlpi_phdr[i].p_align;
  return 0;
}

/* glibc takes the thread-local data of the whole program out of each thread's stack. */
static size_t stack_size(void) {
  size_t bytes = STACK_BYTES, page = (size_t)sysconf(_SC_PAGESIZE);
  dl_iterate_phdr(add_thread_data, &bytes);
  return (bytes + page - 1) / page * page;
}

static kt_status start_workers(kt_pool *pool, bool may_have_fewer) {
  KT_TRY(KT_NEW(pool->workers, (size_t)pool->threads));
  /* Workers inherit a full mask, so that the host's signals go to the host's threads. */
  sigset_t all, previous;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &previous);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size());
  for (; pool->started < pool->threads - 1; pool->started++) {
    worker *next = &pool->workers[pool->started];
    *next = (worker){.pool = pool, .index = pool->started + 1};
    if (pthread_create(&next->handle, &attributes, work, next) != 0)
      break;
  }
  pthread_attr_destroy(&attributes);
  pthread_sigmask(SIG_SETMASK, &previous, NULL);
  if (pool->started < pool->threads - 1 && !may_have_fewer)
    return KT_FAIL(KT_ERROR_MEMORY, "threads = %d is more than the %d that could be started",
                   pool->threads, pool->started + 1);
  pool->threads = pool->started + 1;
  return KT_OK;
}

kt_status kt_pool_create(int threads, bool may_have_fewer, kt_pool **pool) {
  kt_pool *self;
  KT_TRY(KT_NEW(self, 1));
  self->threads = threads;
  self->process = getpid();
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->wake, NULL);
  kt_status status = start_workers(self, may_have_fewer);
  if (status == KT_OK)
    *pool = self;
  else
    kt_pool_free(self);
  return status;
}

void kt_pool_free(kt_pool *pool) {
  if (!pool)
    return;
  if (pool->process == getpid()) {
    atomic_store(&pool->ending, true);
    start_round(pool);
    for (int i = 0; i < pool->started; i++)
      pthread_join(pool->workers[i].handle, NULL);
    pthread_cond_destroy(&pool->wake);
    pthread_mutex_destroy(&pool->lock);
  }
  kt_dealloc(pool->workers);
  kt_dealloc(pool);
}

void kt_pool_run(kt_pool *pool, int count, kt_task task, void *context) {
  pool->task = task;
  pool->context = context;
  pool->count = count;
  if (pool->threads == 1 || count == 1 || pool->process != getpid()) {
    run_share(pool, 0, 1);
    return;
  }
  start_round(pool);
  run_share(pool, 0, pool->threads);
  /* On a busy machine a worker may not have started yet, and must not hold up the step. */
  for (int i = 0; i < pool->started; i++)
    take_share(&pool->workers[i], atomic_load(&pool->round));
  for (int polls = 0; atomic_load(&pool->busy) > 0; polls = (polls + 1) % POLLS_PER_YIELD)
    relax(polls);
}
