/* One look at the lines above the numbers finds the header, and one pass reads the rows. */
#include "storage/reader/columns.h"

#include "storage/reader/cells.h"
#include "storage/reader/text.h"

#include <math.h>
#include <string.h>

enum { UNKNOWN = -2, LONGEST_HEADER = 1000, LONGEST_QUOTE = 40, FIRST_ROWS = 1024 };

#define QUOTE(excerpt) (int)KT_MIN((excerpt).length, LONGEST_QUOTE), (excerpt).start

typedef struct {
  size_t number;   /* From 1; 0 for no line. */
  kt_excerpt text; /* Without the mark of a comment, or a comment at its end. */
  bool is_comment;
  const char *rest;
} line;

typedef struct {
  line at;
  size_t count, known;
  int column[KT_MOST_CELLS];
  const char *names[KT_MOST_COLUMNS]; /* Of those that it has. */
  char stray[LONGEST_QUOTE + 1];      /* The first name that is unknown, or given twice. */
  bool repeats;
} header;

typedef struct {
  const char *path;
  const kt_schema *schema;
  header header;
  char separator, mark; /* Of the first row, and the first decimal mark. */
  size_t capacity;
  kt_columns *out;
} reader;

/* As in #N/A or #DIV/0!, which must not hide its row as a comment. */
static bool is_spreadsheet_error(const char *text) {
  size_t length = *text == '#' ? strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
  return length > 0 && (text[length + 1] == '!' || text[length + 1] == '?' ||
                        strncmp(text, "#N/A", 4) == 0 || strncmp(text, "#NV", 3) == 0);
}

/* Moves on to the next line that holds more than separators and rules. */
static bool next_line(line *self) {
  while (*self->rest) {
    const char *start = self->rest + strspn(self->rest, " \t"), *end = start + strcspn(start, "\n");
    const char *body = start + (*start == '"'),
               *after = is_spreadsheet_error(body) ? body : body + strspn(body, "#%!/");
    *self =
        (line){.number = self->number + 1, .is_comment = after > body, .rest = end + (*end != 0)};
    start = self->is_comment ? after : start;
    const char *stop = start + strcspn(start, "#\n");
    while (is_spreadsheet_error(stop))
      stop += 1 + strcspn(stop + 1, "#\n");
    self->text = (kt_excerpt){start, (size_t)(stop - start)};
    if (strspn(start, " \t,;|\"'-=+_") < self->text.length)
      return true;
  }
  return false;
}

static kt_cells cells_of(kt_excerpt text) { return kt_cells_split(text, kt_cells_separator(text)); }

static bool is_number(kt_excerpt cell) { return kt_cell_number(cell, &(double){0}, &(char){0}); }

/* How many cells at the start of a line are numbers. */
static size_t leading_numbers(const kt_cells *cells) {
  size_t count = 0;
  while (count < KT_MIN(cells->count, KT_MOST_CELLS) && is_number(cells->cell[count]))
    count++;
  return count;
}

/* Without a header, a broken first row must not pass for a title. */
static bool is_like_a_row(const kt_cells *cells, size_t numbers) {
  kt_excerpt first = cells->cell[0];
  bool lacks_key = first.length <= strlen("-inf") && cells->count > 1 &&
                   is_number(cells->cell[1]) && strspn(first.start, "+-nNaAiIfF*") >= first.length;
  return numbers > 0 || lacks_key || is_spreadsheet_error(first.start);
}

/* tolower() would follow the locale. */
static int lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static const kt_heading *heading_for(const kt_schema *schema, kt_excerpt cell) {
  for (const kt_heading *each = schema->headings; each->name; each++) {
    bool same = strlen(each->name) == cell.length;
    for (size_t i = 0; same && i < cell.length; i++)
      same = each->keeps_case ? each->name[i] == cell.start[i]
                              : lower(each->name[i]) == lower(cell.start[i]);
    if (same)
      return each;
  }
  return NULL;
}

