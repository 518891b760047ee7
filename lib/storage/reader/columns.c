/* The shape of the first rows gives the separator, the lines above give the names, and the schema
 * chooses the columns. Then one pass reads the rows. */
#include "storage/reader/columns.h"

#include "storage/reader/choice.h"
#include "storage/reader/rows.h"
#include "storage/reader/text.h"

#include <math.h>

enum { FIRST_CAPACITY = 1024 };

typedef struct {
  const kt_schema *schema;
  kt_sheet sheet;
  kt_choice choice;
  kt_record records[2];
  kt_rows rows;
  bool has_role[KT_MOST_ROLES];
  bool commas_group; /* Within quotes, a comma sets thousands apart. */
  char mark;         /* The first decimal mark. */
  size_t capacity;
  kt_line_tally repeats;
  kt_columns *out;
} reader;

static kt_status reserve_row(reader *self) {
  kt_columns *out = self->out;
  if (out->rows < self->capacity)
    return KT_OK;
  self->capacity = KT_MAX(2 * self->capacity, FIRST_CAPACITY);
  size_t *lines = kt_grow(out->lines, out->rows, self->capacity, sizeof *lines);
  if (!lines)
    return KT_ERROR_MEMORY;
  out->lines = lines;
  for (int role = 0; role < self->schema->roles; role++) {
    double *longer = kt_grow(out->values[role], out->rows, self->capacity, sizeof *longer);
    if (!longer)
      return KT_ERROR_MEMORY;
    out->values[role] = longer;
  }
  return KT_OK;
}

static kt_status read_cell(reader *self, int role, double values[KT_MOST_ROLES]) {
  const char *path = self->sheet.path;
  size_t column = self->choice.column[role], line = self->rows.number;
  kt_excerpt cell = kt_record_cell(self->rows.record, column - 1);
  kt_number number;
  bool is_number =
      (self->commas_group && kt_cell_thousands(cell, &number)) || kt_cell_number(cell, &number);
  if (!is_number || !isfinite(number.re) || !isfinite(number.im))
    return KT_FAIL_AT(path, line, "\"%.*s\" in column %zu is not a finite number", KT_QUOTE(cell),
                      column);
  if (number.mark && self->mark && number.mark != self->mark)
    return KT_FAIL_AT(path, line,
                      "\"%.*s\" has the decimal mark '%c', but earlier numbers have '%c'; use one",
                      KT_QUOTE(cell), number.mark, self->mark);
  self->mark = (char)(number.mark ? number.mark : self->mark);
  values[role] = number.re;
  self->has_role[role] = true;
  if (number.im == 0)
    return KT_OK;
  int other = self->schema->imaginary[role];
  if (!other || self->choice.column[other])
    return KT_FAIL_AT(path, line, "\"%.*s\" in column %zu is complex, and %s must be real here",
                      KT_QUOTE(cell), column, self->choice.name[role]);
  values[other] = number.im;
  self->has_role[other] = true;
  return KT_OK;
}

