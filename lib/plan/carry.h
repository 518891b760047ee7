/* Plans for data on a slice of constant t. docs/engines.md has the two ways from there. */
#ifndef KT_PLAN_CARRY_H
#define KT_PLAN_CARRY_H

#include "plan/plan.h"

/* The mesh of a plan whose nodes and stages are chosen. For other data it is what `request` gives.
 * For these it also sets how they enter: at once if only the `late` field is wanted, and else
 * carried back to T = 0. */
kt_status kt_plan_mesh(const kt_problem *problem, kt_mesh_request request, bool late,
                       kt_plan *plan);

#endif
