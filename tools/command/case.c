/* From flags to the physical case. */
#include "command.h"

#include <stdlib.h>

void set_case(const arguments *given, job *work) {
  double mass = real_or(given, FLAG_MASS, 1);
  int m = integer_or(given, FLAG_M, -KT_MAX_L, KT_MAX_L, 0),
      lprime = integer_or(given, FLAG_LPRIME, 0, KT_MAX_L, abs(m));
  check(kt_run_create(mass, real_or(given, FLAG_SPIN, mass / 2), m, &work->run));
  check(kt_run_background(work->run, &work->background));
  work->type = integer_or(given, FLAG_DATA, 1, 8, given->what == TABLES ? KT_AUTO : 1);
  if (given->what == TABLES)
    return;
  static kt_data *data;
  check(kt_data_create(work->type, lprime, &data));
  if (given->text[FLAG_CENTRE] || given->text[FLAG_WIDTH]) {
    double centre, width;
    check(kt_data_bump(data, &centre, &width));
    if (given->text[FLAG_CENTRE])
      centre = parse_place(FLAG_CENTRE, given->text[FLAG_CENTRE], work->background);
    check(kt_data_set_bump(data, centre, real_or(given, FLAG_WIDTH, width)));
  }
  check(kt_data_set_amplitude(data, real_or(given, FLAG_AMPLITUDE, 1), 0));
  check(kt_run_set_data(work->run, data));
  kt_data_free(data);
}
