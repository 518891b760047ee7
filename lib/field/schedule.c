#include "field/schedule.h"

#include <math.h>

/* Steps are counted in this many intervals for each e-fold of the time. */
enum { INTERVALS = 32 };

int kt_schedule_doublings(const kt_schedule *schedule, double elapsed) {
  double allowed = schedule->per_octave > 0 ? elapsed / schedule->per_octave : 0;
  for (const kt_step_limit *limit = schedule->limits; limit < schedule->limits + KT_STEP_LIMITS;
       limit++)
    if (limit->until > 0)
      allowed = fmin(allowed, limit->step + fmax(elapsed - limit->until, 0) / KT_LIMIT_EASING);
  int doublings = 0;
  while (ldexp(schedule->first, doublings + 1) <= allowed)
    doublings++;
  return doublings;
}

double kt_schedule_steps(const kt_schedule *schedule, double from, double to) {
  double steps = 0;
  for (double t = from; t < to;) {
    double step = ldexp(schedule->first, kt_schedule_doublings(schedule, t)),
           next = fmin(t + fmax(step, t / INTERVALS), to);
    steps += (next - t) / step;
    t = next;
  }
  return steps;
}
