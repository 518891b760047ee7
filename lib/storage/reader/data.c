/* Initial data from the caller's file. Every column of numbers must be understood, since a misspelt
 * rate would change the evolution in silence. */
#include "field/data.h"
#include "storage/reader/choice.h"
#include "storage/reader/columns.h"
#include "storage/reader/names.h"
#include "support/environment.h"

enum { RADIUS, PSI, PSI_IM, PSI_T, PSI_T_IM, ROLES };

static const kt_role_name NAMES[] = {{"r", RADIUS},       {"R", RADIUS},          {"psi", PSI},
                                     {"psi_re", PSI},     {"psi_im", PSI_IM},     {"psi_T", PSI_T},
                                     {"psi_T_re", PSI_T}, {"psi_T_im", PSI_T_IM}, {0}};
#define EXPECTED "r or R, psi, psi_im, psi_T and psi_T_im"

static kt_name_kind kind_of(kt_excerpt name) {
  const kt_role_name *named = kt_role_named(NAMES, name);
  if (named)
    return named->role == RADIUS ? KT_NAME_KEY : named->role == PSI ? KT_NAME_VALUE : KT_NAME_OTHER;
  return kt_name_read(name).meaning == KT_MEANS_COUNTER ? KT_NAME_OTHER : KT_NAME_UNKNOWN;
}

static kt_status choose_by_name(const kt_sheet *sheet, kt_choice *choice) {
  if (!sheet->header.line)
    return KT_ASK_FOR_COLUMNS(sheet, "no header above names the columns, which may be " EXPECTED);
  for (size_t i = 0; i < sheet->header.count; i++) {
    kt_excerpt name = sheet->header.name[i];
    const kt_role_name *named = kt_role_named(NAMES, name);
    if (named && choice->column[named->role])
      return KT_ASK_FOR_COLUMNS(sheet, "the header names the column \"%.*s\" twice",
                                KT_QUOTE(name));
    if (named) {
      choice->column[named->role] = i + 1;
      choice->name[named->role] = named->name;
    } else if (!name.start && kt_holds_numbers(&sheet->shape.column[i])) {
      return KT_ASK_FOR_COLUMNS(sheet, "the header does not name column %zu", i + 1);
    } else if (name.length && !kind_of(name) && kt_holds_numbers(&sheet->shape.column[i])) {
      return KT_ASK_FOR_COLUMNS(sheet, "the header has the unknown column \"%.*s\", not " EXPECTED,
                                KT_QUOTE(name));
    }
  }
  return choice->column[RADIUS] && choice->column[PSI]
             ? KT_OK
             : KT_ASK_FOR_COLUMNS(sheet, "the header lacks the column %s",
                                  choice->column[RADIUS] ? "psi" : "r or R");
}

/* R ends at 1, so only r goes beyond. */
static kt_status name_radius(const kt_sheet *sheet, kt_choice *choice) {
  size_t column = choice->column[RADIUS];
  const kt_role_name *named = kt_role_named(NAMES, kt_header_name(&sheet->header, column - 1));
  const kt_column_shape *radii = &sheet->shape.column[column - 1];
  choice->name[RADIUS] = named && named->role == RADIUS        ? named->name
                         : radii->first > 1 || radii->last > 1 ? "r"
                                                               : NULL;
  return choice->name[RADIUS]
             ? KT_OK
             : KT_ASK_FOR_COLUMNS(sheet, "the radius may be r or R; write r=%zu or R=%zu for it",
                                  column, column);
}

static kt_status choose(const kt_sheet *sheet, kt_choice *choice, kt_provenance *provenance) {
  (void)provenance;
  return !choice->column[RADIUS] ? choose_by_name(sheet, choice)
         : !choice->name[RADIUS] ? name_radius(sheet, choice)
                                 : KT_OK;
}

static const kt_schema SCHEMA = {
    ROLES, NAMES, {[PSI] = PSI_IM, [PSI_T] = PSI_T_IM}, kind_of, choose};

static kt_status make_data(int lprime, const char *path, const kt_columns *table, kt_data **data) {
  bool in_r = table->key_name[0] == 'r';
  double first = table->values[RADIUS][0], last = table->values[RADIUS][table->rows - 1];
  if (first < 0)
    return KT_FAIL_AT(path, table->lines[0], "%s = %s must not be negative", table->key_name,
                      KT_NUMBER(first));
  if (!in_r && last > 1)
    return KT_FAIL_AT(path, table->lines[table->rows - 1],
                      "R = %s is beyond scri, R = 1; for Boyer-Lindquist radii name the column r",
                      KT_NUMBER(last));
  KT_TRY(kt_data_create_sampled(lprime, in_r, (const double *const *)table->values, table->rows,
                                data));
  (*data)->terms->samples->provenance = table->provenance;
  return KT_OK;
}

kt_status kt_data_create_from_columns(int lprime, const char *path, const char *columns,
                                      kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_NOT_NULL(path);
  kt_columns table;
  kt_status status = kt_columns_read(path, columns, &SCHEMA, &table);
  KT_THEN(status, make_data(lprime, path, &table, data));
  kt_columns_free(&table);
  return status;
}

kt_status kt_data_create_from_file(int lprime, const char *path, kt_data **data) {
  KT_OUTPUT(data);
  KT_NOT_NULL(path);
  return kt_data_create_from_columns(lprime, path, NULL, data);
}

const char *kt_data_notice(const kt_data *data) {
  for (size_t i = 0; data && i < data->count; i++)
    if (data->terms[i].samples && data->terms[i].samples->provenance.notice[0])
      return data->terms[i].samples->provenance.notice;
  return data ? "" : NULL;
}
