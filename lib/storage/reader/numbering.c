#include "storage/reader/numbering.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 4 };

static const char BETWEEN[] = " \t,;|\"'";

typedef struct {
  size_t number;
  const char *start, *name; /* NULL if there is none. */
} label;

static const char *past(const char *at, const char *end, const char *characters) {
  return at + kt_leading((kt_excerpt){at, (size_t)(end - at)}, characters);
}

/* "3:", "3 =", "3.", "3 -", "[3]" or "(3)", before a name. "Column 3" needs no sign. */
static label label_at(const char *start, const char *end) {
  const char *at = start;
  while (at < end && kt_is_letter(*at))
    at++;
  bool has_word = at > start;
  if (has_word && !kt_is_among((kt_excerpt){start, (size_t)(at - start)}, "column col"))
    return (label){0};
  at = has_word ? past(at, end, " \t.") : at;
  const char *digits = past(at, end, "[("), *after = past(digits, end, "0123456789"),
             *closed = past(after, end, "])"), *sign = past(closed, end, " \t");
  bool is_signed =
      sign < end && (*sign == ':' || *sign == '=' || (strchr(".-", *sign) && kt_is_blank(sign[1])));
  const char *name = past(sign + is_signed, end, " \t");
  if (after == digits || after - digits > MOST_DIGITS || name == end || kt_is_digit(*name) ||
      !(is_signed || closed > after || has_word))
    return (label){0};
  return (label){strtoul(digits, NULL, 10), start, name};
}

static label next_label(const char *from, const char *line, const char *end) {
  for (const char *at = from; at < end; at++) {
    bool starts_word = !strchr(BETWEEN, *at) && (at == line || strchr(BETWEEN, at[-1]));
    label found = starts_word ? label_at(at, end) : (label){0};
    if (found.start)
      return found;
  }
  return (label){0};
}

/* A name runs up to the next number in turn, so "1 = mode (2) of psi" has one. A lone number within
 * a sentence is no label. */
static size_t read_leading_numbers(kt_excerpt line, kt_excerpt *names, size_t capacity) {
  const char *end = line.start + line.length;
  label each = next_label(line.start, line.start, end);
  kt_excerpt lead = kt_trimmed(line.start, each.start ? each.start : end, BETWEEN);
  bool is_list = lead.length == 0 || lead.start[lead.length - 1] == ':';
  size_t count = 0;
  for (label next; each.start && each.number < capacity; each = next) {
    next = next_label(each.name, line.start, end);
    while (next.start && next.number != each.number + 1 && next.name[-1] != ':')
      next = next_label(next.name, line.start, end);
    is_list |= next.start != NULL;
    if (is_list) {
      names[each.number] = kt_trimmed(each.name, next.start ? next.start : end, BETWEEN);
      count = KT_MAX(count, each.number + 1);
    }
  }
  return count;
}

/* Each word must have a number, and those must be in turn. NULL `names` only check that. */
static size_t read_trailing_numbers(kt_excerpt line, kt_excerpt *names, size_t capacity) {
  const char *end = line.start + line.length;
  size_t count = 0;
  for (const char *at = past(line.start, end, BETWEEN); at < end; at = past(at, end, BETWEEN)) {
    const char *colon = memchr(at, ':', (size_t)(end - at)),
               *after = colon ? past(colon + 1, end, "0123456789") : NULL;
    if (!colon || colon == at || kt_is_digit(*at) || after == colon + 1 ||
        (after < end && !strchr(BETWEEN, *after)))
      return 0;
    size_t number = strtoul(colon + 1, NULL, 10);
    if (number >= capacity || (count > 0 && number != count))
      return 0;
    if (names)
      names[number] = kt_trimmed(at, colon, BETWEEN);
    count = number + 1;
    at = after;
  }
  return count;
}

size_t kt_numbering_read(kt_excerpt line, kt_excerpt *names, size_t capacity) {
  return read_trailing_numbers(line, NULL, capacity) ? read_trailing_numbers(line, names, capacity)
                                                     : read_leading_numbers(line, names, capacity);
}
