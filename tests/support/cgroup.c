#include "support/cgroup.h"
#include "harness.h"

#include <sys/stat.h>

typedef struct {
  const char *path, *text;
} file;

enum { MOST_FILES = 6 };

static void make_file(file wanted) {
  char path[1024];
  snprintf(path, sizeof path, "%s", scratch_path(wanted.path));
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  FILE *stream = fopen(path, "w");
  ck_assert(stream && fputs(wanted.text, stream) >= 0 && fclose(stream) == 0);
}

TESTS(the_tightest_group_sets_each_limit, 4) {
  static const struct {
    file files[MOST_FILES];
    double cores, bytes;
  } cases[] = {{{{"proc/self/cgroup", "0::/job/step\n"},
                 {"sys/fs/cgroup/job/step/memory.max", "max\n"},
                 {"sys/fs/cgroup/job/step/cpu.max", "250000 100000\n"},
                 {"sys/fs/cgroup/job/memory.max", "8589934592\n"},
                 {"sys/fs/cgroup/job/cpu.max", "max 100000\n"}},
                3,
                8589934592},
               {{{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n3:memory:/job\n"},
                 {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000000\n"},
                 {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
                 {"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n"},
                 {"sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n"}},
                INFINITY,
                1e6},
               {{{"proc/self/cgroup", "0::/not/mounted\n"}, {"sys/fs/cgroup/memory.max", "5000\n"}},
                INFINITY,
                5000},
               {{{"nothing", ""}}, INFINITY, INFINITY}};
  for (const file *each = cases[_i].files; each->path; each++)
    make_file(*each);
  ck_assert(kt_cgroup_cores(scratch_path("")) == cases[_i].cores);
  ck_assert(kt_cgroup_bytes(scratch_path("")) == cases[_i].bytes);
}
