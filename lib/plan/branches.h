/* The rules for the two branches of a hole that is extremal or nearly so. Times are in units of M.
 */
#ifndef KT_PLAN_BRANCHES_H
#define KT_PLAN_BRANCHES_H

#include "plan/plan.h"

/* True if the co-rotating modes outlive all others by far, and the drives leave them alone. */
bool kt_branch_is_long_lived(const kt_problem *problem);

/* About the power of T at which the co-rotating branch falls, before its ringing takes over. Only
 * plans use it. */
double kt_branch_power(const kt_problem *problem);

/* The modulus of that complex power, which is what steps and nodes must follow. */
double kt_branch_turning(const kt_problem *problem);

/* The digits that each step of 2 in l gains in that branch. */
double kt_branch_coupling_digits(const kt_problem *problem);

/* The widest that the elements at scri and at an extremal horizon may be, for a run this long. */
double kt_branch_finest_at_scri(const kt_problem *problem, double until);
double kt_branch_finest_at_horizon(const kt_problem *problem, double until);

/* Beside an extremal horizon a place has the horizon's tail until about then. 0 on the horizon. */
double kt_branch_throat_time(const kt_problem *problem, size_t radius);

/* How far from its branch point the modes lie that steps must follow. 0 if the hole is extremal. */
double kt_branch_ringing(const kt_problem *problem);

/* From then on, an evolution of either branch is free of the other to so many digits. Infinite if
 * steps that are long enough for that would not follow those modes. */
double kt_branch_separation_time(const kt_problem *problem, double digits);

#endif
