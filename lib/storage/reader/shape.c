/* Each separator is tried, and the one that finds the most digits in rows of one width is taken. So
 * what stands in notes, names and titles has no say. */
#include "storage/reader/shape.h"

#include <math.h>
#include <string.h>

/* Enough to show what a column holds. */
enum { TELLING_ROWS = 2048 };

/* Steps that differ by less than this part of themselves are equal, but rounded. */
static const double EVEN = 0.01;

/* A tie goes to the earlier: "1, 2" has no decimal comma, and a tab may stand by an empty cell. */
static const char SEPARATORS[] = {',', ';', '\t', '|', KT_BLANKS};

typedef struct {
  const char *text;
  kt_record *record;
  bool takes_marked;                /* Lines that start as comments do may be rows. */
  bool has_names;                   /* The first column is not one of numbers. */
  const char *end;                  /* Of the telling rows, once a separator has found them. */
  size_t digits[KT_MOST_CELLS + 1]; /* In the rows of each width. */
} search;

static size_t digits_in(kt_excerpt cell) {
  size_t count = 0;
  for (size_t i = 0; i < cell.length; i++)
    count += kt_is_digit(cell.start[i]);
  return count;
}

/* Where no column of names is known, or blanks separate, "# 1 2" is a row that is commented out. */
static bool is_comment(const search *self, char separator, const kt_line *line) {
  if (self->has_names && separator != KT_BLANKS)
    return false;
  kt_record_split(self->record, line->body.start, (kt_syntax){separator, .one_line = true});
  return !(self->has_names || self->takes_marked) || kt_is_blank(*line->body.start) ||
         kt_record_has_number(self->record, 0);
}

/* Moves on to the next record with at least two numbers, and counts their digits. */
static size_t next_row(const search *self, char separator, kt_line *line) {
  kt_record *record = self->record;
  while (kt_line_next(line) && (!self->end || line->text.start < self->end)) {
    if (line->mark && is_comment(self, separator, line))
      continue;
    kt_record_split(record, line->text.start, (kt_syntax){.separator = separator});
    size_t numbers = 0, length = 0;
    for (size_t i = 0; i < record->count; i++)
      if (kt_record_has_number(record, i)) {
        numbers++;
        length += digits_in(record->cell[i]);
      }
    if (numbers >= 2 || !line->mark)
      kt_line_pass(line, record);
    if (numbers >= 2)
      return length;
  }
  return 0;
}

typedef struct {
  char separator;
  size_t rows, width, digits;
} trial;

static trial try_separator(search *self, char separator) {
  trial found = {.separator = separator};
  memset(self->digits, 0, sizeof self->digits);
  kt_line line = kt_line_before(self->text);
  for (size_t length; found.rows < TELLING_ROWS && (length = next_row(self, separator, &line));) {
    size_t width = self->record->written;
    found.rows++;
    self->digits[width] += length;
    if (self->digits[width] > found.digits) {
      found.digits = self->digits[width];
      found.width = width;
    }
  }
  if (found.rows == TELLING_ROWS && !self->end)
    self->end = line.text.start + line.text.length;
  return found;
}

static trial best_separator(search *self) {
  trial best = {0};
  for (size_t i = 0; i < sizeof SEPARATORS; i++) {
    if (SEPARATORS[i] != KT_BLANKS && !strchr(self->text, SEPARATORS[i]))
      continue;
    trial each = try_separator(self, SEPARATORS[i]);
    best = each.digits > best.digits ? each : best;
  }
  return best;
}

static void tally(kt_column_shape *column, kt_excerpt cell) {
  kt_number number;
  if (!kt_cell_number(cell, &number)) {
    kt_cell_kind kind = kt_cell_kind_of(cell);
    column->texts += kind == KT_CELL_TEXT;
    column->invalid += kind == KT_CELL_INVALID;
    return;
  }
  double step = number.re - column->last;
  if (column->numbers == 0)
    column->first = number.re;
  if (column->numbers == 1)
    column->step = step;
  if (column->numbers > 0) {
    column->varies |= step != 0;
    column->falls |= step < 0;
    column->uneven |= !(fabs(step - column->step) <= EVEN * fabs(column->step));
  }
  column->has_fractions |= number.re != floor(number.re);
  column->has_points |= number.mark == '.';
  column->last = number.re;
  column->numbers++;
}

