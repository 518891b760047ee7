/* A sequence of steps, in units of M. Each is `first` times a power of two. */
#ifndef KT_FIELD_SCHEDULE_H
#define KT_FIELD_SCHEDULE_H

enum { KT_STEP_LIMITS = 3, KT_LIMIT_EASING = 8 };

/* No step exceeds `step` before the elapsed time `until`. What a pulse leaves behind varies on the
 * scale of the time since it passed, so the limit then eases by that time over KT_LIMIT_EASING. */
typedef struct {
  double step, until; /* No limit if `until` is 0. */
} kt_step_limit;

typedef struct {
  int stages;
  int per_octave; /* 0: the step never grows. */
  double first;
  kt_step_limit limits[KT_STEP_LIMITS];
} kt_schedule;

/* How often the first step has doubled, `elapsed` after the start. */
int kt_schedule_doublings(const kt_schedule *schedule, double elapsed);

/* About how many steps lie between two elapsed times. */
double kt_schedule_steps(const kt_schedule *schedule, double from, double to);

#endif
