/* The flags that name quasinormal modes. */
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

/* One item, L:N or L:N:mirror, where N may be a range. */
static void add_labels(char *item, job *work) {
  char *overtones = strchr(item, ':'), *mirror = overtones ? strchr(overtones + 1, ':') : NULL;
  if (!overtones || (mirror && strcmp(mirror, ":mirror") != 0))
    fail(EXIT_USAGE, "--qnm: \"%s\" must be L:N or L:N:mirror, as in 2:0..3,3:0,2:0:mirror", item);
  *overtones++ = '\0';
  if (mirror)
    *mirror = '\0';
  size_t count;
  int l = parse_integer(FLAG_QNM, item, 0, KT_MAX_QNM_L),
      *n = parse_integers(FLAG_QNM, overtones, 0, KT_MAX_OVERTONE, &count);
  for (size_t i = 0; i < count; i++)
    memcpy(work->mode_labels + 3 * work->mode_count++, (int[]){l, n[i], mirror != NULL},
           3 * sizeof(int));
}

void set_spectroscopy(const arguments *given, job *work) {
  for (flag which = FLAG_QNM; which <= FLAG_SCAN; which++)
    if (given->text[which] && !uses_flag(given->what, which))
      fail(EXIT_USAGE, "--%s belongs to ringdown, not to %s", FLAG_TABLE[which].name,
           SUBCOMMAND_NAMES[given->what]);
  if (given->text[FLAG_SCAN] && !given->text[FLAG_QNM] && !given->text[FLAG_REMNANT])
    fail(EXIT_USAGE, "--scan needs --qnm or --remnant");
  if (!given->text[FLAG_QNM])
    return;
  exclude(given, FLAG_QNM, FLAG_REMNANT, FLAG_REMNANT);
  size_t count;
  char **items = split_list(FLAG_QNM, given->text[FLAG_QNM], &count);
  work->mode_labels = allocate(3 * count * (KT_MAX_OVERTONE + 1), sizeof *work->mode_labels);
  for (size_t i = 0; i < count; i++)
    add_labels(items[i], work);
}
