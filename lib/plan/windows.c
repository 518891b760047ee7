#include "plan/windows.h"

#include "plan/waveform.h"

#include <math.h>

kt_status kt_plan_windows(const kt_problem *problem, double tolerance, const double *times,
                          size_t time_count, bool together, kt_window windows[KT_WINDOWS],
                          size_t *count) {
  double mass = problem->equation->background->mass, last = times[time_count - 1] / mass, burst;
  KT_TRY(kt_plan_burst(problem, tolerance, &burst));
  kt_target whole = kt_plan_first_target(problem, tolerance, burst, 0, last);
  double quiet = kt_plan_spurious_end(problem, burst, whole.digits);
  const double opens[KT_WINDOWS] = {0, quiet, fmax(whole.ringing_end, quiet)};
  /* A budget runs from T = 0, and a caller who fixes the mesh or the steps means one evolution. */
  together |= problem->demands.integrates || kt_choices_fix_resolution(&problem->fixed);
  *count = 0;
  for (size_t i = 0; i < time_count; i++) {
    double T = times[i] / mass;
    kt_window_kind kind = kt_problem_is_driven_for_ever(problem) ? KT_WINDOW_BURST
                          : T >= opens[KT_WINDOW_TAIL]           ? KT_WINDOW_TAIL
                          : T >= opens[KT_WINDOW_RINGING]        ? KT_WINDOW_RINGING
                                                                 : KT_WINDOW_BURST;
    /* A later window repeats the way from T = 0. A tail's is cheap, but the ringing must go twice
     * as far. */
    if (i == 0 || (!together && kind > windows[*count - 1].kind &&
                   last >= (kind == KT_WINDOW_TAIL ? M_SQRT2 : 2) * times[i - 1] / mass))
      windows[(*count)++] = (kt_window){.kind = kind, .first = i};
    windows[*count - 1].count++;
  }
  for (kt_window *each = windows; each < windows + *count; each++)
    each->target = kt_plan_first_target(problem, tolerance, burst, times[each->first] / mass,
                                        times[each->first + each->count - 1] / mass);
  return KT_OK;
}
