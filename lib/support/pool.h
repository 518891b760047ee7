/* A pool of threads for short parallel loops. In a forked child it runs them on one thread. */
#ifndef KT_SUPPORT_POOL_H
#define KT_SUPPORT_POOL_H

#include <kerrtail/status.h>
#include <stdbool.h>

typedef struct kt_pool kt_pool;

/* `thread` is below the pool's size, and selects scratch memory that no other running task has. */
typedef void (*kt_task)(void *context, int index, int thread);

/* The system may allow fewer threads, which is either accepted or a failure. */
kt_status kt_pool_create(int threads, bool may_have_fewer, kt_pool **pool);
void kt_pool_free(kt_pool *pool);

/* Runs the tasks 0 to count - 1 with subnormals flushed, and returns when all are done. */
void kt_pool_run(kt_pool *pool, int count, kt_task task, void *context);

#endif
