/* What a run will cost. */
#include "command.h"

#include <string.h>

/* A shorter run goes without saying. */
static const double LONG_SECONDS = 60;

static void write_cost(FILE *stream, const job *work, double seconds, double bytes,
                       const char *parameter, const char *advice) {
  static const struct {
    const char *name;
    double seconds;
  } units[] = {
      {"seconds", 1}, {"minutes", 60}, {"hours", 3600}, {"days", 86400}, {"years", 3.156e7}};
  size_t unit = 0;
  while (unit + 1 < LENGTH(units) && seconds >= 2 * units[unit + 1].seconds)
    unit++;
  double amount = seconds / units[unit].seconds;
  const char *name =
      work->given->what == EVOLVE && strcmp(parameter, "l") == 0 ? "only-l" : flag_for(parameter);
  fprintf(stream, "about %.*f %s of CPU time and %.0f MB", amount < 2 ? 2 : 0, amount,
          units[unit].name, bytes / 1e6 + 0.5);
  if (name)
    fprintf(stream, ";\n  to cut that, %s (--%s)", advice, name);
  putc('\n', stream);
}

static int on_forecast(double seconds, double bytes, const char *parameter, const char *advice,
                       void *user) {
  static bool started;
  if (seconds > LONG_SECONDS) {
    clear_line();
    fprintf(messages(), "kerrtail: %s will take ", started ? "a refinement" : "this");
    write_cost(messages(), user, seconds, bytes, parameter, advice);
  }
  started = true;
  return 0;
}

void warn_if_long(const job *work) {
  check(kt_run_set_forecast(work->run, on_forecast, (void *)work));
}

void write_estimate(FILE *stream, const job *work, const kt_result *result) {
  fputs("This would take ", stream);
  write_cost(stream, work, kt_result_value(result, 0, "seconds"),
             kt_result_value(result, 0, "bytes"), kt_result_text(result, 0, "parameter"),
             kt_result_text(result, 0, "advice"));
}
