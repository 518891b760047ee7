/* What rounding costs, and so which precision a plan needs, and for how long. */
#ifndef KT_PLAN_ROUNDING_H
#define KT_PLAN_ROUNDING_H

#include "plan/plan.h"

/* The digits lost in a step of so many stages. */
double kt_rounding_loss(int stages);

/* What the derivatives of a polynomial lose, to truncation and to rounding alike. */
double kt_derivative_loss(const kt_problem *problem);

/* What rounding costs them besides, and a field with s < 0, in the thin elements of a run up to
 * `until`. */
double kt_rounding_in_thin_elements(const kt_problem *problem, double until);

/* What it costs a waveform up to `until` in the thin elements beside a nearly extremal horizon. */
double kt_rounding_near_extremal(const kt_problem *problem, double until);

/* Lets a plan drop limbs as the field fades. `at_start` digits are needed in all, of which
 * `without_decay` would be needed if the field did not fade. */
void kt_rounding_plan_narrowing(const kt_problem *problem, double at_start, double without_decay,
                                kt_plan *plan);

/* Rounding acts as data near scri that hardly decay. At finite R it falls off as this power of r/T.
 */
int kt_rounding_falloff(const kt_problem *problem, int l);

/* About the noise that a plan leaves in one mode at one place and time, in units of M.
 */
double kt_rounding_noise(const kt_problem *problem, const kt_plan *plan, int l, double R, double T);

/* The power of T by which the noise of the co-rotating branch grows, since its thinnest element
 * shrinks with T. */
double kt_rounding_in_throat(const kt_problem *problem);

#endif
