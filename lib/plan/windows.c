#include "plan/windows.h"

#include "plan/branches.h"
#include "plan/waveform.h"

#include <math.h>
#include <string.h>

kt_problem kt_window_problem(const kt_problem *problem, kt_window_kind kind) {
  kt_problem own = *problem;
  own.branch = kind == KT_WINDOW_COROTATING ? KT_BRANCH_COROTATING
               : kind == KT_WINDOW_STATIC   ? KT_BRANCH_STATIC
                                            : KT_BRANCH_ALL;
  return own;
}

/* When only the two branches are left, and long steps can part them. */
static double parting_time(const kt_problem *problem, double tolerance, double burst) {
  if (!problem->demands.adds || !kt_branch_is_long_lived(problem))
    return INFINITY;
  double time = 0;
  for (kt_window_kind kind = KT_WINDOW_COROTATING; kind <= KT_WINDOW_STATIC; kind++) {
    kt_problem own = kt_window_problem(problem, kind);
    kt_target target = kt_plan_first_target(&own, tolerance, burst, 0, burst);
    time = fmax(
        time, fmax(target.ringing_end, kt_branch_separation_time(&own, target.digits + KT_MARGIN)));
  }
  return time;
}

kt_status kt_plan_windows(const kt_problem *problem, double tolerance, const double *times,
                          size_t time_count, bool together, kt_window windows[KT_WINDOWS],
                          size_t *count) {
  double mass = problem->equation->background->mass, last = times[time_count - 1] / mass, burst;
  KT_TRY(kt_plan_burst(problem, tolerance, &burst));
  kt_target whole = kt_plan_first_target(problem, tolerance, burst, 0, last);
  double quiet = kt_plan_spurious_end(problem, burst, whole.digits);
  /* A budget runs from T = 0, and a caller who fixes the mesh or the steps means one evolution. */
  together |= problem->demands.integrates || kt_choices_fix_resolution(&problem->fixed);
  double tail = fmax(whole.ringing_end, quiet),
         parted = together ? INFINITY : fmax(parting_time(problem, tolerance, burst), quiet);
  *count = 0;
  for (size_t i = 0; i < time_count; i++) {
    double T = times[i] / mass;
    kt_window_kind kind = kt_problem_is_driven_for_ever(problem) ? KT_WINDOW_BURST
                          : T >= tail                            ? KT_WINDOW_TAIL
                          : T >= parted                          ? KT_WINDOW_COROTATING
                          : T >= quiet                           ? KT_WINDOW_RINGING
                                                                 : KT_WINDOW_BURST;
    /* A later window repeats the way from T = 0. A tail's is cheap, but the ringing must go twice
     * as far. */
    if (i == 0 || (!together && kind > windows[*count - 1].kind &&
                   last >= (kind == KT_WINDOW_TAIL ? M_SQRT2 : 2) * times[i - 1] / mass))
      windows[(*count)++] = (kt_window){.kind = kind, .first = i};
    windows[*count - 1].count++;
  }
  for (size_t i = 0; i < *count; i++) {
    kt_window *each = &windows[i];
    if (each->kind == KT_WINDOW_COROTATING) {
      memmove(each + 1, each, ((*count)++ - i) * sizeof *each);
      each[1].kind = KT_WINDOW_STATIC;
    }
    kt_problem own = kt_window_problem(problem, each->kind);
    each->target = kt_plan_first_target(&own, tolerance, burst, times[each->first] / mass,
                                        times[each->first + each->count - 1] / mass);
  }
  return KT_OK;
}
