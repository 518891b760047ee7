/* Initial data and signals from the caller's files. */
#include "field/data.h"
#include "storage/reader/columns.h"
#include "support/environment.h"

#include <kerrtail/signal.h>

enum { RADIUS, PSI, PSI_IM, PSI_T, PSI_T_IM };
enum { TIME, RE, IM };

static const kt_schema DATA_FILE = {.headings = (const kt_heading[]){{"r", RADIUS, true},
                                                                     {"R", RADIUS, true},
                                                                     {"psi", PSI, false},
                                                                     {"psi_re", PSI, false},
                                                                     {"psi_im", PSI_IM, false},
                                                                     {"psi_T", PSI_T, false},
                                                                     {"psi_T_re", PSI_T, false},
                                                                     {"psi_T_im", PSI_T_IM, false},
                                                                     {0}},
                                    .expected =
                                        "r or R, psi, and optionally psi_im, psi_T and psi_T_im"};

/* The rest of what `kerrtail evolve` writes is ignored. */
static const kt_schema SERIES_FILE = {.headings =
                                          (const kt_heading[]){{"T", TIME, false},
                                                               {"T/M", TIME, false},
                                                               {"time", TIME, false},
                                                               {"re", RE, false},
                                                               {"real", RE, false},
                                                               {"im", IM, false},
                                                               {"imag", IM, false},
                                                               {"R", KT_COLUMN_IGNORED, false},
                                                               {"l", KT_COLUMN_IGNORED, false},
                                                               {"lpi", KT_COLUMN_IGNORED, false},
                                                               {"error", KT_COLUMN_IGNORED, false},
                                                               {0}},
                                      .expected = "T, re and optionally im",
                                      .unnamed = 3,
                                      .takes_remarks = true};

static kt_status make_data(int lprime, const char *path, const kt_columns *table, kt_data **data) {
  bool in_r = table->key_name[0] == 'r';
  double first = table->values[RADIUS][0], last = table->values[RADIUS][table->rows - 1];
  if (first < 0)
    return KT_FAIL_AT(path, table->first_line, "%s = %s must not be negative", table->key_name,
                      KT_NUMBER(first));
  if (!in_r && last > 1)
    return KT_FAIL_AT(path, table->last_line,
                      "R = %s is beyond scri, R = 1; for Boyer-Lindquist radii name the column r",
                      KT_NUMBER(last));
  return kt_data_create_sampled(lprime, in_r, (const double *const *)table->values, table->rows,
                                data);
}

kt_status kt_data_create_from_file(int lprime, const char *path, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_NOT_NULL(path);
  kt_columns table;
  kt_status status = kt_columns_read(path, &DATA_FILE, &table);
  KT_THEN(status, make_data(lprime, path, &table, data));
  kt_columns_free(&table);
  return status;
}

kt_status kt_signal_create_from_file(const char *path, kt_signal **signal) {
  KT_ENTER();
  KT_OUTPUT(signal);
  KT_NOT_NULL(path);
  kt_columns table;
  kt_status status = kt_columns_read(path, &SERIES_FILE, &table);
  KT_THEN(status, kt_signal_create(table.values[TIME], table.values[RE], table.values[IM],
                                   table.rows, signal));
  kt_columns_free(&table);
  return status;
}
