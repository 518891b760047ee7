/* Divides the times of a waveform into windows. Each is evolved from T = 0 on a plan of its own. */
#ifndef KT_PLAN_WINDOWS_H
#define KT_PLAN_WINDOWS_H

#include "plan/plan.h"

/* The two branches come as a pair of windows with the same times. Their fields add up. */
typedef enum {
  KT_WINDOW_BURST,
  KT_WINDOW_RINGING,
  KT_WINDOW_COROTATING,
  KT_WINDOW_STATIC,
  KT_WINDOW_TAIL,
  KT_WINDOWS
} kt_window_kind;

/* The problem that a window of this kind solves. It shares the profile. */
kt_problem kt_window_problem(const kt_problem *problem, kt_window_kind kind);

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
