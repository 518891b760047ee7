/* Plans for one window of a waveform: elements and steps resolve all that is alive in it. */
#ifndef KT_PLAN_WAVEFORM_H
#define KT_PLAN_WAVEFORM_H

#include "plan/plan.h"

/* When the data's pulses have left, as far as `tolerance` can tell. */
kt_status kt_plan_burst(const kt_problem *problem, double tolerance, double *burst);

/* The target of a first check of the times from `from` to `until`. */
kt_target kt_plan_first_target(const kt_problem *problem, double tolerance, double burst,
                               double from, double until);

/* The same for times that are the ends of equal steps, in a frame of this frequency. A `step` of 0
 * changes nothing. */
kt_target kt_plan_target_on_steps(const kt_problem *problem, kt_target target, double step,
                                  double rotation);

/* A target of this many more digits, and in any case for another mesh, other steps and more modes.
 */
kt_target kt_plan_finer_target(const kt_problem *problem, kt_target target, double more_digits);

/* From then on a window need not follow the pulses, nor make up for that. */
double kt_plan_spurious_end(const kt_problem *problem, double burst, double digits);

/* True of a window that opens near that time, or before it, and does not follow the pulses. */
bool kt_plan_meets_spurious(const kt_problem *problem, const kt_target *target);

/* With so many digits of spurious waves to make up for, following the pulses costs less. */
static inline bool kt_plan_must_follow(const kt_target *target) {
  return target->spurious > KT_STRIDE + KT_MARGIN;
}

kt_status kt_plan_waveform(const kt_problem *problem, kt_target target, bool is_check,
                           kt_plan *plan);

#endif
