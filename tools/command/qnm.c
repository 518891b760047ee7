/* Quasinormal modes, with no run. */
#include "command.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SPINS = 1000000 };

static int *integers_or(const arguments *given, flag which, int low, int high, int fallback,
                        size_t *count) {
  if (given->text[which])
    return parse_integers(which, given->text[which], low, high, count);
  int *one = allocate(*count = 1, sizeof *one);
  *one = fallback;
  return one;
}

kt_status list_modes(const job *work, kt_result **result) {
  const arguments *given = work->given;
  size_t spin_count = 1, l_count, m_count = 0, n_count;
  double mass = real_or(given, FLAG_MASS, 1), usual_spin = mass / 2,
         *spins = given->text[FLAG_SPIN]
                      ? parse_ranges(FLAG_SPIN, given->text[FLAG_SPIN], MOST_SPINS, &spin_count)
                      : &usual_spin;
  bool every_m = given->text[FLAG_M] && strcmp(given->text[FLAG_M], "all") == 0;
  int s = integer_or(given, FLAG_SPIN_WEIGHT, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT, 0),
      lowest = abs(s),
      *m = every_m ? NULL : integers_or(given, FLAG_M, -KT_MAX_QNM_L, KT_MAX_QNM_L, 0, &m_count);
  for (size_t i = 0; i < m_count; i++)
    lowest = abs(m[i]) > lowest ? abs(m[i]) : lowest;
  int *l = integers_or(given, FLAG_L, 0, KT_MAX_QNM_L, lowest, &l_count),
      *n = integers_or(given, FLAG_N, 0, KT_MAX_OVERTONE, 0, &n_count);
  return kt_qnm_table(mass, spins, spin_count, s, l, l_count, m, m_count, n, n_count, result);
}
