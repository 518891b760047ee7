/* The lines of a text, and their cells as RFC 4180 has them. */
#ifndef KT_STORAGE_READER_RECORDS_H
#define KT_STORAGE_READER_RECORDS_H

#include "storage/reader/cells.h"

enum { KT_MOST_CELLS = 4096 };

/* Separators beside the plain ones: any run of blanks, a run of at least two or a tab, and bars
 * that also stand before the first cell. */
enum { KT_BLANKS = ' ', KT_WIDE_GAPS = '\v', KT_FRAMING_BARS = '\b' };

typedef struct {
  size_t number;   /* From 1. */
  kt_excerpt text; /* All of it, without the line break. */
  kt_excerpt body; /* Without the marks of a comment. */
  char mark;       /* The first of those, or 0. */
  size_t fences;   /* How many of Markdown's lie above it. */
} kt_line;

/* What stands before the first line. */
kt_line kt_line_before(const char *text);

/* Moves on to the next line that holds more than separators, rules and fences. */
bool kt_line_next(kt_line *line);

typedef struct {
  char separator;
  bool one_line;       /* Quotes do not reach into the next. */
  bool keeps_hashes;   /* A '#' starts no comment. */
  bool keeps_brackets; /* They hold a name together, as in "h(2,2)" or "t [M]". */
} kt_syntax;

typedef struct {
  size_t count;   /* Without the empty cells at the end. */
  size_t written; /* With them. */
  kt_excerpt text;
  kt_excerpt cell[KT_MOST_CELLS]; /* Without their quotes, and the blanks around them. */
} kt_record;

void kt_record_split(kt_record *record, const char *start, kt_syntax syntax);

/* Empty beyond the last. */
static inline kt_excerpt kt_record_cell(const kt_record *record, size_t index) {
  return index < record->count ? record->cell[index] : (kt_excerpt){"", 0};
}

static inline bool kt_record_has_number(const kt_record *record, size_t index) {
  return kt_cell_kind_of(kt_record_cell(record, index)) == KT_CELL_NUMBER;
}

/* Makes the line cover a record that starts on it, so that the next line is past that. */
void kt_line_pass(kt_line *line, const kt_record *record);

#endif
