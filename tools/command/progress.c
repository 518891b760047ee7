/* The progress line. */
#include "command.h"

#include <time.h>
#include <unistd.h>

static struct {
  const kt_run *run;
  bool terminal, drawn, started, noticed;
  double start, first_fraction, next_draw; /* A resumed run does not start from nothing. */
} line;

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void draw(double fraction) {
  double now = seconds_now();
  if (!line.started) {
    line.started = true;
    line.start = now;
    line.first_fraction = fraction;
  }
  if (now < line.next_draw || fraction <= line.first_fraction)
    return;
  double left = (now - line.start) * (1 - fraction) / (fraction - line.first_fraction);
  fprintf(messages(), "\r%3.0f%%, %.0f %s left\033[K", 100 * fraction,
          left < 120    ? left
          : left < 7200 ? left / 60
                        : left / 3600,
          left < 120    ? "s"
          : left < 7200 ? "min"
                        : "h");
  line.drawn = true;
  line.next_draw = now + 0.25;
}

void clear_line(void) {
  if (line.drawn)
    fputs("\r\033[K", messages());
  line.drawn = false;
}

static void pass_on_notice(void) {
  if (line.noticed || !*kt_run_notice(line.run))
    return;
  clear_line();
  fprintf(messages(), "kerrtail: %s\n", kt_run_notice(line.run));
  line.noticed = true;
}

static int on_progress(int pass, double fraction, void *user) {
  (void)pass, (void)user;
  pass_on_notice();
  if (line.terminal)
    draw(fraction);
  return caught_signal;
}

void watch_run(kt_run *run) {
  line.run = run;
  line.terminal = isatty(STDERR_FILENO);
  line.next_draw = seconds_now() + 1;
  check(kt_run_set_progress(run, on_progress, NULL));
}

void end_watch(void) {
  pass_on_notice();
  clear_line();
}
