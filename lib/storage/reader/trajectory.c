/* A worldline from the caller's file. Its other columns, such as momenta, are left out with a
 * notice. */
#include "storage/reader/choice.h"
#include "storage/reader/columns.h"
#include "storage/reader/names.h"
#include "support/environment.h"
#include "worldline/worldline.h"

enum { TIME, RADIUS, PHI, THETA, ROLES };

static const kt_role_name NAMES[] = {
    {"t", TIME}, {"time", TIME}, {"r", RADIUS},    {"radius", RADIUS}, {"phi", PHI},  {"φ", PHI},
    {"ϕ", PHI},  {"ph", PHI},    {"theta", THETA}, {"θ", THETA},       {"th", THETA}, {0}};

static const kt_role_name *role_of(kt_excerpt name) {
  return name.length ? kt_role_named(NAMES, kt_name_without_unit(name)) : NULL;
}

static kt_name_kind kind_of(kt_excerpt name) {
  const kt_role_name *named = role_of(name);
  return !named                  ? KT_NAME_UNKNOWN
         : named->role == TIME   ? KT_NAME_KEY
         : named->role == RADIUS ? KT_NAME_VALUE
                                 : KT_NAME_OTHER;
}

static kt_status choose_by_name(const kt_sheet *sheet, kt_choice *choice,
                                kt_provenance *provenance) {
  for (size_t i = 0; i < sheet->header.count; i++) {
    kt_excerpt name = sheet->header.name[i];
    const kt_role_name *named = role_of(name);
    if (named && choice->column[named->role])
      return KT_ASK_FOR_COLUMNS(sheet, "the header names the column \"%.*s\" twice",
                                KT_QUOTE(name));
    if (named)
      choice->column[named->role] = i + 1;
    else if (name.length && kt_holds_numbers(&sheet->shape.column[i]))
      KT_NOTE(provenance, "the column \"%.*s\" is not used", KT_QUOTE(name));
  }
  return KT_OK;
}

/* Without a header, a fourth column could be anything, and theta could come before phi. */
static kt_status choose(const kt_sheet *sheet, kt_choice *choice, kt_provenance *provenance) {
  if (!choice->column[TIME] && sheet->header.line)
    KT_TRY(choose_by_name(sheet, choice, provenance));
  else if (!choice->column[TIME] && sheet->shape.width == THETA)
    *choice = (kt_choice){.column = {1, 2, 3}};
  else if (!choice->column[TIME])
    return KT_ASK_FOR_COLUMNS(sheet, "no header names the columns t, r, phi and theta");
  for (int role = TIME; role < THETA; role++)
    if (!choice->column[role])
      return KT_ASK_FOR_COLUMNS(sheet, "the column %s is missing",
                                (const char *[]){"t", "r", "phi"}[role]);
  return KT_OK;
}

static const kt_schema SCHEMA = {ROLES, NAMES, {0}, kind_of, choose};

kt_status kt_worldline_create_from_columns(const kt_background *background, const char *path,
                                           const char *columns, kt_worldline **worldline) {
  KT_ENTER();
  KT_OUTPUT(worldline);
  KT_NOT_NULL(background);
  KT_NOT_NULL(path);
  kt_columns table;
  kt_worldline *self = NULL;
  kt_status status = kt_columns_read(path, columns, &SCHEMA, &table);
  KT_THEN(status,
          kt_worldline_of_samples(background,
                                  &(kt_given_samples){table.values[TIME], table.values[RADIUS],
                                                      table.values[PHI], table.values[THETA],
                                                      table.rows, path, table.lines},
                                  &self));
  if (status == KT_OK)
    self->provenance = table.provenance;
  kt_columns_free(&table);
  return kt_worldline_finish(self, status, worldline);
}

kt_status kt_worldline_create_from_file(const kt_background *background, const char *path,
                                        kt_worldline **worldline) {
  return kt_worldline_create_from_columns(background, path, NULL, worldline);
}
