/* What a call will cost. No test depends on the speed of the machine. */
#include "runs.h"

static kt_result *dry_waveform(kt_run *run, double T) {
  OK(kt_run_set_dry(run, 1));
  return evolve(run, &T, 1, -1, LIST(KT_SCRI));
}

static kt_source *orbit(void) {
  kt_source *source;
  OK(kt_source_create_orbit(10, &source));
  return source;
}

TESTS(a_dry_run_names_the_parameter_that_makes_it_long, UNLESS_SANITIZED(5, 3)) {
  static const char *const parameters[] = {"m", "T", "cells", "lprime", "frequency"};
  kt_run *run = _i == 0   ? RUN(.spin = 0.5, .m = 500, .type = 1, .lprime = 500)
                : _i == 1 ? RUN(.m = 2, .source = orbit())
                : _i == 2 ? RUN(.type = 1, .cells = 16384)
                : _i == 3 ? RUN(.spin = 0.5, .type = 1, .lprime = 200)
                          : RUN(.spin = 0.5, .data = gaussian(0, 10, 2, KT_DIRECTION_STATIC, 30));
  kt_result *rows = dry_waveform(run, _i == 1 ? 1e9 : 100);
  ck_assert_uint_eq(kt_result_rows(rows), 1);
  ck_assert_str_eq(kt_result_text(rows, 0, "parameter"), parameters[_i]);
  ck_assert(kt_result_value(rows, 0, "seconds") > 5 && kt_result_value(rows, 0, "bytes") > 1e6);
  kt_result_free(rows);
}

TEST(a_call_beyond_the_limit_is_refused) {
  kt_run *run = RUN(.m = 2, .source = orbit());
  kt_result *rows;
  REFUSED(kt_run_evolve(run, LIST(1e12), LIST(KT_SCRI), &rows), "the limit is 3e+07");
  ck_assert_str_eq(kt_error_parameter(), "T");
  kt_run_free(run);
}

static int hear(double seconds, double bytes, const char *parameter, const char *advice,
                void *user) {
  ck_assert(seconds > 0 && *parameter && *advice);
  *(double *)user = bytes;
  return 1;
}

TEST(the_forecast_comes_before_the_work_and_can_stop_it) {
  kt_run *run = RUN(.type = 2);
  kt_result *rows;
  double bytes = 0;
  OK(kt_run_set_forecast(run, hear, &bytes));
  FAILS(kt_run_evolve(run, LIST(30), LIST(KT_SCRI), &rows), KT_STOPPED, "cost");
  rows = dry_waveform(run, 30);
  ck_assert_double_eq(kt_result_value(rows, 0, "bytes"), bytes);
  kt_result_free(rows);
}
