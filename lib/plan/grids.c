/* The public grids that come from a plan. */
#include "plan/tail.h"
#include "plan/waveform.h"
#include "support/environment.h"

#include <math.h>

/* A `tolerance` of 0 asks for the tail alone. */
static kt_status create_for(const kt_background *background, const kt_data *data, double until,
                            double tolerance, kt_grid **grid) {
  KT_NOT_NULL(background);
  KT_NOT_NULL(data);
  big time;
  KT_TRY(kt_background_time(background, "until", until, &time));
  KT_REQUIRE(until > 0, "until = %s must be greater than 0", KT_NUMBER(until));
  /* The mode set is not known yet, so take the m that rings fastest and longest. */
  int l = kt_data_modes_of(data).l_max;
  kt_problem problem = {.background = background,
                        .m = l,
                        .data = &(kt_data *){(kt_data *)data},
                        .sets = 1,
                        .observed = KT_OBSERVE_MODES,
                        .l = l + 2,
                        .method = KT_METHOD_ELEMENTS};
  kt_plan *plan;
  KT_TRY(KT_NEW(plan, 1));
  kt_status status;
  if (tolerance == 0) {
    kt_tail_attempt attempt = kt_plan_first_tail(&problem, kt_big_double(time));
    status = kt_plan_tail(&problem, &attempt, false, plan);
  } else {
    kt_aim aim = {true, 2 - log10(tolerance), 0, kt_big_double(time), 0};
    status = kt_plan_waveform(&problem, aim, 0, KT_PRECISION_DD, false, plan);
  }
  KT_THEN(status, kt_plan_grid(plan, background, grid));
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