/* A column with no name, such as the index that pandas writes, is ignored. */
static header as_header(const kt_schema *schema, line at) {
  char text[LONGEST_HEADER];
  size_t length = 0;
  bool in_remark = false;
  for (const char *c = at.text.start; c < at.text.start + at.text.length && length < sizeof text;
       c++) {
    in_remark |= schema->takes_remarks && (*c == '(' || *c == '[');
    if (!in_remark)
      text[length++] = *c;
    in_remark &= *c != ')' && *c != ']';
  }
  kt_cells cells = cells_of((kt_excerpt){text, length});
  header self = {.at = at, .count = cells.count};
  for (size_t i = 0; i < cells.count && cells.count <= KT_MOST_CELLS; i++) {
    const kt_heading *heading = heading_for(schema, cells.cell[i]);
    int column = heading ? heading->column : cells.cell[i].length ? UNKNOWN : KT_COLUMN_IGNORED;
    bool repeats = column >= 0 && self.names[column];
    if ((column == UNKNOWN || repeats) && !self.stray[0]) {
      kt_format(self.stray, sizeof self.stray, "%.*s", QUOTE(cells.cell[i]));
      self.repeats = repeats;
    }
    if (column >= 0)
      self.names[column] = heading->name;
    self.column[i] = repeats ? UNKNOWN : column;
    self.known += column >= 0;
  }
  return self;
}

/* A title may mention the names too, so the line that is most like a header is taken for it. */
typedef enum { UNLIKE, PARTIAL, WITH_OTHERS, EXACT } header_likeness;

static header_likeness likeness(const header *self) {
  if (self->names[0] && self->names[1])
    return self->stray[0] ? WITH_OTHERS : EXACT;
  return self->known > 0 ? PARTIAL : UNLIKE;
}

static kt_status refuse_header(const reader *self) {
  const header *own = &self->header;
  if (own->repeats)
    return KT_FAIL_AT(self->path, own->at.number, "the header names the column \"%s\" twice",
                      own->stray);
  if (own->stray[0])
    return KT_FAIL_AT(self->path, own->at.number,
                      "the header has the unknown column \"%s\"; the columns are %s", own->stray,
                      self->schema->expected);
  return KT_FAIL_AT(self->path, own->at.number, "the header lacks a column; the columns are %s",
                    self->schema->expected);
}

/* Finds the header, or makes one up, and leaves `at` on the line before the rows. */
static kt_status find_header(reader *self, line *at) {
  line first_row = {0}, before_rows = *at;
  size_t width = 0;
  for (line each = *at, previous = each; width < 2 && next_line(&each); previous = each) {
    kt_cells cells = cells_of(each.text);
    size_t numbers = each.is_comment ? 0 : leading_numbers(&cells);
    width = numbers == KT_MIN(cells.count, KT_MOST_CELLS) ? cells.count : 0;
    if (!each.is_comment && !first_row.number && is_like_a_row(&cells, numbers)) {
      first_row = each;
      before_rows = previous;
    }
    header candidate = as_header(self->schema, each);
    if (likeness(&candidate) != UNLIKE && likeness(&candidate) >= likeness(&self->header))
      self->header = candidate;
  }
  header *own = &self->header;
  *at = own->at;
  bool fits = own->count == width || !own->at.is_comment;
  if (likeness(own) == EXACT || (likeness(own) == WITH_OTHERS && fits && !own->repeats))
    return KT_OK;
  if (likeness(own) == WITH_OTHERS ? fits || !self->schema->unnamed
                                   : likeness(own) == PARTIAL && own->count == width)
    return refuse_header(self);
  if (!first_row.number)
    return KT_FAIL(KT_ERROR_FORMAT, "%.200s has no rows of numbers; the columns are %s", self->path,
                   self->schema->expected);
  *at = before_rows;
  *own = (header){.count = width > 1 ? width : cells_of(first_row.text).count,
                  .names = {self->schema->headings[0].name}};
  own->count = KT_MAX(own->count, 2);
  if (own->count > self->schema->unnamed)
    return KT_FAIL_AT(self->path, first_row.number,
                      "no header above names these %zu columns; they may be %s", own->count,
                      self->schema->expected);
  for (size_t i = 0; i < own->count; i++)
    own->column[i] = (int)i;
  return KT_OK;
}

static kt_status make_room(reader *self) {
  kt_columns *out = self->out;
  if (out->rows < self->capacity)
    return KT_OK;
  self->capacity = KT_MAX(2 * self->capacity, FIRST_ROWS);
  for (size_t i = 0; i < self->header.count; i++) {
    int column = self->header.column[i];
    if (column < 0)
      continue;
    double *longer = kt_grow(out->values[column], out->rows, self->capacity, sizeof *longer);
    if (!longer)
      return KT_ERROR_MEMORY;
    out->values[column] = longer;
  }
  return KT_OK;
}

