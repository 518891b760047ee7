/* Fits to a series from a file. */
#include "command.h"

#include <math.h>

static void read_series(const arguments *given, flag which, kt_signal **signal) {
  check_value(which,
              kt_signal_create_from_columns(given->text[which], given->text[FLAG_COLUMNS], signal));
  show_notice(which, kt_signal_notice(*signal));
  check_value(FLAG_ORIGIN, kt_signal_shift(*signal, real_or(given, FLAG_ORIGIN, 0)));
  if (given->text[FLAG_UNTIL] && given->what == TAIL)
    check_value(FLAG_UNTIL, kt_signal_truncate(*signal, real_or(given, FLAG_UNTIL, 0)));
}

kt_status fit_series(const job *work, kt_result **result) {
  /* Static, so that they are still reachable on every way out. */
  static kt_signal *signal, *other;
  static kt_tail *tail;
  static kt_ringdown *ringdown;
  const arguments *given = work->given;
  bool is_tail = given->what == TAIL;
  read_series(given, FLAG_SERIES, &signal);
  if (given->text[FLAG_CHECK])
    read_series(given, FLAG_CHECK, &other);
  double start = real_or(given, FLAG_FROM, NAN), end = real_or(given, FLAG_UNTIL, NAN);
  if (!is_tail)
    check_value(FLAG_SERIES, kt_ringdown_choose_window(signal, &start, &end));
  kt_status status = is_tail ? kt_tail_create(signal, other, &tail)
                             : kt_ringdown_create(signal, other, start, end, &ringdown);
  check_value(status == KT_ERROR_MISMATCH ? FLAG_CHECK : FLAG_SERIES, status);
  return is_tail ? kt_result_create_from_tail(tail, result)
                 : kt_result_create_from_ringdown(ringdown, result);
}
