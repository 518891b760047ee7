#include "run/estimate.h"

#include "evolution/forecast.h"

/* The limit is in nominal seconds, so that every machine refuses the same calls. */
kt_status kt_check_affordable(const kt_jobs *jobs) {
  kt_forecast all = kt_forecast_of(jobs, 1);
  KT_REQUIRE_OF(all.advice.parameter, all.seconds <= KT_MAX_SECONDS,
                "this would take about %.1g seconds of CPU time, and the limit is %g; %s",
                all.seconds, KT_MAX_SECONDS, all.advice.text);
  return KT_OK;
}

kt_status kt_estimate_table(const kt_runner *runner, const kt_jobs *jobs, kt_result **table) {
  static const char *const columns[] = {"seconds", "bytes", "parameter", "advice", NULL};
  kt_forecast all = kt_forecast_of(jobs, runner->threads);
  KT_TRY(kt_result_create(columns, 1, true, table));
  kt_result_add_row(*table,
                    (double[]){kt_forecast_seconds(&all, runner->isa), all.bytes, NAN, NAN});
  kt_result_label(*table, 2, all.advice.parameter ? all.advice.parameter : "");
  kt_result_label(*table, 3, all.advice.text ? all.advice.text : "");
  return KT_OK;
}