static kt_status read_cell(reader *self, size_t number, size_t index, kt_excerpt cell) {
  double *value = &self->out->values[self->header.column[index]][self->out->rows];
  char mark;
  if (!kt_cell_number(cell, value, &mark) || !isfinite(*value))
    return KT_FAIL_AT(self->path, number, "\"%.*s\" in column %zu is not a finite number",
                      QUOTE(cell), index + 1);
  if (mark && self->mark && mark != self->mark)
    return KT_FAIL_AT(
        self->path, number,
        "\"%.*s\" has the decimal mark '%c', but earlier numbers have '%c'; use one, and "
        "none for thousands",
        QUOTE(cell), mark, self->mark);
  self->mark = mark ? mark : self->mark;
  return KT_OK;
}

static kt_status check_order(const reader *self, size_t number) {
  const double *key = self->out->values[0];
  const char *name = self->out->key_name;
  size_t row = self->out->rows;
  if (row > 0 && key[row] == key[row - 1])
    return KT_FAIL_AT(self->path, number, "%s = %s is repeated from line %zu", name,
                      KT_NUMBER(key[row]), self->out->last_line);
  if (row > 1 && (key[row] > key[row - 1]) != (key[1] > key[0]))
    return KT_FAIL_AT(self->path, number,
                      "%s = %s after %s is repeated or out of order; it must keep %s", name,
                      KT_NUMBER(key[row]), KT_NUMBER(key[row - 1]),
                      key[1] > key[0] ? "increasing" : "decreasing");
  return KT_OK;
}

static kt_status read_row(reader *self, line at) {
  kt_columns *out = self->out;
  if (out->rows == 0) {
    self->separator = kt_cells_separator(at.text);
    out->first_line = at.number;
  }
  kt_cells cells = kt_cells_split(at.text, self->separator);
  size_t expected = self->header.count, needed = expected;
  while (self->header.column[needed - 1] < 0)
    needed--;
  /* Between blanks, a missing cell could be any. */
  if (cells.count < (self->separator == ' ' ? expected : needed) || cells.count > expected)
    return KT_FAIL_AT(self->path, at.number,
                      "the row \"%.*s\" is too %s: it has %zu values, and there are %zu columns",
                      QUOTE(at.text), cells.count < expected ? "short" : "long", cells.count,
                      expected);
  /* A column of remarks is harmless, but one of numbers may have a misspelt name. */
  for (size_t i = 0; i < cells.count; i++)
    if (self->header.column[i] == UNKNOWN && is_number(cells.cell[i]))
      return refuse_header(self);
  KT_TRY(make_room(self));
  for (size_t i = 0; i < needed; i++)
    if (self->header.column[i] >= 0)
      KT_TRY(read_cell(self, at.number, i, cells.cell[i]));
  KT_TRY(check_order(self, at.number));
  out->rows++;
  out->last_line = at.number;
  return KT_OK;
}

static void reverse(kt_columns *self) {
  for (int c = 0; c < KT_MOST_COLUMNS; c++)
    for (size_t i = 0, j = self->rows - 1; self->values[c] && i < j; i++, j--) {
      double kept = self->values[c][i];
      self->values[c][i] = self->values[c][j];
      self->values[c][j] = kept;
    }
  size_t first = self->first_line;
  self->first_line = self->last_line;
  self->last_line = first;
}

static kt_status parse(reader *self, const char *text) {
  kt_columns *out = self->out;
  line at = {.rest = text};
  KT_TRY(find_header(self, &at));
  out->key_name = self->header.names[0];
  while (next_line(&at))
    if (!at.is_comment)
      KT_TRY(read_row(self, at));
  if (out->rows < 2)
    return KT_FAIL(KT_ERROR_FORMAT, "%.200s has %zu rows of numbers, and needs at least 2",
                   self->path, out->rows);
  if (out->values[0][1] < out->values[0][0])
    reverse(out);
  return KT_OK;
}

kt_status kt_columns_read(const char *path, const kt_schema *schema, kt_columns *columns) {
  *columns = (kt_columns){0};
  char *text;
  kt_status status = kt_text_load(path, &text);
  KT_THEN(status, parse(&(reader){.path = path, .schema = schema, .out = columns}, text));
  kt_dealloc(text);
  return status;
}

void kt_columns_free(kt_columns *columns) {
  for (int c = 0; c < KT_MOST_COLUMNS; c++)
    kt_dealloc(columns->values[c]);
}
