/* The names of radii, for a reader. */
#include "command.h"

#include <string.h>

/* Two labels may mean one radius. The rows of a tail go through them in turn. */
static const char *radius_label(const job *work, const kt_result *result, size_t row) {
  size_t index = work->given->what == TAIL ? row % work->radius_count : 0;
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

void warn_of_empty_fits(const job *work, const kt_result *result) {
  const kt_result *fits = kt_result_part(result, "fits");
  for (size_t row = 0; row < kt_result_rows(fits); row++)
    if (kt_result_value(fits, row, "terms") == 0) {
      fputs("kerrtail: ", messages());
      write_fit_label(messages(), work, fits, row);
      fprintf(messages(), "%s\n", kt_result_text(fits, row, "message"));
    }
}
