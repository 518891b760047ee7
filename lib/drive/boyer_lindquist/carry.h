/* From data on a slice of constant t to a state. */
#ifndef KT_DRIVE_BOYER_LINDQUIST_CARRY_H
#define KT_DRIVE_BOYER_LINDQUIST_CARRY_H

#include "plan/plan.h"

/* Fills a state that is zero, on the plan's grid, with the field at the plan's origin. */
kt_status kt_carry_data(const kt_problem *problem, const kt_plan *plan, kt_isa isa,
                        kt_state *state);

#endif
