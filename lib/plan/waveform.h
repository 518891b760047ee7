/* Plans for waveforms: elements and steps resolve all that is alive at the times wanted. */
#ifndef KT_PLAN_WAVEFORM_H
#define KT_PLAN_WAVEFORM_H

#include "plan/plan.h"

/* The precision for a first attempt. */
kt_precision kt_plan_waveform_precision(const kt_problem *problem, const kt_aim *aim);

/* Each level has two more digits than the last, and one more mode. */
kt_status kt_plan_waveform(const kt_problem *problem, kt_aim aim, int level, kt_precision precision,
                           bool is_check, kt_plan *plan);

/* In units of M: when a fit of the mode `l` should start, and how long it should last. */
kt_status kt_plan_ringdown_start(const kt_problem *problem, int l, double *start);
double kt_plan_ringdown_length(int l);

#endif
