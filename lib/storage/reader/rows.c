#include "storage/reader/rows.h"

#include <string.h>

kt_rows kt_rows_begin(const kt_sheet *sheet, const kt_choice *choice, kt_record records[2]) {
  kt_rows self = {.sheet = sheet,
                  .choice = choice,
                  .record = &records[0],
                  .spare = &records[1],
                  .width = sheet->header.line ? sheet->header.count : sheet->shape.width,
                  .line = kt_line_before(sheet->text)};
  for (int role = 0; role < KT_MOST_ROLES; role++) {
    self.needed = KT_MAX(self.needed, choice->column[role]);
    self.chosen += choice->column[role] > 0;
  }
  for (size_t i = 0; i < self.needed; i++)
    self.has_leading_text |= kt_holds_text(&sheet->shape.column[i]);
  self.width = KT_MAX(self.width, self.needed);
  for (kt_line line = self.line; kt_line_next(&line) && line.text.start <= sheet->shape.first_row;)
    self.fences = line.fences;
  return self;
}

/* Between blanks a missing cell could be any, unless only notes are missing. Further cells are the
 * words of a note, if one starts after the chosen columns and none before. */
static bool has_right_length(const kt_rows *self, const kt_record *record) {
  const kt_shape *shape = &self->sheet->shape;
  if (record->count <= self->width)
    return record->count == self->width ||
           (record->count >= self->needed &&
            (shape->separator != KT_BLANKS ||
             (record->count >= KT_MIN(shape->numeric_end, self->width - 1) &&
              !kt_holds_numbers(&shape->column[record->count]))));
  if (record->cell[self->width].length > 0 && *record->cell[self->width].start == '#' &&
      kt_cell_kind_of(record->cell[self->width]) == KT_CELL_TEXT)
    return true;
  for (size_t i = self->needed; i <= self->width && !self->has_leading_text; i++)
    if (kt_cell_kind_of(record->cell[i]) == KT_CELL_TEXT)
      return true;
  return false;
}

static size_t chosen_numbers(const kt_rows *self, const kt_record *record) {
  size_t count = 0;
  for (int role = 0; role < KT_MOST_ROLES; role++)
    count +=
        self->choice->column[role] && kt_record_has_number(record, self->choice->column[role] - 1);
  return count;
}

static bool is_whole_row(const kt_rows *self, const kt_record *record) {
  return chosen_numbers(self, record) >= 2 && has_right_length(self, record);
}

/* A '#' starts a comment, unless the row then lacks cells. */
static void split(const kt_rows *self, kt_record *record, const char *start, bool one_line) {
  kt_syntax syntax = {self->sheet->shape.separator, .one_line = one_line};
  kt_record_split(record, start, syntax);
  bool will_do = has_right_length(self, record);
  if ((will_do && record->written >= self->width) ||
      !memchr(record->text.start, '#', record->text.length))
    return;
  syntax.keeps_hashes = true;
  kt_record_split(record, start, syntax);
  syntax.keeps_hashes = false;
  if (!is_whole_row(self, record) || (will_do && record->written != self->width))
    kt_record_split(record, start, syntax);
}

static bool is_chosen(const kt_rows *self, size_t column) {
  for (int role = 0; role < KT_MOST_ROLES; role++)
    if (self->choice->column[role] == column)
      return true;
  return false;
}

/* A name in the first column, such as a path, may start as a comment does. */
static bool is_marked_row(kt_rows *self) {
  const kt_line *line = &self->line;
  split(self, self->spare, line->body.start, true);
  bool hides_row = is_whole_row(self, self->spare);
  if (!is_chosen(self, 1) && !(hides_row && kt_is_filled(&self->sheet->shape, 0))) {
    split(self, self->record, line->text.start, false);
    bool is_prose =
        kt_is_blank(*line->body.start) || line->text.start < self->sheet->shape.first_row;
    if (has_right_length(self, self->record) &&
        chosen_numbers(self, self->record) >= (is_prose ? self->chosen : 1)) {
      if (line->mark == '#')
        kt_tally_line(&self->hashed, line->number);
      return true;
    }
  }
  if (hides_row && line->number > self->sheet->header.line)
    kt_tally_line(&self->skipped, line->number);
  return false;
}

/* A broken first row must not pass for a title. Under a header there are no titles, only units. */
static bool starts_rows(const kt_rows *self) {
  const kt_record *record = self->record;
  if (self->line.text.start >= self->sheet->shape.first_row)
    return true;
  if (self->line.number <= self->sheet->header.line || self->line.fences < self->fences)
    return false;
  kt_cell_kind first = kt_cell_kind_of(kt_record_cell(record, 0));
  return first >= KT_CELL_INVALID ||
         chosen_numbers(self, record) >= (self->sheet->header.line ? 1U : 2U);
}

static bool is_unmarked_row(kt_rows *self) {
  const kt_line *line = &self->line;
  const kt_header *header = &self->sheet->header;
  split(self, self->record, line->text.start, false);
  if (self->number ? line->fences % 2 >= self->fences % 2 : starts_rows(self))
    return !(header->line && kt_same_text(self->record->text, header->text));
  if (line->text.start != header->text.start && line->text.start != self->sheet->shape.labels &&
      has_right_length(self, self->record) && chosen_numbers(self, self->record) > 0)
    kt_tally_line(&self->skipped, line->number);
  return false;
}

/* Whether a chosen cell of one of its lines is a cell of the whole record too. */
static bool shares_cell(const kt_rows *self, const kt_record *line) {
  for (int role = 0; role < KT_MOST_ROLES; role++)
    for (size_t i = 0; self->choice->column[role] && i < self->record->count; i++)
      if (self->record->cell[i].start == kt_record_cell(line, self->choice->column[role] - 1).start)
        return true;
  return false;
}

/* A stray pair of quotes makes one cell of the rows between. */
static void look_into_quotes(kt_rows *self) {
  const kt_record *record = self->record;
  const char *end = record->text.start + record->text.length;
  size_t number = self->number;
  for (const char *at = record->text.start; (at = memchr(at, '\n', (size_t)(end - at)));) {
    split(self, self->spare, ++at, true);
    number++;
    if (is_whole_row(self, self->spare) && !shares_cell(self, self->spare))
      kt_tally_line(&self->quoted, number);
  }
}

kt_status kt_rows_next(kt_rows *self, bool *found) {
  do
    *found = kt_line_next(&self->line);
  while (*found && !(self->line.mark ? is_marked_row(self) : is_unmarked_row(self)));
  if (!*found)
    return KT_OK;
  const kt_record *record = self->record;
  self->number = self->line.number;
  kt_line_pass(&self->line, record);
  look_into_quotes(self);
  if (!has_right_length(self, record))
    return KT_FAIL_AT(self->sheet->path, self->number,
                      "the row \"%.*s\" is too %s: it has %zu values, and there are %zu columns",
                      KT_QUOTE(record->text), record->count < self->width ? "short" : "long",
                      record->count, self->width);
  return KT_OK;
}

static void note(kt_provenance *provenance, kt_line_tally lines, const char *what) {
  if (lines.count == 1)
    KT_NOTE(provenance, "line %zu: %s", lines.first, what);
  else if (lines.count > 1)
    KT_NOTE(provenance, "line %zu and %zu more: %s", lines.first, lines.count - 1, what);
}

void kt_rows_note(const kt_rows *self, kt_provenance *provenance) {
  note(provenance, self->skipped, "like a row, but skipped as a comment or title");
  note(provenance, self->quoted, "like a row, but within a quoted cell");
  note(provenance, self->hashed, "read as a row, despite the #");
}
