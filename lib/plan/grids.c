/* The public grids that come from a plan. */
#include "plan/tail.h"
#include "plan/waveform.h"
#include "support/environment.h"

#include <math.h>

/* The caller may add a source, which the plan knows nothing of, and with which the first step
 * stays. So that step is short, and the elements are graded as for a run this many times as long.
 */
static const double LONGEST_FIRST_STEP = 0.5, GRADING_RESERVE = 20;

/* A `tolerance` of 0 asks for the tail alone. */
static kt_status plan_for(const kt_problem *problem, double until, double tolerance,
                          kt_plan *plan) {
  if (tolerance == 0) {
    kt_tail_attempt attempt = kt_plan_first_tail(problem, until);
    return kt_plan_tail(problem, &attempt, false, plan);
  }
  double burst;
  KT_TRY(kt_plan_burst(problem, tolerance, &burst));
  kt_target target = kt_plan_first_target(problem, tolerance, burst, 0, GRADING_RESERVE * until);
  /* Nothing verifies this grid, so it has a margin more than the result of a run. */
  KT_TRY(
      kt_plan_waveform(problem, kt_plan_finer_target(problem, target, 2 * KT_MARGIN), false, plan));
  plan->target.until = until;
  return KT_OK;
}

static kt_status create_for(const kt_background *background, const kt_data *data, double until,
                            double tolerance, kt_grid **grid) {
  KT_NOT_NULL(background);
  KT_NOT_NULL(data);
  big time;
  KT_TRY(kt_background_time(background, "until", until, &time));
  KT_REQUIRE_OF("until", until > 0, "until = %s must be greater than 0", KT_NUMBER(until));
  /* The mode set is not known yet, so take the m that rings fastest and longest. */
  int l = kt_data_modes_of(data).l_max;
  kt_data *placed = NULL;
  const kt_equation equation = {background, .m = l};
  kt_problem problem = {.equation = &equation,
                        .drives = &(kt_drives){.equation = &equation},
                        .data = &placed,
                        .sets = 1,
                        .lowest_l = l,
                        .l = l + 2,
                        .radii = &(double){kt_big_double(background->R_plus)},
                        .radius_count = 1,
                        .method = KT_METHOD_ELEMENTS,
                        .fixed.precision = tolerance != 0 ? KT_PRECISION_QD : KT_PRECISION_AUTO};
  kt_plan *plan;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status = kt_data_place(data, (kt_placement){.background = background}, &placed);
  KT_THEN(status, kt_problem_profile(&problem));
  KT_THEN(status, plan_for(&problem, kt_big_double(time), tolerance, plan));
  while (plan->schedule.first > LONGEST_FIRST_STEP)
    plan->schedule.first /= 2;
  KT_THEN(status, kt_plan_grid(plan, background, grid));
  kt_profile_free(&problem.profile);
  kt_data_free(placed);
  kt_dealloc(plan);
  return status;
}

kt_status kt_grid_create_for_waveform(const kt_background *background, const kt_data *data,
                                      double until, double tolerance, kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  KT_TRY(kt_check_real("tolerance", tolerance, 1e-24, 0.1));
  return create_for(background, data, until, tolerance, grid);
}

kt_status kt_grid_create_for_tail(const kt_background *background, const kt_data *data,
                                  double until, kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  return create_for(background, data, until, 0, grid);
}
