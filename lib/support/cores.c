/* How many cores the process may use. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for the affinity mask. */
#endif
#include <kerrtail/stepper.h>

#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_SIZE = 4096 };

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

/* Up to two numbers from a file of a cgroup. Those that are missing, or "max", stay as they are. */
static void read_numbers(const char *mount, const char *group, const char *name,
                         double numbers[2]) {
  char path[2 * LINE_SIZE], text[64], *rest = text, *end;
  snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
  FILE *file = fopen(path, "r");
  if (!file)
    return;
  for (int i = 0, count = fgets(text, sizeof text, file) ? 2 : 0; i < count; i++, rest = end) {
    double value = strtod(rest, &end);
    numbers[i] = end != rest ? value : numbers[i];
  }
  fclose(file);
}

/* The tightest quota of a group and its ancestors. In a container only the root may be mounted. */
static double quota_of(char *group, bool unified) {
  for (double least = INFINITY;;) {
    double quota[2] = {0, 0};
    if (unified) {
      read_numbers("/sys/fs/cgroup", group, "cpu.max", quota);
    } else {
      double period[2] = {0, 0};
      read_numbers("/sys/fs/cgroup/cpu", group, "cpu.cfs_quota_us", quota);
      read_numbers("/sys/fs/cgroup/cpu", group, "cpu.cfs_period_us", period);
      quota[1] = period[0];
    }
    least = quota[0] > 0 && quota[1] > 0 ? fmin(least, ceil(quota[0] / quota[1])) : least;
    char *slash = strrchr(group, '/');
    if (!slash)
      return least;
    *slash = '\0';
  }
}

/* Each line is "number:controllers:group", with no controllers in version 2. */
static double by_cgroup(void) {
  FILE *file = fopen("/proc/self/cgroup", "r");
  double least = INFINITY;
  char line[LINE_SIZE], controllers[LINE_SIZE + 2];
  while (file && fgets(line, sizeof line, file)) {
    char *first = strchr(line, ':'), *second = first ? strchr(first + 1, ':') : NULL;
    if (!second)
      continue;
    second[strcspn(second, "\n")] = '\0';
    snprintf(controllers, sizeof controllers, ",%.*s,", (int)(second - first - 1), first + 1);
    if (second == first + 1 || strstr(controllers, ",cpu,"))
      least = fmin(least, quota_of(second + 1, second == first + 1));
  }
  if (file)
    fclose(file);
  return least;
}

int kt_allowed_cores(void) {
  return (int)fmax(fmin(fmin(by_affinity(), by_environment()), fmin(by_cgroup(), KT_MAX_THREADS)),
                   1);
}
