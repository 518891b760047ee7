#include "table/result.h"

#include "support/environment.h"

#include <float.h>
#include <math.h>
#include <string.h>

kt_status kt_result_create(const char *const *names, size_t capacity, bool with_text,
                           kt_result **result) {
  KT_TRY(KT_NEW(*result, 1));
  kt_result *self = *result;
  for (; names[self->columns]; self->columns++)
    self->names[self->columns] = names[self->columns];
  KT_TRY(KT_NEW(self->values, kt_product(capacity, self->columns)));
  if (!with_text)
    return KT_OK;
  KT_TRY(KT_NEW(self->texts, capacity * self->columns));
  return KT_NEW(self->messages, capacity);
}

void kt_result_inherit(kt_result *result, const kt_result *from) {
  const kt_result *whole = kt_result_whole(from);
  result->measurement = whole->measurement;
  memcpy(result->warning, whole->warning, sizeof result->warning);
  result->setting_count = whole->setting_count;
  memcpy(result->settings, whole->settings, sizeof result->settings);
}

kt_status kt_result_create_like(const kt_result *like, const char *column, size_t capacity,
                                kt_result **result) {
  const char *names[KT_MOST_COLUMNS + 1] = {0};
  memcpy(names, like->names, like->columns * sizeof *names);
  names[like->columns] = column;
  KT_TRY(kt_result_create(names, capacity, like->texts != NULL, result));
  kt_result *self = *result;
  self->wide_column = like->wide_column;
  self->digits = like->digits;
  kt_result_inherit(self, like);
  return like->wide ? KT_NEW(self->wide, capacity) : KT_OK;
}

void kt_result_copy_row(kt_result *result, const kt_result *from, size_t row, double last) {
  kt_result_add_keyed_row(result, from->values + row * from->columns, from->columns, &last);
  if (from->wide)
    kt_result_widen_row(result, from->wide[row][0], from->wide[row][1]);
  if (!from->texts)
    return;
  char *message = memcpy(result->messages[result->rows - 1], from->messages[row], KT_MESSAGE_SIZE);
  for (size_t column = 0; column < from->columns; column++) {
    const char *text = from->texts[row * from->columns + column];
    kt_result_label(result, column, text == from->messages[row] ? message : text);
  }
}

kt_status kt_result_add_part(kt_result *result, const char *name, const char *const *names,
                             size_t capacity, bool with_text, kt_result **part) {
  size_t slot = 0;
  while (result->parts[slot].name)
    slot++;
  result->parts[slot].name = name;
  kt_status status = kt_result_create(names, capacity, with_text, &result->parts[slot].table);
  *part = result->parts[slot].table;
  if (*part)
    (*part)->whole = result;
  return status;
}

kt_status kt_result_reserve(kt_result *result, size_t more, size_t *capacity) {
  if (result->rows + more <= *capacity)
    return KT_OK;
  size_t wanted = 2 * result->rows + more;
  double *values = kt_grow(result->values, result->rows * result->columns, wanted * result->columns,
                           sizeof *values);
  if (!values)
    return KT_ERROR_MEMORY;
  result->values = values;
  *capacity = wanted;
  return KT_OK;
}

void kt_result_add_keyed_row(kt_result *result, const double *keys, size_t key_count,
                             const double *values) {
  double *row = result->values + result->rows++ * result->columns;
  for (size_t i = 0; i < result->columns; i++)
    row[i] = i < key_count ? keys[i] : values[i - key_count];
}

void kt_result_add_row(kt_result *result, const double *values) {
  kt_result_add_keyed_row(result, NULL, 0, values);
}

void kt_result_widen_row(kt_result *result, big first, big second) {
  if (!result->wide)
    return;
  result->wide[result->rows - 1][0] = first;
  result->wide[result->rows - 1][1] = second;
}

void kt_result_widen_row_by_limbs(kt_result *result, const double first[KT_LIMBS],
                                  const double second[KT_LIMBS]) {
  if (result->wide)
    kt_result_widen_row(result, kt_big_from_limbs(first, KT_LIMBS),
                        kt_big_from_limbs(second, KT_LIMBS));
}

void kt_result_label(kt_result *result, size_t column, const char *text) {
  result->texts[(result->rows - 1) * result->columns + column] = text;
}

size_t kt_result_column_index(const kt_result *result, const char *name) {
  size_t index = 0;
  while (index < result->columns && strcmp(result->names[index], name) != 0)
    index++;
  return index;
}

kt_status kt_result_make_wide(kt_result *result, const char *column, size_t capacity) {
  result->wide_column = kt_result_column_index(result, column);
  return KT_NEW(result->wide, capacity);
}

void kt_result_judge_row(kt_result *result, kt_verdict verdict, const char *message) {
  size_t row = result->rows - 1, status = kt_result_column_index(result, "status");
  result->values[row * result->columns + status] = verdict;
  kt_result_label(result, status, kt_verdict_name(verdict));
  kt_format(result->messages[row], KT_MESSAGE_SIZE, "%s", message);
  kt_result_label(result, kt_result_column_index(result, "message"), result->messages[row]);
}

void kt_result_add_tail(kt_result *result, const double *keys, size_t key_count,
                        const kt_tail *tail) {
  const double measured[] = {tail->exponent,
                             tail->uncertainty,
                             NAN,
                             cabs(tail->amplitude),
                             tail->settling_time,
                             NAN,
                             creal(tail->amplitude) + 0.0,
                             cimag(tail->amplitude) + 0.0,
                             tail->amplitude_uncertainty,
                             tail->exponent_im};
  kt_result_add_keyed_row(result, keys, key_count, measured);
  kt_result_judge_row(result, tail->verdict, tail->message);
}

