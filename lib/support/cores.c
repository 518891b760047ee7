/* How many cores the process may use. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for the affinity mask. */
#endif
#include "support/cgroup.h"
#include "support/environment.h"

#include <kerrtail/stepper.h>
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

static double by_affinity(void) {
  cpu_set_t set;
  return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set)
                                                     : (double)sysconf(_SC_NPROCESSORS_ONLN);
}

/* Its value may be a list, of which the first is for the outermost level. */
static double by_environment(void) {
  const char *text = getenv("OMP_NUM_THREADS");
  long count = text ? strtol(text, NULL, 10) : 0;
  return count > 0 ? (double)count : INFINITY;
}

int kt_allowed_cores(void) {
  KT_ENTER();
  return (int)fmax(
      fmin(fmin(by_affinity(), by_environment()), fmin(kt_cgroup_cores(""), KT_MAX_THREADS)), 1);
}
