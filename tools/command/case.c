/* From flags to the physical case. */
#include "command.h"

#include <stdlib.h>
#include <string.h>

/* In M: the Gaussian of most papers. */
static const double USUAL_CENTRE = 10, USUAL_WIDTH = 2;

static void make_paper_data(const arguments *given, const job *work, int lprime, kt_data **data) {
  check(kt_data_create(work->type, lprime, data));
  if (!given->text[FLAG_CENTRE] && !given->text[FLAG_WIDTH])
    return;
  double centre, width;
  check(kt_data_bump(*data, &centre, &width));
  if (given->text[FLAG_CENTRE])
    centre = parse_place(FLAG_CENTRE, given->text[FLAG_CENTRE], work->background);
  check(kt_data_set_bump(*data, centre, real_or(given, FLAG_WIDTH, width)));
}

static void make_gaussian(const arguments *given, const job *work, int lprime, kt_data **data) {
  double mass = kt_background_mass(work->background);
  const char *centre = given->text[FLAG_CENTRE];
  double width = positive_or(given, FLAG_WIDTH, USUAL_WIDTH * mass), rstar;
  if (centre && parse_rstar(FLAG_CENTRE, centre, &rstar))
    check(kt_data_create_tortoise_gaussian(lprime, rstar, width, data));
  else
    check(kt_data_create_gaussian(
        lprime, centre ? parse_r(FLAG_CENTRE, centre, work->background) : USUAL_CENTRE * mass,
        width, data));
}

static void set_data(const arguments *given, job *work, int lprime, bool gaussian) {
  static kt_data *data;
  if (given->text[FLAG_DATA_FILE]) {
    exclude(given, FLAG_DATA_FILE, FLAG_DATA, FLAG_FREQUENCY);
    check_value(FLAG_DATA_FILE, kt_data_create_from_columns(lprime, given->text[FLAG_DATA_FILE],
                                                            given->text[FLAG_COLUMNS], &data));
    show_notice(FLAG_DATA_FILE, kt_data_notice(data));
  } else if (gaussian) {
    make_gaussian(given, work, lprime, &data);
  } else {
    make_paper_data(given, work, lprime, &data);
  }
  int direction = CHOICE(given, FLAG_DIRECTION, "static", "ingoing", "outgoing");
  double frequency = real_or(given, FLAG_FREQUENCY, 0);
  if (gaussian)
    check(kt_data_set_packet(data, (kt_direction)(direction - (direction > 0)), frequency));
  else if (direction || given->text[FLAG_FREQUENCY])
    fail(EXIT_USAGE, "--%s needs --data gaussian", direction ? "direction" : "frequency");
  check(kt_data_set_amplitude(data, real_or(given, FLAG_AMPLITUDE, 1), 0));
  check(kt_run_set_data(work->run, data));
  kt_data_free(data);
}

/* True for a Gaussian. */
static bool read_data_type(const arguments *given, job *work) {
  static const char *const names[] = {"gaussian"};
  const char *text = given->text[FLAG_DATA];
  if (text && given->what != TABLES && strspn(text, " +-0123456789") == 0) {
    if (strcmp(text, names[0]) != 0)
      fail(EXIT_USAGE, "--data: \"%s\" must be gaussian, or a whole number from 1 to 8%s", text,
           suggestion(text, "", names, 1));
    return true;
  }
  work->type = integer_or(given, FLAG_DATA, 1, 8, given->what == TABLES ? KT_AUTO : 1);
  return false;
}

/* A source needs no data, and gets none unless they are named. */
static bool has_data(const arguments *given) {
  flag source = source_flag(given);
  if (given->what == FLUX && !given->text[FLAG_ORBIT])
    fail(EXIT_USAGE,
         "flux needs --orbit r=RADIUS or p=P,e=E; for other fluxes, use balance or tail --of flux");
  if (source == FLAGS || given->text[FLAG_DATA] || given->text[FLAG_DATA_FILE])
    return given->what != TABLES && given->what != SCATTER;
  for (flag which = FLAG_LPRIME; which <= FLAG_AMPLITUDE; which++)
    if (given->text[which])
      fail(EXIT_USAGE, "--%s belongs to the data, and beside --%s there are none without --data",
           FLAG_TABLE[which].name, FLAG_TABLE[source].name);
  return false;
}

static void set_several_m(const char *text, kt_run *run) {
  size_t count;
  if (strcmp(text, "all") == 0) {
    check(kt_run_set_all_m(run));
    return;
  }
  char **items = split_list(FLAG_M, text, &count);
  int *m = allocate(count, sizeof *m);
  for (size_t i = 0; i < count; i++)
    m[i] = parse_integer(FLAG_M, items[i], -KT_MAX_L, KT_MAX_L);
  check(kt_run_set_m_list(run, m, count));
}

void set_case(const arguments *given, job *work) {
  double mass = real_or(given, FLAG_MASS, 1);
  const char *of_m = given->text[FLAG_M];
  bool several_m = of_m && (strchr(of_m, ',') || strcmp(of_m, "all") == 0);
  int m = several_m ? 0 : integer_or(given, FLAG_M, -KT_MAX_L, KT_MAX_L, 0),
      s = integer_or(given, FLAG_SPIN_WEIGHT, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT, 0),
      lprime = integer_or(given, FLAG_LPRIME, 0, KT_MAX_L, abs(m) > abs(s) ? abs(m) : abs(s));
  check(kt_run_create(mass, real_or(given, FLAG_SPIN, mass / 2), m, &work->run));
  check(kt_run_set_spin_weight(work->run, s));
  work->spin_weight = s;
  work->several_m = several_m;
  if (several_m)
    set_several_m(of_m, work->run);
  check(kt_run_background(work->run, &work->background));
  int slice = CHOICE(given, FLAG_SLICE, "hyperboloidal", "boyer-lindquist");
  check(kt_run_set_initial_slice(work->run, (kt_initial_slice)(slice - (slice > 0))));
  check(kt_run_set_t0(work->run, positive_or(given, FLAG_T0, KT_AUTO)));
  bool gaussian = read_data_type(given, work);
  set_source(given, work);
  if (has_data(given))
    set_data(given, work, lprime, gaussian);
}
