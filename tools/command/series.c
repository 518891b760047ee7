/* Fits to a series from a file. */
#include "command.h"

#include <math.h>

typedef struct {
  size_t count;
  double *T, *re, *im;
} samples;

static samples read_series(const arguments *given, flag which) {
  static kt_signal *signal;
  check_value(which, kt_signal_create_from_file(given->text[which], &signal));
  size_t count = kt_signal_count(signal);
  double *room = allocate(3 * count, sizeof *room);
  samples own = {count, room, room + count, room + 2 * count};
  check(kt_signal_read(signal, own.T, own.re, own.im, count));
  kt_signal_free(signal);
  return own;
}

static size_t count_until(samples own, double until) {
  while (own.count > 0 && own.T[own.count - 1] > until)
    own.count--;
  return own.count;
}

static double time_of_peak(samples own, size_t count) {
  size_t peak = 0;
  for (size_t i = 1; i < count; i++)
    peak = hypot(own.re[i], own.im[i]) > hypot(own.re[peak], own.im[peak]) ? i : peak;
  return own.T[peak];
}

kt_status fit_series(const job *work, kt_result **result) {
  /* Static, so that they are still reachable on every way out. */
  static kt_signal *signal, *other;
  static kt_tail *tail;
  static kt_ringdown *ringdown;
  const arguments *given = work->given;
  bool is_tail = given->what == TAIL;
  samples own = read_series(given, FLAG_SERIES);
  double until = real_or(given, FLAG_UNTIL, own.T[own.count - 1]);
  size_t count = count_until(own, until);
  if (count < 2)
    fail(EXIT_USAGE, "--until: %s must be at least the series' second time, %.17g",
         given->text[FLAG_UNTIL], own.T[1]);
  check(kt_signal_create(own.T, own.re, own.im, is_tail ? count : own.count, &signal));
  if (given->text[FLAG_CHECK]) {
    samples second = read_series(given, FLAG_CHECK);
    check_value(FLAG_CHECK,
                kt_signal_create(second.T, second.re, second.im,
                                 is_tail ? count_until(second, until) : second.count, &other));
  }
  kt_status status =
      is_tail
          ? kt_tail_create(signal, other, &tail)
          : kt_ringdown_create(signal, other, real_or(given, FLAG_FROM, time_of_peak(own, count)),
                               until, &ringdown);
  check_value(status == KT_ERROR_MISMATCH ? FLAG_CHECK : FLAG_SERIES, status);
  return is_tail ? kt_result_create_from_tail(tail, result)
                 : kt_result_create_from_ringdown(ringdown, result);
}
