#include "storage/reader/records.h"

#include <string.h>

static bool ends_line(char letter) { return letter == '\n' || letter == '\0'; }

kt_line kt_line_before(const char *text) { return (kt_line){.text = {text, 0}}; }

/* With at most the name of a language. */
static bool is_fence(const char *text) {
  size_t length = strspn(text, *text == '~' ? "~" : "`");
  const char *at = text + length + strspn(text + length, " ");
  while (kt_is_letter(*at))
    at++;
  return length >= 3 && ends_line(at[strspn(at, " ")]);
}

/* A cell that goes on in the next line leaves a quote open. */
static bool is_void(const kt_line *line) {
  size_t quotes = 0;
  if (kt_leading(line->body, " \t,;|\"'-=+_:") < line->body.length)
    return false;
  for (size_t i = 0; i < line->text.length; i++)
    quotes += line->text.start[i] == '"';
  return quotes % 2 == 0;
}

bool kt_line_next(kt_line *line) {
  const char *start = line->text.start + line->text.length;
  for (start += line->number > 0 && *start; *start; start += *start != '\0') {
    const char *first = start + strspn(start, " \t"), *end = first + strcspn(first, "\n"),
               *marks = first + (*first == '"');
    size_t count = kt_is_spreadsheet_error(marks) ? 0 : strspn(marks, "#%!/");
    const char *body = count ? marks + count : start;
    *line = (kt_line){line->number + 1,
                      {start, (size_t)(end - start)},
                      {body, (size_t)(end - body)},
                      (char)(count ? *marks : 0),
                      line->fences + is_fence(first)};
    if (!is_fence(first) && !is_void(line))
      return true;
    start = end;
  }
  return false;
}

void kt_line_pass(kt_line *line, const kt_record *record) {
  const char *end = record->text.start + record->text.length;
  for (const char *at = line->text.start + line->text.length; at < end; at++)
    line->number += *at == '\n';
  line->text.length = (size_t)(end - line->text.start);
}

static bool is_gap(char separator) { return separator == KT_BLANKS || separator == KT_WIDE_GAPS; }

static const char *past_padding(const char *at, char separator) {
  while (kt_is_blank(*at) && (*at != separator || is_gap(separator)))
    at++;
  return at;
}

static bool separates(const char *at, char separator) {
  if (separator == KT_WIDE_GAPS)
    return *at == '\t' || (*at == ' ' && kt_is_blank(at[1]));
  return separator == KT_BLANKS ? kt_is_blank(*at) : *at == separator;
}

/* The end of a cell in quotes, or NULL if the quote at its start is just a character. */
static const char *past_quoted(const char *start, kt_syntax syntax) {
  const char *at = start + 1, *stops = syntax.one_line ? "\"\n" : "\"";
  for (at += strcspn(at, stops); at[0] == '"' && at[1] == '"'; at += strcspn(at, stops))
    at += 2;
  if (*at != '"')
    return NULL;
  const char *next = past_padding(++at, syntax.separator);
  return separates(at, syntax.separator)                                         ? at
         : ends_line(*next) || *next == '#' || separates(next, syntax.separator) ? next
                                                                                 : NULL;
}

/* In a text such as "run #3" it starts none, unless blanks separate the cells. */
static bool starts_comment(const char *cell, const char *hash, char separator) {
  if (kt_is_spreadsheet_error(hash))
    return false;
  if (hash == cell)
    return is_gap(separator);
  return (kt_is_blank(hash[-1]) && (kt_is_blank(hash[1]) || ends_line(hash[1]))) ||
         kt_cell_kind_of(kt_trimmed(cell, hash, " \t")) == KT_CELL_NUMBER;
}

static const char *past_plain(const char *start, kt_syntax syntax, bool is_first) {
  const char *at = start;
  bool may_end = !syntax.keeps_hashes;
  for (int depth = 0; !ends_line(*at); at++) {
    if (*at == '#' && may_end && !(is_first && at == start)) {
      if (starts_comment(start, at, syntax.separator))
        break;
      may_end = false;
    }
    if (syntax.keeps_brackets)
      depth += (*at == '(' || *at == '[') - (depth > 0 && (*at == ')' || *at == ']'));
    if (depth > 0 || !separates(at, syntax.separator))
      continue;
    const char *next = past_padding(at, syntax.separator);
    if (!syntax.keeps_brackets || syntax.separator != KT_BLANKS || (*next != '(' && *next != '['))
      break;
    at = next - 1;
  }
  return at;
}

void kt_record_split(kt_record *record, const char *start, kt_syntax syntax) {
  const char *at = past_padding(start, syntax.separator);
  if (syntax.separator == KT_FRAMING_BARS) {
    syntax.separator = '|';
    at += *at == '|';
  }
  record->count = record->written = 0;
  while (record->written < KT_MOST_CELLS) {
    const char *cell = past_padding(at, syntax.separator);
    at = *cell == '"' ? past_quoted(cell, syntax) : NULL;
    at = at ? at : past_plain(cell, syntax, record->written == 0);
    if (is_gap(syntax.separator) && at == cell)
      break;
    kt_excerpt inner = record->cell[record->written++] = kt_trimmed(cell, at, " \t\"'");
    record->count = inner.length > 0 ? record->written : record->count;
    if (!separates(at, syntax.separator))
      break;
    at++;
  }
  record->text = (kt_excerpt){start, (size_t)(at - start) + strcspn(at, "\n")};
}
