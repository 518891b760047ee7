/* What the control groups of this process allow it. Infinity is no limit. */
#ifndef KT_SUPPORT_CGROUP_H
#define KT_SUPPORT_CGROUP_H

/* `root` is put before /proc and /sys, and is "" outside the tests. */
double kt_cgroup_cores(const char *root);
double kt_cgroup_bytes(const char *root);

#endif
