/* What a source asks of a plan. All of it does nothing for a problem without one. */
#ifndef KT_PLAN_SOURCE_H
#define KT_PLAN_SOURCE_H

#include "plan/plan.h"

/* Of the waves that the source sends across the mesh, as a polynomial of this degree feels them.
 */
double kt_plan_source_frequency(const kt_problem *problem, const kt_target *target, int degree);

/* The digits that a step must have beyond the target's, for a particle's weak radiation. */
double kt_plan_barrier_digits(const kt_problem *problem);

/* What the projection of a moving point, with its two derivatives, loses to the nodes. */
double kt_plan_projection_digits(const kt_problem *problem);

/* Up to `until`, the field has structure on no longer a time than this. */
double kt_plan_longest_scale(const kt_problem *problem, double until);

/* When the source has sent its last pulse: at its end, once it is steady, or failing both at its
 * start. */
double kt_plan_source_delay(const kt_problem *problem);

/* When the burst ends for the tolerance: never, while a source keeps changing. */
double kt_plan_burst_end(const kt_problem *problem, const kt_target *target);

/* Shortens the steps while the source lasts, so that polynomials of this degree keep the digits of
 * it. */
void kt_plan_follow_source(const kt_problem *problem, int degree, double digits, kt_plan *plan);

#endif