/* The first row whose key is not before `key`, in the order of the table. */
static size_t place_of(const kt_columns *table, double key) {
  const double *keys = table->values[0];
  double sign = table->rows > 1 && keys[1] < keys[0] ? -1 : 1;
  if (table->rows == 0 || sign * key > sign * keys[table->rows - 1] ||
      (table->rows == 1 && key != keys[0]))
    return table->rows;
  size_t low = 0;
  for (size_t high = table->rows - 1; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (sign * keys[middle] < sign * key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* A code that restarts from a checkpoint writes some rows again. */
static kt_status check_repeat(reader *self, size_t place, const double values[KT_MOST_ROLES]) {
  const kt_columns *out = self->out;
  const double *keys = out->values[0];
  if (keys[place] != values[0])
    return KT_FAIL_AT(self->sheet.path, self->rows.number,
                      "%s = %s after %s is repeated or out of order; it must keep %s",
                      out->key_name, KT_NUMBER(values[0]), KT_NUMBER(keys[out->rows - 1]),
                      keys[1] > keys[0] ? "increasing" : "decreasing");
  for (int role = 1; role < self->schema->roles; role++)
    if (out->values[role][place] != values[role])
      return KT_FAIL_AT(self->sheet.path, self->rows.number,
                        "%s = %s is repeated from line %zu, with %s = %s for %s", out->key_name,
                        KT_NUMBER(values[0]), out->lines[place], self->choice.name[role],
                        KT_NUMBER(values[role]), KT_NUMBER(out->values[role][place]));
  kt_tally_line(&self->repeats, self->rows.number);
  return KT_OK;
}

static kt_status read_row(reader *self) {
  kt_columns *out = self->out;
  double values[KT_MOST_ROLES] = {0};
  for (int role = 0; role < self->schema->roles; role++)
    if (self->choice.column[role])
      KT_TRY(read_cell(self, role, values));
  size_t place = place_of(out, values[0]);
  if (place < out->rows)
    return check_repeat(self, place, values);
  KT_TRY(reserve_row(self));
  for (int role = 0; role < self->schema->roles; role++)
    out->values[role][place] = values[role];
  out->lines[out->rows++] = self->rows.number;
  return KT_OK;
}

static void reverse(kt_columns *self) {
  for (size_t i = 0, j = self->rows - 1; i < j; i++, j--) {
    for (double **values = self->values; values < self->values + KT_MOST_ROLES; values++)
      if (*values) {
        double kept = (*values)[i];
        (*values)[i] = (*values)[j];
        (*values)[j] = kept;
      }
    size_t line = self->lines[i];
    self->lines[i] = self->lines[j];
    self->lines[j] = line;
  }
}

static void finish(reader *self) {
  kt_columns *out = self->out;
  for (int role = 0; role < KT_MOST_ROLES; role++)
    if (!self->has_role[role]) {
      kt_dealloc(out->values[role]);
      out->values[role] = NULL;
    }
  if (out->values[0][1] < out->values[0][0])
    reverse(out);
  out->provenance.rows = out->rows;
  if (self->repeats.count > 0)
    KT_NOTE(&out->provenance, "dropped %zu row%s that repeated earlier ones exactly, from line %zu",
            self->repeats.count, self->repeats.count > 1 ? "s" : "", self->repeats.first);
  kt_rows_note(&self->rows, &out->provenance);
}

static kt_status read_rows(reader *self) {
  const kt_shape *shape = &self->sheet.shape;
  kt_columns *out = self->out;
  out->key_name = self->choice.name[0];
  for (size_t i = 0; i < shape->numeric_end; i++)
    self->commas_group |= shape->separator == ',' && shape->column[i].has_points;
  self->rows = kt_rows_begin(&self->sheet, &self->choice, self->records);
  bool found;
  KT_TRY(kt_rows_next(&self->rows, &found));
  while (found) {
    KT_TRY(read_row(self));
    KT_TRY(kt_rows_next(&self->rows, &found));
  }
  if (out->rows < 2)
    return KT_FAIL(KT_ERROR_FORMAT, "%.200s has %zu rows of numbers, and needs at least 2",
                   self->sheet.path, out->rows);
  finish(self);
  return KT_OK;
}

static kt_status read_file(reader *self, const kt_request *request) {
  kt_sheet *sheet = &self->sheet;
  KT_TRY(kt_text_load(sheet->path, &sheet->text));
  KT_TRY(kt_shape_find(sheet->text, self->records, &sheet->shape));
  if (sheet->shape.rows == 0)
    return KT_FAIL(KT_ERROR_FORMAT, "%.200s has no rows of two or more numbers", sheet->path);
  KT_TRY(kt_header_find(sheet->text, &sheet->shape, kt_request_vocabulary(request), self->records,
                        &sheet->header));
  KT_TRY(kt_choose(request, sheet, &self->choice, &self->out->provenance));
  return read_rows(self);
}

kt_status kt_columns_read(const char *path, const char *chosen, const kt_schema *schema,
                          kt_columns *columns) {
  *columns = (kt_columns){0};
  kt_request request;
  KT_TRY(kt_request_read(chosen, schema, &request));
  reader *self;
  KT_TRY(KT_NEW(self, 1));
  self->schema = schema;
  self->sheet.path = path;
  self->out = columns;
  kt_status status = read_file(self, &request);
  kt_dealloc(self->sheet.text);
  kt_dealloc(self);
  return status;
}

void kt_columns_free(kt_columns *columns) {
  for (int role = 0; role < KT_MOST_ROLES; role++)
    kt_dealloc(columns->values[role]);
  kt_dealloc(columns->lines);
}
