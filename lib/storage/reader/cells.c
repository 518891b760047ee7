#include "storage/reader/cells.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, LARGEST_EXPONENT = 100000 };

static bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }
static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
static bool is_sign(char letter) { return letter == '+' || letter == '-'; }
static bool is_padding(char letter) { return is_blank(letter) || letter == '"' || letter == '\''; }

/* A comma separates only if nothing else does: "2,5 0,1" has two cells. */
char kt_cells_separator(kt_excerpt line) {
  bool quoted = false, commas = false, gaps = false;
  char last = ',';
  for (size_t i = 0; i < line.length; i++) {
    char letter = line.start[i];
    if (!quoted && (letter == ';' || letter == '|'))
      return letter;
    if (!quoted && !is_blank(letter)) {
      commas |= letter == ',';
      gaps |= last != ',' && letter != ',' && is_blank(line.start[i - 1]);
      last = letter;
    }
    quoted ^= letter == '"';
  }
  return commas && !gaps ? ',' : ' ';
}

static kt_excerpt trimmed(const char *start, const char *end) {
  while (start < end && is_padding(*start))
    start++;
  while (start < end && is_padding(end[-1]))
    end--;
  return (kt_excerpt){start, (size_t)(end - start)};
}

kt_cells kt_cells_split(kt_excerpt line, char separator) {
  kt_cells cells = {0};
  bool quoted = false;
  for (size_t i = 0, first = 0, index = 0; i <= line.length; i++) {
    bool last = i == line.length;
    quoted ^= !last && line.start[i] == '"';
    if (!last &&
        (quoted || (separator == ' ' ? !is_blank(line.start[i]) : line.start[i] != separator)))
      continue;
    kt_excerpt cell = trimmed(line.start + first, line.start + i);
    bool is_gap = separator == ' ' && first == i;
    first = i + 1;
    if (index < KT_MOST_CELLS)
      cells.cell[index] = cell;
    index += !is_gap;
    cells.count = cell.length > 0 ? index : cells.count;
  }
  return cells;
}

/* Fortran leaves out the letter if the exponent has three digits. */
static bool read_exponent(const char *at, const char *end, bool may_lack_letter, long *exponent) {
  *exponent = 0;
  if (at == end)
    return true;
  if (strchr("eEdDqQ", *at))
    at++;
  else if (!may_lack_letter || !is_sign(*at) || end - at != 4)
    return false;
  bool negative = at < end && *at == '-';
  at += at < end && is_sign(*at);
  const char *digits = at;
  for (; at < end && is_digit(*at); at++)
    *exponent = *exponent < LARGEST_EXPONENT ? 10 * *exponent + (*at - '0') : *exponent;
  *exponent *= negative ? -1 : 1;
  return at == end && at > digits;
}

/* strtod() gets the digits without their mark, which is all that a locale could change. */
bool kt_cell_number(kt_excerpt cell, double *value, char *mark) {
  const char *at = cell.start, *end = at + cell.length;
  char text[LONGEST_NUMBER + 24];
  size_t length = 0;
  long decimals = 0, exponent;
  *mark = 0;
  if (cell.length == 0 || cell.length > LONGEST_NUMBER)
    return false;
  text[length++] = is_sign(*at) ? *at++ : '+';
  for (; at < end && (is_digit(*at) || (!*mark && (*at == '.' || *at == ','))); at++)
    if (is_digit(*at)) {
      text[length++] = *at;
      decimals += *mark != 0;
    } else {
      *mark = *at;
    }
  if (length == 1 || !read_exponent(at, end, *mark != 0, &exponent))
    return false;
  snprintf(text + length, sizeof text - length, "e%ld", exponent - decimals);
  *value = strtod(text, NULL);
  return true;
}
