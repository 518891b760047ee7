/* Reading the values of flags. The command never sets a locale, so the decimal mark is a point. */
#include "command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool read_whole(const char *text, const char *end) {
  return end != text && end[strspn(end, " \t\r")] == '\0';
}

double parse_real(flag which, const char *text) {
  char *end;
  double value = strtod(text, &end);
  if (*end == ',')
    fail(EXIT_USAGE, "--%s: \"%s\" has a comma; give one number, with a decimal point",
         FLAG_TABLE[which].name, text);
  if (!read_whole(text, end) || !isfinite(value))
    fail(EXIT_USAGE, "--%s: \"%s\" is not a finite number", FLAG_TABLE[which].name, text);
  return value;
}

double parse_positive(flag which, const char *text) {
  double value = parse_real(which, text);
  if (value <= 0)
    fail(EXIT_USAGE, "--%s: %s must be greater than 0", FLAG_TABLE[which].name, text);
  return value;
}

/* What follows "NAME=", or NULL. */
static const char *named_value(const char *text, const char *name) {
  size_t length = strlen(name);
  const char *sign =
      strncmp(text, name, length) == 0 ? text + length + strspn(text + length, " ") : "";
  return *sign == '=' ? sign + 1 : NULL;
}

bool parse_rstar(flag which, const char *text, double *rstar) {
  const char *named = named_value(text, "rstar");
  if (named)
    *rstar = parse_real(which, named);
  return named;
}

double parse_place(flag which, const char *text, const kt_background *background) {
  double R;
  if (kt_background_place(background, text, &R) != KT_OK)
    fail(EXIT_USAGE, "--%s: %s%s", FLAG_TABLE[which].name, kt_error_message(),
         suggestion(text, "", (const char *[]){"horizon", "scri"}, 2));
  return R;
}

double parse_r(flag which, const char *text, const kt_background *background) {
  double tau, r;
  if (named_value(text, "r"))
    return parse_positive(which, named_value(text, "r"));
  if (parse_rstar(which, text, &r)) {
    check_value(which, kt_background_from_tortoise(background, r, &r));
    return r;
  }
  double R = parse_place(which, text, background);
  if (R > 1)
    fail(EXIT_USAGE, "--%s: R = %s must be below 1; for a Boyer-Lindquist radius write r=%s",
         FLAG_TABLE[which].name, text, text);
  check_value(which, kt_background_to_ingoing(background, 0, R, &tau, &r));
  return r;
}

int parse_integer(flag which, const char *text, int low, int high) {
  char *end;
  long value = strtol(text, &end, 10);
  if (!read_whole(text, end) || value < low || value > high)
    fail(EXIT_USAGE, "--%s: \"%s\" must be a whole number from %d to %d", FLAG_TABLE[which].name,
         text, low, high);
  return (int)value;
}

int parse_choice(flag which, const char *text, const char *const *choices, int count) {
  for (int i = 0; i < count; i++)
    if (strcmp(text, choices[i]) == 0)
      return i;
  fail(EXIT_USAGE, "--%s: \"%s\" must be one of %s%s", FLAG_TABLE[which].name, text,
       FLAG_TABLE[which].value, suggestion(text, "", choices, count));
}

char **split_list(flag which, const char *text, size_t *count) {
  size_t length = strlen(text);
  char *rest = memcpy(allocate(length + 1, 1), text, length),
       **items = allocate(length + 1, sizeof *items);
  for (*count = 0; rest; ++*count) {
    char *item = rest + strspn(rest, " \t");
    rest = strchr(item, ',');
    if (rest)
      *rest++ = '\0';
    item[strcspn(item, "\r\n")] = '\0';
    for (size_t end = strlen(item); end > 0 && item[end - 1] == ' '; end--)
      item[end - 1] = '\0';
    if (!*item)
      fail(EXIT_USAGE, "--%s: \"%s\" has an empty item", FLAG_TABLE[which].name, text);
    items[*count] = item;
  }
  return items;
}

int *parse_integers(flag which, const char *text, int low, int high, size_t *count) {
  size_t item_count;
  char **items = split_list(which, text, &item_count);
  int *values = allocate(item_count * (size_t)(high - low + 1), sizeof *values);
  *count = 0;
  for (size_t i = 0; i < item_count; i++) {
    char *dots = strstr(items[i], "..");
    if (dots)
      *dots = '\0';
    int first = parse_integer(which, items[i], low, high),
        last = dots ? parse_integer(which, dots + 2, first, high) : first;
    for (int value = first; value <= last; value++)
      values[(*count)++] = value;
  }
  return values;
}

typedef struct {
  double from, to;
  size_t count;
} range;

static range parse_range(flag which, char *text, size_t most) {
  char *to = strchr(text, ':'), *count = to ? strchr(to + 1, ':') : NULL;
  if (!to)
    return (range){parse_real(which, text), parse_real(which, text), 1};
  if (!count)
    fail(EXIT_USAGE, "--%s: \"%s\" lacks its count; write FROM:TO:COUNT", FLAG_TABLE[which].name,
         text);
  *to++ = *count++ = '\0';
  return (range){parse_real(which, text), parse_real(which, to),
                 (size_t)parse_integer(which, count, 2, (int)most)};
}

/* Evenly spaced, as the decimal that it is meant to be. */
static double range_value(range own, size_t index) {
  if (index == 0 || index + 1 == own.count)
    return index == 0 ? own.from : own.to;
  double part = (double)index / (double)(own.count - 1),
         value = own.from * (1 - part) + own.to * part;
  char text[32];
  snprintf(text, sizeof text, "%.14g", value);
  return fabs(own.to - own.from) > 1e-6 * fabs(value) ? strtod(text, NULL) : value;
}

double *parse_ranges(flag which, const char *text, size_t most, size_t *count) {
  size_t item_count;
  char **items = split_list(which, text, &item_count);
  range *ranges = allocate(item_count, sizeof *ranges);
  *count = 0;
  for (size_t i = 0; i < item_count; i++) {
    ranges[i] = parse_range(which, items[i], most);
    *count += ranges[i].count;
  }
  if (*count > most)
    fail(EXIT_USAGE, "--%s gives %zu values, and the limit is %zu", FLAG_TABLE[which].name, *count,
         most);
  double *values = allocate(*count, sizeof *values), *next = values;
  for (size_t i = 0; i < item_count; i++)
    for (size_t j = 0; j < ranges[i].count; j++)
      *next++ = range_value(ranges[i], j);
  return values;
}

double real_or(const arguments *given, flag which, double fallback) {
  return given->text[which] ? parse_real(which, given->text[which]) : fallback;
}

double positive_or(const arguments *given, flag which, double fallback) {
  return given->text[which] ? parse_positive(which, given->text[which]) : fallback;
}

int integer_or(const arguments *given, flag which, int low, int high, int fallback) {
  return given->text[which] ? parse_integer(which, given->text[which], low, high) : fallback;
}
