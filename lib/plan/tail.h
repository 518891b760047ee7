/* Plans for decay exponents: the burst and the ringing are damped, not resolved. */
#ifndef KT_PLAN_TAIL_H
#define KT_PLAN_TAIL_H

#include "plan/plan.h"

/* One try at settling an exponent. */
typedef struct {
  double until; /* In units of M. */
  double digits;
  kt_precision precision;
  bool noisy;    /* An earlier one met noise, so this one keeps all its limbs to the end. */
  int direction; /* 1 once the run was lengthened, -1 once it was shortened. */
} kt_tail_attempt;

/* What the verdicts of an attempt complain of. */
typedef struct {
  bool noise, unresolved, too_short;
  double takeover; /* Unless 0: the last time at which a slower term is expected to, in M. */
} kt_tail_complaints;

/* `until` is the caller's, in units of M, or KT_AUTO. */
kt_tail_attempt kt_plan_first_tail(const kt_problem *problem, double until);

/* False if nothing is left to try. `until` may change only if it is free. */
bool kt_plan_next_tail(const kt_problem *problem, bool free_until, kt_tail_complaints complaints,
                       kt_tail_attempt *attempt);

/* Up to this time rounding leaves the tails clean. */
double kt_plan_tail_reach(const kt_problem *problem);

kt_status kt_plan_tail(const kt_problem *problem, const kt_tail_attempt *attempt, bool is_check,
                       kt_plan *plan);

#endif