static void tally_rows(const search *self, const char *start, kt_shape *shape) {
  const kt_record *record = self->record;
  memset(shape->column, 0, sizeof shape->column);
  shape->rows = shape->widest = shape->numeric_end = 0;
  for (kt_line line = kt_line_before(start);
       shape->rows < TELLING_ROWS && next_row(self, shape->separator, &line); shape->rows++) {
    shape->widest = KT_MAX(shape->widest, record->written);
    for (size_t i = 0; i < record->count; i++)
      tally(&shape->column[i], record->cell[i]);
  }
  for (size_t i = 0; i < shape->width; i++)
    shape->numeric_end = kt_holds_numbers(&shape->column[i]) ? i + 1 : shape->numeric_end;
}

/* Whether it has all the columns of numbers, with numbers in two of them and text in none. */
static bool matches(const kt_shape *shape, const kt_record *record) {
  size_t numbers = 0;
  for (size_t i = 0; i < shape->numeric_end; i++) {
    if (!kt_is_filled(shape, i))
      continue;
    kt_cell_kind kind = kt_cell_kind_of(kt_record_cell(record, i));
    if (kind == KT_CELL_TEXT)
      return false;
    numbers += kind == KT_CELL_NUMBER;
  }
  return numbers >= 2 && record->written >= shape->numeric_end;
}

static bool next_whole_row(const search *self, const kt_shape *shape, kt_line *line) {
  while (next_row(self, shape->separator, line))
    if (matches(shape, self->record))
      return true;
  return false;
}

/* The labels follow an empty cell if there is an index. With none, 0,1 is taken for a row, unless
 * the next row is not later. */
static bool is_default_labels(const search *self, char separator, kt_line line) {
  const kt_record *record = self->record;
  size_t first = record->cell[0].length == 0;
  for (size_t i = first; i < record->count; i++) {
    char label[32];
    kt_format(label, sizeof label, "%zu", i - first);
    if (!kt_same_text(record->cell[i], (kt_excerpt){label, strlen(label)}))
      return false;
  }
  bool is_long = record->count > 2;
  kt_number next;
  return next_row(self, separator, &line) && kt_cell_number(record->cell[0], &next) &&
         (first || next.re <= 0 || (is_long && separator != KT_BLANKS));
}

/* Titles may hold numbers too, so the columns are tallied again without them. */
static void describe(search *self, trial chosen, kt_shape *shape) {
  shape->separator = chosen.separator;
  shape->width = chosen.width;
  shape->labels = NULL;
  tally_rows(self, self->text, shape);
  self->has_names = !kt_is_filled(shape, 0);
  kt_line line = kt_line_before(self->text);
  bool found = next_whole_row(self, shape, &line);
  if (found && is_default_labels(self, shape->separator, line)) {
    shape->labels = line.text.start;
    found = next_whole_row(self, shape, &line);
  }
  shape->first_row = line.text.start;
  if (found)
    tally_rows(self, shape->first_row, shape);
  else
    shape->rows = 0;
}

/* Tabs may also just line the columns up. Then no line above has as many. */
static bool has_spare_tabs(const search *self, const kt_shape *shape) {
  bool any_empty = false;
  for (size_t i = 0; i < shape->numeric_end; i++)
    any_empty |= kt_is_empty(&shape->column[i]);
  for (kt_line line = kt_line_before(self->text);
       any_empty && kt_line_next(&line) && line.text.start < shape->first_row;) {
    kt_record_split(self->record, line.body.start, (kt_syntax){'\t', .one_line = true});
    any_empty = self->record->written != shape->width;
  }
  return any_empty;
}

/* As Markdown has it, with a header that is framed too. */
static bool is_framed(const char *text, const kt_shape *shape) {
  bool framed = kt_is_empty(&shape->column[0]) && kt_is_empty(&shape->column[shape->width - 1]);
  for (kt_line line = kt_line_before(text);
       framed && kt_line_next(&line) && line.text.start < shape->first_row;)
    framed = !memchr(line.body.start, '|', line.body.length) ||
             line.body.start[kt_leading(line.body, " \t")] == '|';
  return framed;
}

kt_status kt_shape_find(const char *text, kt_record *record, kt_shape *shape) {
  search *self;
  KT_TRY(KT_NEW(self, 1));
  self->text = text;
  self->record = record;
  trial best = best_separator(self);
  if (best.rows < 2) {
    self->takes_marked = true;
    best = best_separator(self);
  }
  shape->rows = 0;
  if (best.rows > 0)
    describe(self, best, shape);
  if (best.separator == '\t' && has_spare_tabs(self, shape)) {
    trial blanks = try_separator(self, KT_BLANKS);
    if (blanks.digits >= best.digits)
      describe(self, blanks, shape);
  }
  if (best.separator == '|' && is_framed(text, shape))
    describe(self, try_separator(self, KT_FRAMING_BARS), shape);
  kt_dealloc(self);
  return KT_OK;
}
