/* Divides the times of a waveform into windows. Each is evolved from T = 0 on a plan of its own. */
#ifndef KT_PLAN_WINDOWS_H
#define KT_PLAN_WINDOWS_H

#include "plan/plan.h"

typedef enum { KT_WINDOW_BURST, KT_WINDOW_RINGING, KT_WINDOW_TAIL, KT_WINDOWS } kt_window_kind;

typedef struct {
  kt_window_kind kind;
  size_t first, count; /* Of the times. */
  kt_target target;    /* Of its first check. */
} kt_window;

/* `times` are the caller's. If they must stay `together`, there is one window. */
kt_status kt_plan_windows(const kt_problem *problem, double tolerance, const double *times,
                          size_t time_count, bool together, kt_window windows[KT_WINDOWS],
                          size_t *count);

#endif
