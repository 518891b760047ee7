/* A result as aligned tables that fit a terminal. */
#include "command.h"

#include <math.h>
#include <string.h>

enum { SCREEN_WIDTH = 80, GAP = 2, MOST_COLUMNS = 12 };

/* Some rows and columns of a result. Those too wide for the screen follow in a further table, which
 * repeats the first `keys` columns. */
typedef struct {
  FILE *stream;
  const job *work;
  const kt_result *result;
  size_t first, end;
  int keys;
  const char *const *columns; /* Ended by NULL. */
  bool with_messages;
} table;

/* Adds a word to a line that has `used` columns, or starts another. Returns how many it then has.
 */
static int write_word(FILE *stream, int used, const char *indent, const char *word, int length) {
  if (used > 0 && used + 1 + length <= SCREEN_WIDTH)
    return used + fprintf(stream, " %.*s", length, word);
  if (used > 0)
    putc('\n', stream);
  return fprintf(stream, "%s%.*s", indent, length, word);
}

static void write_wrapped(FILE *stream, const char *indent, const char *text) {
  int used = 0;
  for (size_t length; *text; text += length + strspn(text + length, " ")) {
    length = strcspn(text, " ");
    used = write_word(stream, used, indent, text, (int)length);
  }
  if (used > 0)
    putc('\n', stream);
}

static void write_settings(FILE *stream, const kt_result *result) {
  const char *name;
  int used = 0;
  for (int i = 0; (name = kt_result_setting_name(result, i)); i++) {
    char word[CELL_SIZE];
    /* A plan takes lines, and is for the record that a file is. */
    if (strncmp(name, "plan_", strlen("plan_")) == 0)
      continue;
    snprintf(word, sizeof word, "%s=%s", name, kt_result_setting(result, name));
    used = write_word(stream, used, "# ", word, (int)strlen(word));
  }
  putc('\n', stream);
}

/* A ringdown needs the space for the names of its modes. */
static const char *heading_of(const table *self, const char *column) {
  if (strstr(column, "uncertainty"))
    return "+-";
  if (self->work->given->what == RINGDOWN && strstr(column, "amplitude_"))
    return strcmp(column, "amplitude_re") == 0 ? "amp_re" : "amp_im";
  return column;
}

static int width_of(const table *self, const char *column) {
  size_t width = strlen(heading_of(self, column));
  for (size_t row = self->first; row < self->end; row++) {
    char cell[CELL_SIZE];
    format_for_reading(self->work, self->result, row, column, cell);
    width = strlen(cell) > width ? strlen(cell) : width;
  }
  return (int)width;
}

/* Columns of no width are left out. */
static void write_columns(const table *self, const int widths[MOST_COLUMNS], bool with_messages) {
  for (size_t line = 0; line <= self->end - self->first; line++) {
    for (int c = 0, gap = 0; self->columns[c]; c++) {
      char cell[CELL_SIZE];
      if (widths[c] == 0)
        continue;
      if (line > 0)
        format_for_reading(self->work, self->result, self->first + line - 1, self->columns[c],
                           cell);
      fprintf(self->stream, "%*s", widths[c] + gap,
              line > 0 ? cell : heading_of(self, self->columns[c]));
      gap = GAP;
    }
    putc('\n', self->stream);
    if (line > 0 && with_messages)
      write_wrapped(self->stream, "    ",
                    kt_result_text(self->result, self->first + line - 1, "message"));
  }
}

static void write_table(const table *self) {
  for (int next = self->keys; self->columns[next];) {
    int widths[MOST_COLUMNS] = {0}, used = -GAP, first = next;
    for (int c = 0; c < self->keys; c++)
      used += GAP + (widths[c] = width_of(self, self->columns[c]));
    for (; self->columns[next]; next++) {
      int width = width_of(self, self->columns[next]);
      if (next > first && used + GAP + width > SCREEN_WIDTH)
        break;
      used += GAP + (widths[next] = width);
    }
    if (first > self->keys)
      putc('\n', self->stream);
    write_columns(self, widths, self->with_messages && first == self->keys);
  }
}

static void write_tails(table rows) {
  const char *columns[MOST_COLUMNS] = {kt_result_column_name(rows.result, 0), "R", "exponent"};
  static const char *const rest[] = {"uncertainty",  "status",       "settling_time",
                                     "amplitude_re", "amplitude_im", "amplitude_uncertainty"};
  size_t count = 3;
  if (kt_result_setting(rows.result, "rotation_frequency"))
    columns[count++] = "exponent_im";
  memcpy(columns + count, rest, sizeof rest);
  rows.keys = 2;
  rows.columns = columns;
  if (!rows.work->run) {
    rows.columns += rows.keys;
    rows.keys = 1;
  }
  rows.with_messages = true;
  write_table(&rows);
}

