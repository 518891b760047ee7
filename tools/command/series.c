/* Fits to a series from a file. */
#include "command.h"

#include <math.h>
#include <stdlib.h>

static void read_series(const arguments *given, flag which, kt_signal **signal) {
  check_value(which,
              kt_signal_create_from_columns(given->text[which], given->text[FLAG_COLUMNS], signal));
  show_notice(which, kt_signal_notice(*signal));
  check_value(FLAG_ORIGIN, kt_signal_shift(*signal, real_or(given, FLAG_ORIGIN, 0)));
  if (given->text[FLAG_UNTIL] && given->what == TAIL)
    check_value(FLAG_UNTIL, kt_signal_truncate(*signal, real_or(given, FLAG_UNTIL, 0)));
}

/* A default would be a guess about another code's series. */
static void require(const arguments *given, const char *purpose, flag first, flag last) {
  for (flag which = first; which <= last; which++)
    if (!given->text[which])
      fail(EXIT_USAGE, "%s needs --%s too", purpose, FLAG_TABLE[which].name);
}

typedef struct {
  kt_signal *signal, *other;
  kt_background *hole;
  int s, m;
} series;

static void read_field(const arguments *given, series *own) {
  bool described = given->text[FLAG_QNM];
  for (flag which = FLAG_MASS; which <= FLAG_SPIN_WEIGHT; which++)
    described |= given->text[which] != NULL;
  own->s = integer_or(given, FLAG_SPIN_WEIGHT, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT, 0);
  own->m = integer_or(given, FLAG_M, -KT_MAX_QNM_L, KT_MAX_QNM_L, 0);
  if (given->text[FLAG_REMNANT]) {
    exclude(given, FLAG_REMNANT, FLAG_MASS, FLAG_SPIN);
    require(given, "--remnant with --series", FLAG_M, FLAG_SPIN_WEIGHT);
  } else if (described) {
    require(given, given->text[FLAG_QNM] ? "--qnm with --series" : "naming the terms of --series",
            FLAG_MASS, FLAG_SPIN_WEIGHT);
    check(kt_background_create(real_or(given, FLAG_MASS, 1), real_or(given, FLAG_SPIN, 0),
                               &own->hole));
  }
}

static kt_status fit_ringing(const job *work, series *own, kt_result **result) {
  const arguments *given = work->given;
  double start = real_or(given, FLAG_FROM, NAN), end = real_or(given, FLAG_UNTIL, NAN);
  int lowest = abs(own->m) > abs(own->s) ? abs(own->m) : abs(own->s);
  if (given->text[FLAG_REMNANT])
    return kt_signal_remnant(own->signal, own->other, own->s,
                             integer_or(given, FLAG_L, 0, KT_MAX_QNM_L, lowest), own->m, start, end,
                             result);
  if (given->text[FLAG_QNM])
    return kt_signal_amplitudes(own->signal, own->other, own->hole, own->s, own->m,
                                work->mode_labels, work->mode_count, start, end, result);
  return own->hole ? kt_signal_named_ringdown(own->signal, own->other, own->hole, own->s, own->m,
                                              start, end, result)
                   : kt_signal_ringdown(own->signal, own->other, start, end, result);
}

kt_status fit_series(const job *work, kt_result **result) {
  static series own; /* So that its handles are still reachable on every way out. */
  const arguments *given = work->given;
  read_field(given, &own);
  read_series(given, FLAG_SERIES, &own.signal);
  if (given->text[FLAG_CHECK])
    read_series(given, FLAG_CHECK, &own.other);
  kt_status status = given->what == TAIL ? kt_signal_tail(own.signal, own.other, result)
                                         : fit_ringing(work, &own, result);
  if (status != KT_OK && (is_at_fault("labels") || is_at_fault("spin") || is_at_fault("l")))
    fail_library(status);
  check_value(status == KT_ERROR_MISMATCH || is_at_fault("check") ? FLAG_CHECK : FLAG_SERIES,
              status);
  return KT_OK;
}
