/* A title may mention the names too, so each reading of each line is rated, and the best is taken.
 */
#include "storage/reader/header.h"

#include "storage/reader/numbering.h"

#include <string.h>

/* In rising order. Names that are all known make a header even if the rows have another width,
 * since the rows are then at fault. */
typedef enum { UNLIKE, FITS, SOME_KNOWN, MISFIT, WITH_OTHERS, EXACT } likeness;

typedef struct {
  const kt_shape *shape;
  kt_vocabulary vocabulary;
  kt_record *record;
  kt_header *best;
  likeness rating;
  kt_excerpt numbered[KT_MOST_CELLS];
} search;

/* Between blanks, a last column of notes takes any number of cells. */
static bool fits(const kt_shape *shape, size_t count, bool may_be_longer) {
  if (count < shape->numeric_end)
    return shape->separator == KT_BLANKS && count > 2 && kt_holds_text(&shape->column[count - 1]);
  return count <= shape->widest || may_be_longer;
}

static likeness rate(const search *self, const kt_excerpt *names, size_t count,
                     bool may_be_longer) {
  size_t seen[KT_NAME_OTHER + 1] = {0};
  for (size_t i = 0; i < count; i++) {
    kt_name_kind kind = names[i].length
                            ? self->vocabulary.kind_of(names[i], self->vocabulary.context)
                            : KT_NAME_OTHER;
    seen[kind] += names[i].length > 0;
  }
  bool complete = seen[KT_NAME_KEY] && seen[KT_NAME_VALUE],
       exact = complete && !seen[KT_NAME_UNKNOWN];
  if (!fits(self->shape, count, may_be_longer && complete))
    return exact ? MISFIT : UNLIKE;
  return exact                                                           ? EXACT
         : complete                                                      ? WITH_OTHERS
         : seen[KT_NAME_KEY] + seen[KT_NAME_VALUE] + seen[KT_NAME_OTHER] ? SOME_KNOWN
                                                                         : FITS;
}

/* Of two lines that are as good, the later is taken; of two readings of one, the first. */
static void consider(search *self, kt_line line, const kt_excerpt *names, size_t count,
                     likeness rating) {
  if (rating == UNLIKE || rating < self->rating ||
      (rating == self->rating && line.number == self->best->line))
    return;
  self->rating = rating;
  self->best->line = line.number;
  self->best->text = line.text;
  self->best->count = count;
  memcpy(self->best->name, names, count * sizeof *names);
}

/* Words of a sentence, which no column is called. */
static const char PARTICLES[] = "an and are as at by for from in is my of on only the to with";

static bool has_letter(kt_excerpt cell) {
  for (size_t i = 0; i < cell.length; i++)
    if (kt_is_letter(cell.start[i]))
      return kt_cell_kind_of(cell) == KT_CELL_TEXT;
  return false;
}

/* A broken row, a sentence or a setting such as "mass = 1" may have as many cells as the table. */
static bool is_other_than_names(const search *self, kt_line line, char separator) {
  const kt_record *record = self->record;
  size_t numbers = 0, filled = self->shape->widest;
  bool is_prose = false, is_own = !line.mark && separator == self->shape->separator;
  for (size_t i = 0; i < record->count; i++) {
    kt_excerpt cell = record->cell[i];
    numbers += kt_cell_kind_of(cell) >= KT_CELL_INVALID;
    is_prose |=
        cell.length > 0 && (!has_letter(cell) || memchr(cell.start, '=', cell.length) ||
                            cell.start[cell.length - 1] == ':' || kt_is_among(cell, PARTICLES));
  }
  while (kt_is_empty(&self->shape->column[filled - 1]))
    filled--;
  if (!is_own || separator == KT_BLANKS)
    return is_prose || record->count > filled;
  return 2 * numbers >= record->count || kt_record_has_number(record, 0);
}

static void consider_reading(search *self, kt_line line, const char *start, kt_syntax syntax) {
  kt_record *record = self->record;
  kt_record_split(record, start, syntax);
  bool is_own = !line.mark && syntax.separator == self->shape->separator;
  likeness rating = rate(self, record->cell, record->count, is_own);
  bool is_known = rating >= (is_own && syntax.separator != KT_BLANKS ? SOME_KNOWN : MISFIT);
  if (!is_known && start != self->shape->labels &&
      is_other_than_names(self, line, syntax.separator))
    return;
  kt_line_pass(&line, record);
  consider(self, line, record->cell, record->count, rating);
}

static bool is_settled(const search *self, kt_line line) {
  return self->rating >= WITH_OTHERS && self->best->text.start == line.text.start && !line.mark;
}

/* A comment is often written by other code than the rows, with another separator. */
static void consider_readings(search *self, kt_line line, const char *start) {
  const char separators[] = {self->shape->separator, ',', ';', '\t', '|', KT_WIDE_GAPS, KT_BLANKS};
  for (size_t i = 0; i < sizeof separators && !is_settled(self, line); i++)
    for (int brackets = 1; brackets >= 0; brackets--)
      consider_reading(
          self, line, start,
          (kt_syntax){separators[i], .one_line = line.mark || i > 0, .keeps_brackets = brackets});
}

/* As in "columns: t re im". NULL if there is no such lead. */
static const char *past_lead(kt_excerpt body) {
  for (size_t i = 0; i + 1 < body.length; i++)
    if ((body.start[i] == ':' || body.start[i] == '=') && kt_is_blank(body.start[i + 1]))
      return body.start + i + 1;
  return NULL;
}

/* Numbers start from 0 if any is 0. Such a header need not name every column. */
static void consider_numbering(search *self, kt_line last, size_t end) {
  size_t base = !self->numbered[0].start, named = 0;
  for (size_t i = base; i < end; i++)
    named += self->numbered[i].start != NULL;
  if (named < 2)
    return;
  size_t count = KT_MIN(KT_MAX(end - base, self->shape->numeric_end), KT_MOST_CELLS - base);
  likeness rating = rate(self, self->numbered + base, count, false);
  consider(self, last, self->numbered + base, count, rating);
}

kt_status kt_header_find(const char *text, const kt_shape *shape, kt_vocabulary vocabulary,
                         kt_record *record, kt_header *header) {
  search *self;
  KT_TRY(KT_NEW(self, 1));
  self->shape = shape;
  self->vocabulary = vocabulary;
  self->record = record;
  self->best = header;
  header->line = header->count = 0;
  kt_line last_numbered = {0};
  size_t numbered_end = 0;
  for (kt_line line = kt_line_before(text);
       kt_line_next(&line) && line.text.start < shape->first_row;) {
    size_t end = kt_numbering_read(line.body, self->numbered, KT_MOST_CELLS);
    if (end > 0) {
      numbered_end = KT_MAX(numbered_end, end);
      last_numbered = line;
      continue;
    }
    consider_readings(self, line, line.body.start);
    if (past_lead(line.body))
      consider_readings(self, line, past_lead(line.body));
  }
  consider_numbering(self, last_numbered, numbered_end);
  kt_dealloc(self);
  return KT_OK;
}
