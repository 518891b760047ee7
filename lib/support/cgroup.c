#include "support/cgroup.h"

#include "support/error.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 4096 };

/* The limit of the group in one directory. Version 2 of cgroups is the unified one. */
typedef double (*limit_reader)(const char *directory, bool unified);

/* The number at `index` in a file; 0 if it is missing, or "max". */
static double number_in(const char *directory, const char *name, int index) {
  char path[3 * LINE_SIZE], text[64];
  kt_format(path, sizeof path, "%s/%s", directory, name);
  FILE *file = fopen(path, "re");
  if (!file)
    return 0;
  const char *word = fgets(text, sizeof text, file);
  fclose(file);
  for (int i = 0; word && i < index; i++)
    word = strchr(word + 1, ' ');
  return word ? (double)strtoll(word, NULL, 10) : 0;
}

static double cores_in(const char *directory, bool unified) {
  double quota = number_in(directory, unified ? "cpu.max" : "cpu.cfs_quota_us", 0),
         period = unified ? number_in(directory, "cpu.max", 1)
                          : number_in(directory, "cpu.cfs_period_us", 0);
  return quota > 0 && period > 0 ? ceil(quota / period) : INFINITY;
}

static double bytes_in(const char *directory, bool unified) {
  double bytes = number_in(directory, unified ? "memory.max" : "memory.limit_in_bytes", 0);
  return bytes > 0 ? bytes : INFINITY;
}

/* Of a group and its ancestors. In a container only the topmost may be mounted. */
static double tightest(const char *root, const char *hierarchy, char *group,
                       limit_reader limit_in) {
  for (double least = INFINITY;;) {
    char directory[2 * LINE_SIZE];
    kt_format(directory, sizeof directory, "%s/sys/fs/cgroup/%s%s", root, hierarchy, group);
    least = fmin(least, limit_in(directory, !*hierarchy));
    char *slash = strrchr(group, '/');
    if (!slash)
      return least;
    *slash = '\0';
  }
}

/* Each line is "number:controllers:group", with no controllers in version 2. */
static double limit_of(const char *root, const char *controller, limit_reader limit_in) {
  char line[LINE_SIZE], controllers[LINE_SIZE + 2], wanted[32];
  kt_format(wanted, sizeof wanted, ",%s,", controller);
  kt_format(line, sizeof line, "%s/proc/self/cgroup", root);
  FILE *file = fopen(line, "re");
  double least = INFINITY;
  while (file && fgets(line, sizeof line, file)) {
    char *first = strchr(line, ':'), *second = first ? strchr(first + 1, ':') : NULL;
    if (!second)
      continue;
    second[strcspn(second, "\n")] = '\0';
    kt_format(controllers, sizeof controllers, ",%.*s,", (int)(second - first - 1), first + 1);
    bool unified = second == first + 1;
    if (unified || strstr(controllers, wanted))
      least = fmin(least, tightest(root, unified ? "" : controller, second + 1, limit_in));
  }
  if (file)
    fclose(file);
  return least;
}

double kt_cgroup_cores(const char *root) { return limit_of(root, "cpu", cores_in); }
double kt_cgroup_bytes(const char *root) { return limit_of(root, "memory", bytes_in); }
