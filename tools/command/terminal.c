/* A result as an aligned table for a terminal. */
#include "command.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS = 16 };

static void format_short(const job *work, const kt_result *result, size_t row, const char *column,
                         char cell[CELL_SIZE]) {
  double value = kt_result_value(result, row, column);
  if (strcmp(column, "R") == 0 || kt_result_text(result, row, column))
    format_cell(work, result, row, column, cell);
  else if (isnan(value))
    snprintf(cell, CELL_SIZE, "-");
  else if (strstr(column, "uncertainty") || strstr(column, "delta") ||
           strcmp(column, "resolution") == 0 || strcmp(column, "unexplained") == 0)
    snprintf(cell, CELL_SIZE, "%.1e", value);
  else if (strcmp(column, "exponent") == 0)
    snprintf(cell, CELL_SIZE, "%.6f", value);
  else
    snprintf(cell, CELL_SIZE, "%.*g",
             strstr(column, "omega")      ? 11
             : strstr(column, "settling") ? 3
                                          : 7,
             value + 0.0);
}

/* The rows of one ringdown fit share their message. */
static bool continues_below(const job *work, const kt_result *result, size_t row) {
  return work->given->what == RINGDOWN &&
         kt_result_value(result, row, "l") == kt_result_value(result, row + 1, "l") &&
         kt_result_value(result, row, "R") == kt_result_value(result, row + 1, "R");
}

static void write_rows(FILE *stream, const job *work, const kt_result *result) {
  int columns = column_count(work, result), widths[MOST_COLUMNS] = {0};
  columns -= strcmp(kt_result_column_name(result, columns - 1), "message") == 0;
  char cell[CELL_SIZE];
  for (int c = 0; c < columns; c++) {
    const char *name = kt_result_column_name(result, c);
    widths[c] = (int)strlen(name);
    for (size_t row = 0; row < kt_result_rows(result); row++) {
      format_short(work, result, row, name, cell);
      widths[c] = (int)fmax(widths[c], (double)strlen(cell));
    }
    fprintf(stream, "%*s%s", widths[c], name, c + 1 < columns ? "  " : "\n");
  }
  for (size_t row = 0; row < kt_result_rows(result); row++) {
    for (int c = 0; c < columns; c++) {
      format_short(work, result, row, kt_result_column_name(result, c), cell);
      fprintf(stream, "%*s%s", widths[c], cell, c + 1 < columns ? "  " : "\n");
    }
    const char *message = kt_result_text(result, row, "message");
    if (message && *message && !continues_below(work, result, row))
      fprintf(stream, "    %s\n", message);
  }
}

void write_aligned(FILE *stream, const job *work, const kt_result *result) {
  const char *name;
  for (int i = 0, used = 0; (name = kt_result_setting_name(result, i)); i++) {
    if (used > 60) {
      putc('\n', stream);
      used = 0;
    }
    used += fprintf(stream, "%s %s=%s", used ? "" : "#", name, kt_result_setting(result, name));
  }
  fputs("\n\n", stream);
  if (work->given->what == TABLES)
    write_paper_tables(stream, result);
  else
    write_rows(stream, work, result);
}
