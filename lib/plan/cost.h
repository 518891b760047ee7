/* What a plan costs. Times are in M, and costs in seconds of one nominal core. */
#ifndef KT_PLAN_COST_H
#define KT_PLAN_COST_H

#include "plan/plan.h"

/* The measured time of the kernels, relative to double. */
double kt_precision_cost(kt_precision precision);

/* Of the evolution between two times, and of its rows at so many. */
double kt_plan_cost(const kt_problem *problem, const kt_plan *plan, double from, double to);
double kt_plan_rows_cost(const kt_problem *problem, const kt_plan *plan, size_t times);

/* The memory of the evolution. */
double kt_plan_bytes(const kt_problem *problem, const kt_plan *plan);

/* How many threads one evolution has enough work for. */
int kt_plan_useful_threads(const kt_problem *problem, const kt_plan *plan);

/* The parameter that would cut a cost most, and how. The texts are static. */
typedef struct {
  const char *parameter, *text;
} kt_advice;

kt_advice kt_plan_advice(const kt_problem *problem, const kt_plan *plan, double until);

#endif
