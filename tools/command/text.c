/* A result as CSV. */
#include "command.h"

#include <string.h>

/* The columns of evolve are fixed, and its errors are in the settings. */
static bool is_shown(const job *work, const char *column) {
  return work->given->what != EVOLVE || strcmp(column, "error") != 0;
}

/* Two labels may mean one radius, so the place in the table decides where it can. */
static const char *radius_label(const job *work, const kt_result *result, size_t row) {
  size_t per_radius = work->given->what == EVOLVE && !work->several_m
                          ? kt_result_rows(result) / (work->time_count * work->radius_count)
                          : 1;
  size_t index =
      work->given->what == RINGDOWN || work->several_m ? 0 : row / per_radius % work->radius_count;
  while (index + 1 < work->radius_count && work->radii[index] != kt_result_value(result, row, "R"))
    index++;
  return work->labels[index];
}

void format_cell(const job *work, const kt_result *result, size_t row, const char *column,
                 char cell[CELL_SIZE]) {
  if (strcmp(column, "R") == 0)
    snprintf(cell, CELL_SIZE, "%s", radius_label(work, result, row));
  else
    check(kt_result_format(result, row, column, cell, CELL_SIZE));
}

void write_fit_label(FILE *stream, const job *work, const kt_result *fits, size_t row) {
  if (work->run)
    fprintf(stream, "l = %g, R = %s: ", kt_result_value(fits, row, "l"),
            radius_label(work, fits, row));
}

void write_empty_fits(FILE *stream, const char *prefix, const job *work, const kt_result *result) {
  const kt_result *fits = kt_result_part(result, "fits");
  for (size_t row = 0; row < kt_result_rows(fits); row++)
    if (kt_result_value(fits, row, "terms") == 0) {
      fputs(prefix, stream);
      write_fit_label(stream, work, fits, row);
      fprintf(stream, "%s\n", kt_result_text(fits, row, "message"));
    }
}

static void write_row(FILE *stream, const job *work, const kt_result *result, size_t row) {
  const char *name;
  for (int c = 0; (name = kt_result_column_name(result, c)); c++) {
    char cell[CELL_SIZE];
    if (!is_shown(work, name))
      continue;
    format_cell(work, result, row, name, cell);
    fputs(c ? "," : "", stream);
    /* Messages lose their commas, so that no reader has to understand quotes. */
    for (const char *letter = cell; *letter; letter++)
      if (*letter != ',')
        putc(*letter, stream);
  }
  putc('\n', stream);
}

const kt_result *shown_rows(const job *work, const kt_result *result) {
  const kt_result *scan = kt_result_part(result, "scan");
  return scan && work->given->text[FLAG_SCAN] ? scan : result;
}

void write_csv(FILE *stream, const job *work, const kt_result *result, const char *warning) {
  fprintf(stream, "# kerrtail %s %s\n", kt_version(), SUBCOMMAND_NAMES[work->given->what]);
  const char *name;
  for (int i = 0; (name = kt_result_setting_name(result, i)); i++)
    fprintf(stream, "# %s = %s\n", name, kt_result_setting(result, name));
  for (flag which = FLAG_DATA_FILE; which <= FLAG_OF; which++)
    if ((which == FLAG_DATA_FILE || which == FLAG_TRAJECTORY || which >= FLAG_TIMES) &&
        work->given->text[which] && !kt_result_setting(result, FLAG_TABLE[which].name))
      fprintf(stream, "# %s = %.*s\n", FLAG_TABLE[which].name,
              (int)strcspn(work->given->text[which], "\r\n"), work->given->text[which]);
  if (warning)
    fprintf(stream, "# warning = %s\n", warning);
  write_empty_fits(stream, "# warning = ", work, result);
  result = shown_rows(work, result);
  for (int c = 0; (name = kt_result_column_name(result, c)); c++)
    if (is_shown(work, name))
      fprintf(stream, "%s%s", c ? "," : "", name);
  putc('\n', stream);
  for (size_t row = 0; row < kt_result_rows(result) && !ferror(stream); row++)
    write_row(stream, work, result, row);
}
