/* From flags to a point source and its worldline. */
#include "command.h"

#include <math.h>
#include <string.h>

/* Reads "NAME=NUMBER,...". Those of the `count` names that are absent are NaN. */
static void parse_named(flag which, const char *text, const char *const *names, int count,
                        double *values) {
  size_t item_count;
  char **items = split_list(which, text, &item_count);
  for (int i = 0; i < count; i++)
    values[i] = NAN;
  for (size_t item = 0; item < item_count; item++) {
    char *name = items[item], *sign = strchr(name, '=');
    if (!sign)
      fail(EXIT_USAGE, "--%s: \"%s\" lacks its name; write %s", FLAG_TABLE[which].name, name,
           FLAG_TABLE[which].value);
    name[strcspn(name, " =")] = '\0';
    int i = parse_choice(which, name, names, count);
    if (!isnan(values[i]))
      fail(EXIT_USAGE, "--%s: %s is given twice", FLAG_TABLE[which].name, name);
    values[i] = parse_real(which, sign + 1);
  }
}

static double or_else(double value, double fallback) { return isnan(value) ? fallback : value; }

/* A place alone, as "r=6" or "rstar=8". */
static bool is_plain_circle(const char *text) {
  return !strchr(text, ',') && !strchr("pex", *text);
}

static kt_status make_orbit(const char *text, const kt_background *background,
                            kt_worldline **line) {
  enum { P, E, X, R, NAMES };
  double given[NAMES];
  if (is_plain_circle(text))
    return kt_worldline_create_circle(background, parse_r(FLAG_ORBIT, text, background), 1, line);
  parse_named(FLAG_ORBIT, text, (const char *[]){"p", "e", "x", "r"}, NAMES, given);
  if (isnan(given[P]) == isnan(given[R]) || (isnan(given[P]) && or_else(given[E], 0) != 0))
    fail(EXIT_USAGE, "--orbit: \"%s\" must have p and perhaps e, or r for a circle; x is optional",
         text);
  return isnan(given[P])
             ? kt_worldline_create_circle(background, given[R], or_else(given[X], 1), line)
             : kt_worldline_create_orbit(background, given[P], or_else(given[E], 0),
                                         or_else(given[X], 1), line);
}

static kt_status make_geodesic(const char *text, const kt_background *background,
                               kt_worldline **line) {
  enum { R, E, L, Q, THETA, NAMES };
  double given[NAMES];
  parse_named(FLAG_GEODESIC, text, (const char *[]){"r", "E", "L", "Q", "theta"}, NAMES, given);
  if (isnan(given[R] + given[E] + given[L]))
    fail(EXIT_USAGE, "--geodesic: \"%s\" must have r, E and L; Q and theta are optional", text);
  double theta = or_else(given[THETA], M_PI / 2);
  return isnan(given[Q]) ? kt_worldline_create_tilted_geodesic(background, given[R], given[E],
                                                               given[L], theta, line)
                         : kt_worldline_create_geodesic(background, given[R], given[E], given[L],
                                                        given[Q], theta, line);
}

static kt_status make_particle(const char *switch_on, const kt_worldline *line,
                               kt_source **source) {
  size_t count;
  if (!switch_on)
    return kt_source_create_particle(line, source);
  char **items = split_list(FLAG_SWITCH_ON, switch_on, &count);
  if (count != 2)
    fail(EXIT_USAGE, "--switch-on: \"%s\" must be a time and a width, as in -200,15", switch_on);
  return kt_source_create_switched_particle(line, parse_real(FLAG_SWITCH_ON, items[0]),
                                            parse_real(FLAG_SWITCH_ON, items[1]), source);
}

flag source_flag(const arguments *given) {
  flag which = FLAG_ORBIT;
  while (which <= FLAG_TRAJECTORY && !given->text[which])
    which++;
  return which <= FLAG_TRAJECTORY ? which : FLAGS;
}

void set_source(const arguments *given, job *work) {
  static kt_worldline *line;
  static kt_source *source;
  flag which = source_flag(given);
  const char *switch_on = given->text[FLAG_SWITCH_ON];
  if (which == FLAGS && switch_on)
    fail(EXIT_USAGE, "--switch-on needs --orbit, --geodesic or --trajectory");
  if (which == FLAGS)
    return;
  exclude(given, which, FLAG_ORBIT, FLAG_TRAJECTORY);
  const char *text = given->text[which];
  work->on_worldline =
      which != FLAG_ORBIT || !is_plain_circle(text) || switch_on || work->spin_weight != 0;
  if (work->on_worldline) {
    check_value(which, which == FLAG_ORBIT ? make_orbit(text, work->background, &line)
                       : which == FLAG_GEODESIC
                           ? make_geodesic(text, work->background, &line)
                           : kt_worldline_create_from_columns(work->background, text,
                                                              given->text[FLAG_COLUMNS], &line));
    show_notice(which, kt_worldline_notice(line));
    check(make_particle(switch_on, line, &source));
  } else {
    check(kt_source_create_orbit(parse_r(which, text, work->background), &source));
  }
  check_value(which, kt_run_set_source(work->run, source));
  kt_source_free(source);
  kt_worldline_free(line);
}
