/* Where and when a run samples the field for a ringdown fit. */
#ifndef KT_PLAN_RINGDOWN_H
#define KT_PLAN_RINGDOWN_H

#include "plan/plan.h"

/* Times are in the caller's units. */
typedef struct {
  double start, end;
  double lead_in; /* Samples from then to the start help the fit, but are not reported. */
  double spacing; /* The samples are at `end`, and so many of these before it. */
  size_t spacings;
  bool on_steps;   /* They are the ends of equal steps from T = 0. */
  double rotation; /* Unless 0, M omega of the frame of those steps, which skip whole cycles. */
} kt_ringdown_window;

/* Either time may be KT_AUTO. */
kt_status kt_plan_ringdown_window(const kt_problem *problem, double start, double end,
                                  kt_ringdown_window *window);

/* Radii that are sampled whether the caller wants them or not. */
enum { KT_PROBES = 6 };
void kt_plan_probes(double horizon, double radii[KT_PROBES]);

/* Gives a check more modes than a cutoff that no refinement would raise. */
void kt_plan_check_cutoff(const kt_problem *problem, kt_mode_range *modes);

#endif