void kt_result_stamp(kt_result *result, const char *measurement, kt_status status) {
  result->measurement = measurement;
  if (status == KT_ERROR_ACCURACY)
    kt_format(result->warning, sizeof result->warning, "%s", kt_error_message());
}

void kt_result_add_text(kt_result *result, const char *name, const char *value) {
  result->settings[result->setting_count].name = name;
  kt_format(result->settings[result->setting_count++].value, KT_MESSAGE_SIZE, "%s", value);
}

void kt_result_add_number(kt_result *result, const char *name, double value) {
  kt_result_add_text(result, name, KT_NUMBER(value));
}

void kt_result_add_provenance(kt_result *result, const kt_provenance *table, bool of_check) {
  if (table->rows == 0)
    return;
  kt_result_add_text(result, of_check ? "check_columns" : "columns", table->columns);
  kt_result_add_number(result, of_check ? "check_rows" : "rows", (double)table->rows);
  if (table->notice[0])
    kt_result_add_text(result, of_check ? "check_notice" : "notice", table->notice);
}

static void free_table(kt_result *table) {
  if (!table)
    return;
  kt_dealloc(table->values);
  kt_dealloc(table->texts);
  kt_dealloc(table->messages);
  kt_dealloc(table->wide);
  kt_dealloc(table);
}

void kt_result_free(kt_result *result) {
  for (int i = 0; result && i < KT_MOST_PARTS; i++)
    free_table(result->parts[i].table);
  free_table(result);
}

size_t kt_result_rows(const kt_result *result) { return result ? result->rows : 0; }

const char *kt_result_column_name(const kt_result *result, int index) {
  return result && index >= 0 && (size_t)index < result->columns ? result->names[index] : NULL;
}

static kt_status find_column(const kt_result *result, const char *column, size_t *index) {
  KT_NOT_NULL(result);
  KT_NOT_NULL(column);
  char known[KT_MESSAGE_SIZE] = "";
  *index = kt_result_column_index(result, column);
  if (*index < result->columns)
    return KT_OK;
  for (size_t i = 0; i < result->columns; i++)
    kt_append(known, sizeof known, "%s%s", i ? ", " : "", result->names[i]);
  return KT_FAIL_OF("column", KT_ERROR_ARGUMENT, "there is no column \"%.64s\"; the columns are %s",
                    column, known);
}

static kt_status find_cell(const kt_result *result, size_t row, const char *column, size_t *cell) {
  KT_TRY(find_column(result, column, cell));
  KT_REQUIRE_OF("row", row < result->rows, "row = %zu must be below the number of rows, %zu", row,
                result->rows);
  *cell += row * result->columns;
  return KT_OK;
}

double kt_result_value(const kt_result *result, size_t row, const char *column) {
  size_t cell;
  return find_cell(result, row, column, &cell) == KT_OK ? result->values[cell] : NAN;
}

const char *kt_result_text(const kt_result *result, size_t row, const char *column) {
  size_t cell;
  return find_cell(result, row, column, &cell) == KT_OK && result->texts ? result->texts[cell]
                                                                         : NULL;
}

kt_status kt_result_column(const kt_result *result, const char *column, double *values,
                           size_t count) {
  size_t index;
  KT_TRY(find_column(result, column, &index));
  KT_NOT_NULL(values);
  KT_TRY(kt_check_count(count, result->rows));
  for (size_t row = 0; row < count; row++)
    values[row] = result->values[row * result->columns + index];
  return KT_OK;
}

kt_status kt_result_format(const kt_result *result, size_t row, const char *column, char *text,
                           size_t size) {
  KT_ENTER();
  size_t cell;
  KT_TRY(find_cell(result, row, column, &cell));
  KT_NOT_NULL(text);
  size_t which = cell % result->columns - result->wide_column;
  if (result->wide && which < 2 && isfinite(result->values[cell]) &&
      !big_is_zero(result->wide[row][which]))
    return kt_big_to_decimal(result->wide[row][which],
                             result->digits ? result->digits : DBL_DECIMAL_DIG, text, size);
  kt_digits number =
      kt_shortest(result->values[cell] + 0.0); /* Adding zero drops the sign of zero. */
  const char *source = result->texts && result->texts[cell] ? result->texts[cell] : number.text;
  KT_REQUIRE_OF("size", size > strlen(source), "size = %zu must be at least %zu", size,
                strlen(source) + 1);
  memcpy(text, source, strlen(source) + 1);
  return KT_OK;
}

const char *kt_result_setting_name(const kt_result *result, int index) {
  const kt_result *whole = result ? kt_result_whole(result) : NULL;
  return whole && index >= 0 && (size_t)index < whole->setting_count ? whole->settings[index].name
                                                                     : NULL;
}

const char *kt_result_setting(const kt_result *result, const char *name) {
  const kt_result *whole = result ? kt_result_whole(result) : NULL;
  for (size_t i = 0; whole && name && i < whole->setting_count; i++)
    if (strcmp(whole->settings[i].name, name) == 0)
      return whole->settings[i].value;
  return NULL;
}

double kt_result_setting_value(const kt_result *result, const char *name) {
  KT_ENTER();
  const char *text = kt_result_setting(result, name);
  return text ? kt_number_in(text) : NAN;
}

kt_status kt_result_hole(const kt_result *result, kt_background **hole) {
  return kt_background_create(kt_result_setting_value(result, "mass"),
                              kt_result_setting_value(result, "spin"), hole);
}

const char *kt_result_warning(const kt_result *result) {
  return result ? kt_result_whole(result)->warning : NULL;
}

const kt_result *kt_result_part(const kt_result *result, const char *name) {
  for (int i = 0; result && name && i < KT_MOST_PARTS; i++)
    if (result->parts[i].name && strcmp(result->parts[i].name, name) == 0)
      return result->parts[i].table;
  return NULL;
}
