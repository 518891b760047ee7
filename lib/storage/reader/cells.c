#include "storage/reader/cells.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, LARGEST_EXPONENT = 100000, LONGEST_QUOTE = 40 };

static bool is_sign(char letter) { return letter == '+' || letter == '-'; }

int kt_quoted_length(kt_excerpt text) {
  int length = 0;
  while (length < LONGEST_QUOTE && (size_t)length < text.length && text.start[length] != '\n')
    length++;
  return length;
}

kt_excerpt kt_trimmed(const char *start, const char *end, const char *padding) {
  while (start < end && strchr(padding, *start))
    start++;
  while (start < end && strchr(padding, end[-1]))
    end--;
  return (kt_excerpt){start, (size_t)(end - start)};
}

size_t kt_leading(kt_excerpt text, const char *characters) {
  size_t count = 0;
  while (count < text.length && strchr(characters, text.start[count]))
    count++;
  return count;
}

bool kt_same_text(kt_excerpt a, kt_excerpt b) {
  return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

bool kt_same_letters(kt_excerpt a, kt_excerpt b) {
  bool same = a.length == b.length;
  for (size_t i = 0; same && i < a.length; i++)
    same = kt_lower(a.start[i]) == kt_lower(b.start[i]);
  return same;
}

bool kt_is_among(kt_excerpt word, const char *list) {
  while (*list) {
    kt_excerpt each = {list, strcspn(list, " ")};
    if (kt_same_letters(word, each))
      return true;
    list += each.length + (list[each.length] == ' ');
  }
  return false;
}

bool kt_is_spreadsheet_error(const char *text) {
  size_t length = *text == '#' ? strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
  return length > 0 && (text[length + 1] == '!' || text[length + 1] == '?' ||
                        strncmp(text, "#N/A", 4) == 0 || strncmp(text, "#NV", 3) == 0);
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
  for (; at < end && kt_is_digit(*at); at++)
    *exponent = *exponent < LARGEST_EXPONENT ? 10 * *exponent + (*at - '0') : *exponent;
  *exponent *= negative ? -1 : 1;
  return at == end && at > digits;
}

/* The end of digits such as 12,345,678 with `between` for the comma; `at` if they are not so. */
static const char *past_thousands(const char *at, const char *end, char between) {
  size_t first = kt_leading((kt_excerpt){at, (size_t)(end - at)}, "0123456789");
  const char *next = at + first;
  if (first == 0 || first > 3 || *at == '0')
    return at;
  while (next < end && *next == between &&
         kt_leading((kt_excerpt){next + 1, (size_t)(end - next - 1)}, "0123456789") == 3)
    next += 4;
  return next > at + first ? next : at;
}

/* The same, if the other of comma and point follows as the decimal mark. */
static const char *past_marked_thousands(const char *at, const char *end) {
  const char *english = past_thousands(at, end, ','), *german = past_thousands(at, end, '.');
  return english > at && english < end && *english == '.' ? english
         : german > at && german < end && *german == ','  ? german
                                                          : at;
}

/* strtod() gets the digits without their mark, which is all that a locale could change. Marks
 * before `whole` are left out. A NULL `value` only checks the form. */
static bool read_digits(const char *at, const char *end, const char *whole, double *value,
                        char *mark) {
  char text[LONGEST_NUMBER + 24];
  size_t length = 0;
  long decimals = 0, exponent;
  *mark = 0;
  text[length++] = is_sign(*at) ? *at++ : '+';
  for (; at < end && (kt_is_digit(*at) || (!*mark && (*at == '.' || *at == ','))); at++)
    if (kt_is_digit(*at)) {
      text[length++] = *at;
      decimals += *mark != 0;
    } else if (at >= whole) {
      *mark = *at;
    }
  if (length == 1 || !read_exponent(at, end, *mark != 0, &exponent))
    return false;
  if (value) {
    snprintf(text + length, sizeof text - length, "e%ld", exponent - decimals);
    *value = strtod(text, NULL);
  }
  return true;
}

static bool read_real(const char *at, const char *end, double *value, char *mark) {
  return at < end && end - at <= LONGEST_NUMBER &&
         read_digits(at, end, past_marked_thousands(at + is_sign(*at), end), value, mark);
}

/* (1.5-2e-3j), or 2j. */
static bool read_complex(kt_excerpt cell, double *re, double *im, char *mark) {
  bool bracketed = cell.start[0] == '(' && cell.start[cell.length - 1] == ')';
  const char *start = cell.start + bracketed, *end = cell.start + cell.length - bracketed;
  if (end - start < 2 || *--end != 'j')
    return false;
  const char *split = end - 1;
  while (split > start && !(is_sign(*split) && kt_lower(split[-1]) != 'e'))
    split--;
  return (split == start || read_real(start, split, re, mark)) && read_real(split, end, im, mark);
}

static bool read_number(kt_excerpt cell, double *re, double *im, char *mark) {
  return cell.length > 0 && (read_real(cell.start, cell.start + cell.length, re, mark) ||
                             read_complex(cell, re, im, mark));
}

bool kt_cell_number(kt_excerpt cell, kt_number *number) {
  *number = (kt_number){0};
  return read_number(cell, &number->re, &number->im, &number->mark);
}

bool kt_cell_thousands(kt_excerpt cell, kt_number *number) {
  if (cell.length < 2 || cell.length > LONGEST_NUMBER)
    return false;
  const char *end = cell.start + cell.length;
  *number = (kt_number){0};
  return past_thousands(cell.start + is_sign(*cell.start), end, ',') == end &&
         read_digits(cell.start, end, end, &number->re, &number->mark);
}

kt_cell_kind kt_cell_kind_of(kt_excerpt cell) {
  if (cell.length == 0)
    return KT_CELL_EMPTY;
  if (read_number(cell, NULL, NULL, &(char){0}))
    return KT_CELL_NUMBER;
  kt_excerpt bare = kt_trimmed(cell.start, cell.start + cell.length, "+-");
  return kt_is_among(bare, "nan inf infinity") || kt_leading(cell, "*") == cell.length ||
                 kt_is_spreadsheet_error(cell.start)
             ? KT_CELL_INVALID
             : KT_CELL_TEXT;
}