static void write_balance(table rows) {
  if (rows.work->spin_weight != 0 || rows.work->on_worldline) {
    rows.columns = (const char *[]){"T", "energy_scri", "angmom_scri", NULL};
    write_table(&rows);
    return;
  }
  bool driven = !isnan(kt_result_value(rows.result, 0, "energy_work"));
  rows.columns = (const char *[]){"T",           "energy",       "energy_horizon",
                                  "energy_scri", "delta_energy", driven ? "energy_work" : NULL,
                                  NULL};
  write_table(&rows);
  /* A real field has no angular momentum. */
  if (strcmp(kt_result_setting(rows.result, "m"), "0") == 0)
    return;
  putc('\n', rows.stream);
  rows.columns = (const char *[]){"T",           "angmom",       "angmom_horizon",
                                  "angmom_scri", "delta_angmom", driven ? "angmom_work" : NULL,
                                  NULL};
  write_table(&rows);
}

static void write_ringdowns(table rows) {
  const kt_result *fits = kt_result_part(rows.result, "fits");
  rows.columns = (const char *[]){"omega_re",
                                  "omega_im",
                                  "uncertainty",
                                  "amplitude_re",
                                  "amplitude_im",
                                  "amplitude_uncertainty",
                                  kt_result_setting(rows.result, "spin") ? "mode" : NULL,
                                  NULL};
  rows.end = 0;
  for (size_t fit = 0; fit < kt_result_rows(fits); fit++) {
    fputs(fit > 0 ? "\n" : "", rows.stream);
    write_fit_label(rows.stream, rows.work, fits, fit);
    fprintf(rows.stream, "%s, with %.1e of the signal unexplained\n",
            kt_result_text(fits, fit, "status"), kt_result_value(fits, fit, "unexplained"));
    write_wrapped(rows.stream, "    ", kt_result_text(fits, fit, "message"));
    rows.first = rows.end;
    rows.end += (size_t)kt_result_value(fits, fit, "terms");
    if (rows.end > rows.first)
      write_table(&rows);
  }
}

static void write_spectroscopy(table rows) {
  rows.keys = 3;
  rows.columns = rows.work->given->text[FLAG_QNM] ? (const char *[]){"l",
                                                                     "R",
                                                                     "start",
                                                                     "mode",
                                                                     "amplitude_re",
                                                                     "amplitude_im",
                                                                     "amplitude_uncertainty",
                                                                     "mismatch",
                                                                     "status",
                                                                     NULL}
                                                  : (const char *[]){"l",        "R",
                                                                     "start",    "overtones",
                                                                     "mass",     "mass_uncertainty",
                                                                     "chi",      "chi_uncertainty",
                                                                     "mismatch", "status",
                                                                     NULL};
  if (!rows.work->run) {
    rows.columns += 2;
    rows.keys -= 2;
  }
  rows.with_messages = !rows.work->given->text[FLAG_SCAN];
  write_table(&rows);
}

void write_aligned(FILE *stream, const job *work, const kt_result *result) {
  write_settings(stream, result);
  putc('\n', stream);
  table rows = {
      .stream = stream, .work = work, .result = result, .end = kt_result_rows(result), .keys = 1};
  switch (work->given->what) {
  case TAIL:
    write_tails(rows);
    break;
  case BALANCE:
    write_balance(rows);
    break;
  case RINGDOWN:
    (kt_result_part(result, "fits") ? write_ringdowns : write_spectroscopy)(rows);
    break;
  case SCATTER:
    rows.keys = 2;
    rows.columns = (const char *[]){"omega", "l", "amplification", "greybody", "error", NULL};
    write_table(&rows);
    break;
  case FLUX:
    rows.columns =
        (const char *[]){"R", "power", "torque", "error", work->several_m ? "m" : NULL, NULL};
    write_table(&rows);
    break;
  case QNM:
    rows.keys = 4;
    rows.columns = (const char *[]){
        "l", "m", "n", "spin", "omega_re", "omega_im", "error", "separation_re", "separation_im",
        NULL};
    rows.with_messages = true;
    write_table(&rows);
    break;
  case CONSTANTS:
    rows.keys = 3;
    rows.columns = (const char *[]){"T", "constant", "l", "re", "im", NULL};
    write_table(&rows);
    break;
  default:
    write_paper_tables(stream, result);
  }
}
