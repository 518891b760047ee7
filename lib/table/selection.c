/* Finding the rows of one mode and place. */
#include "support/environment.h"
#include "table/result.h"

#include <math.h>
#include <string.h>

enum { L, M, RADIUS, KEYS };
static const char *const COLUMNS[KEYS] = {"l", "m", "R"}, *const PARAMETERS[KEYS] = {"l", "m",
                                                                                     "place"};

/* A message lists so many of the values that there are. */
enum { MOST_LISTED = 12 };

typedef struct {
  const kt_result *table;
  size_t column[KEYS];
  bool fixed[KEYS];
  double value[KEYS]; /* An m of NaN is that of a total. */
} selection;

static bool has_column(const selection *self, int key) {
  return self->column[key] < self->table->columns;
}

static double key_of(const selection *self, size_t row, int key) {
  return self->table->values[row * self->table->columns + self->column[key]];
}

static bool same(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

/* The first from `row` on that matches, or else the number of rows. */
static size_t next_row(const selection *self, size_t row) {
  for (; row < self->table->rows; row++) {
    int key = 0;
    while (key < KEYS && (!self->fixed[key] || same(key_of(self, row, key), self->value[key])))
      key++;
    if (key == KEYS)
      break;
  }
  return row;
}

#define FOR_EACH_ROW(row, self)                                                                    \
  for (size_t row = next_row(self, 0); (row) < (self)->table->rows;                                \
       (row) = next_row(self, (row) + 1))

/* Those that the matching rows have. */
static void list_values(const selection *self, int key) {
  double seen[MOST_LISTED];
  size_t count = 0;
  FOR_EACH_ROW (row, self) {
    size_t i = 0;
    while (i < count && !same(seen[i], key_of(self, row, key)))
      i++;
    if (i == MOST_LISTED) {
      kt_extend_message(" and more");
      break;
    }
    if (i == count) {
      seen[count++] = key_of(self, row, key);
      kt_extend_message("%s%s", i ? ", " : " ", isnan(seen[i]) ? "all" : KT_NUMBER(seen[i]));
    }
  }
}

static kt_status fix(selection *self, int key, double value) {
  selection narrower = *self;
  narrower.fixed[key] = true;
  narrower.value[key] = value;
  if (next_row(&narrower, 0) < self->table->rows) {
    *self = narrower;
    return KT_OK;
  }
  kt_set_message("no row has %s = %s; there are", COLUMNS[key], KT_NUMBER(value));
  list_values(self, key);
  return kt_blame(PARAMETERS[key], KT_ERROR_ARGUMENT);
}

static kt_status fix_place(selection *self, const char *place) {
  kt_background *hole = NULL;
  double R = NAN;
  KT_REQUIRE_OF("place", has_column(self, RADIUS),
                "place = \"%.64s\" must be NULL, since this table has no column R", place);
  kt_status status = kt_result_hole(self->table, &hole);
  KT_THEN(status, kt_background_place(hole, place, &R));
  kt_background_free(hole);
  KT_TRY(status);
  return fix(self, RADIUS, R);
}

/* A table of one m has that among its settings. */
static kt_status fix_number(selection *self, int key, int value) {
  if (has_column(self, key))
    return fix(self, key, value);
  const char *setting = kt_result_setting(self->table, COLUMNS[key]);
  KT_REQUIRE_OF(PARAMETERS[key], kt_result_setting_value(self->table, COLUMNS[key]) == value,
                "%s = %d must be %s%sKT_ANY, since this table has no column %s", COLUMNS[key],
                value, setting ? setting : "", setting ? " or " : "", COLUMNS[key]);
  return KT_OK;
}

static kt_status open_selection(const kt_result *table, int l, int m, const char *place,
                                selection *self) {
  *self = (selection){.table = table};
  for (int key = 0; key < KEYS; key++)
    self->column[key] = kt_result_column_index(table, COLUMNS[key]);
  KT_REQUIRE_OF("result", table->rows > 0, "this table has no rows");
  KT_TRY(l == KT_ANY ? KT_OK : fix_number(self, L, l));
  KT_TRY(m == KT_ANY ? KT_OK : fix_number(self, M, m));
  return place ? fix_place(self, place) : KT_OK;
}

/* Refuses to choose for the caller, except that a total stands for every m. */
static kt_status narrow_to_one(selection *self) {
  selection totals = *self;
  totals.fixed[M] = true;
  totals.value[M] = NAN;
  if (has_column(self, M) && !self->fixed[M] && next_row(&totals, 0) < self->table->rows)
    *self = totals;
  size_t first = next_row(self, 0);
  FOR_EACH_ROW (row, self) {
    for (int key = 0; key < KEYS; key++)
      if (has_column(self, key) && !same(key_of(self, row, key), key_of(self, first, key))) {
        kt_set_message("%s is left open, but the rows differ in it; choose among", PARAMETERS[key]);
        list_values(self, key);
        return kt_blame(PARAMETERS[key], KT_ERROR_ARGUMENT);
      }
  }
  return KT_OK;
}

static size_t count_rows(const selection *self) {
  size_t count = 0;
  FOR_EACH_ROW (row, self) {
    count++;
  }
  return count;
}

kt_status kt_result_row(const kt_result *result, int l, int m, const char *place, size_t *row) {
  KT_ENTER();
  KT_NOT_NULL(result);
  KT_NOT_NULL(row);
  selection self;
  KT_TRY(open_selection(result, l, m, place, &self));
  KT_TRY(narrow_to_one(&self));
  *row = next_row(&self, 0);
  return KT_OK;
}

kt_status kt_result_select(const kt_result *result, int l, int m, const char *place,
                           kt_result **rows) {
  KT_ENTER();
  KT_OUTPUT(rows);
  KT_NOT_NULL(result);
  selection self;
  kt_result *table = NULL;
  KT_TRY(open_selection(result, l, m, place, &self));
  kt_status status = kt_result_create_like(result, NULL, count_rows(&self), &table);
  if (status != KT_OK) {
    kt_result_free(table);
    return status;
  }
  FOR_EACH_ROW (row, &self) {
    kt_result_copy_row(table, result, row, 0);
  }
  *rows = table;
  return KT_OK;
}

kt_status kt_result_signal(const kt_result *result, int l, int m, const char *place,
                           kt_signal **signal) {
  KT_ENTER();
  KT_OUTPUT(signal);
  KT_NOT_NULL(result);
  const kt_result *history = kt_result_part(result, "history"), *table = history ? history : result;
  KT_REQUIRE_OF("result",
                strcmp(table->names[0], "T") == 0 &&
                    kt_result_column_index(table, "re") < table->columns &&
                    kt_result_column_index(table, "constant") == table->columns,
                "this table has no time series; those of waveforms, tails and ringdowns do");
  selection self;
  KT_TRY(open_selection(table, l, m, place, &self));
  KT_TRY(narrow_to_one(&self));
  size_t most = count_rows(&self), count = 0;
  double *T;
  KT_TRY(KT_NEW(T, 3 * most));
  double *re = T + most, *im = re + most;
  FOR_EACH_ROW (row, &self) {
    /* A mode or a radius that was asked for twice counts once. */
    count -= count > 0 && T[count - 1] == kt_result_value(table, row, "T");
    T[count] = kt_result_value(table, row, "T");
    re[count] = kt_result_value(table, row, "re");
    im[count++] = kt_result_value(table, row, "im");
  }
  kt_status status = count < 2 ? KT_FAIL_OF("result", KT_ERROR_ARGUMENT,
                                            "this table has one time, and a series needs 2 or more")
                               : kt_signal_create(T, re, im, count, signal);
  kt_dealloc(T);
  return status;
}
