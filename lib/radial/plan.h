/* Plans for the Green functions of the spheroidal mode `problem->l`. Frequencies are M omega. */
#ifndef KT_RADIAL_PLAN_H
#define KT_RADIAL_PLAN_H

#include "plan/plan.h"
#include "spectral/operator.h"

/* Neighbouring frequencies of one sign share a plan, so that few pay for its set-up. */
enum { KT_MOST_IN_BAND = 128 };

typedef struct {
  size_t count;
  double omega[KT_MOST_IN_BAND];
  double nearest; /* The least |omega - m Omega_H|. */
} kt_band;

/* True if a band that starts at one frequency may reach the other. */
bool kt_band_reaches(double first, double omega);

/* What a check is planned for. */
typedef struct {
  double digits;
  kt_precision precision;
  int number;
} kt_scatter_attempt;

kt_scatter_attempt kt_plan_first_scatter(const kt_choices *fixed, double tolerance);

/* After an error of `shortfall` times the tolerance. False if nothing is left to try. */
bool kt_plan_next_scatter(const kt_choices *fixed, double shortfall, kt_scatter_attempt *attempt);

/* Also makes the operator on the plan's modes, which the caller frees, after a failure too. */
kt_status kt_plan_scatter(const kt_problem *problem, const kt_band *band,
                          kt_scatter_attempt attempt, bool is_check, kt_plan *plan,
                          kt_operator **op);

/* The element at whose inner end the kink is best put. */
int kt_plan_kink(const kt_problem *problem, const kt_plan *plan, double omega);

/* Frequencies that show the superradiant band, and the rise to full absorption. Returns how many.
 */
enum { KT_MOST_USUAL_FREQUENCIES = 400 };
size_t kt_plan_usual_frequencies(const kt_problem *problem,
                                 double omega[KT_MOST_USUAL_FREQUENCIES]);

#endif
