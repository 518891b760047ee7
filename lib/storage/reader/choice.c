#include "storage/reader/choice.h"

#include "storage/reader/names.h"

#include <stdlib.h>
#include <string.h>

/* What a message can spare for each. */
enum { LONGEST_PATH = 120, LONGEST_REASON = 140, LONGEST_NAME = 24 };

static kt_excerpt whole(const char *text) { return (kt_excerpt){text, strlen(text)}; }

static size_t column_count(const kt_sheet *sheet) {
  return KT_MAX(sheet->header.count,
                sheet->shape.width - (sheet->shape.separator == KT_FRAMING_BARS));
}

static size_t line_of(const kt_sheet *sheet, const char *place) {
  size_t number = 1;
  for (const char *at = sheet->text; at < place; at++)
    number += *at == '\n';
  return number;
}

/* By its name, or else by its first cell. */
static void describe_column(const kt_sheet *sheet, size_t i, char *text, size_t size) {
  kt_excerpt name = kt_header_name(&sheet->header, i);
  const kt_column_shape *column = &sheet->shape.column[i];
  if (name.length > 0)
    kt_format(text, size, "%zu:%.*s", i + 1, KT_MIN(kt_quoted_length(name), LONGEST_NAME),
              name.start);
  else if (kt_holds_numbers(column))
    kt_format(text, size, "%zu:(%.4g ...)", i + 1, column->first);
  else
    kt_format(text, size, "%zu:(%s)", i + 1, kt_holds_text(column) ? "text" : "empty");
}

kt_status kt_ask_for_columns(const kt_sheet *sheet) {
  char text[KT_ERROR_SIZE], end[64];
  size_t count = column_count(sheet), length = strlen(sheet->path),
         cut = length > LONGEST_PATH ? length - LONGEST_PATH : 0;
  kt_format(text, sizeof text,
            "%s%s, line %zu: %.*s; choose with --columns (the argument `columns` in C and Python) "
            "among",
            cut ? "..." : "", sheet->path + cut,
            sheet->header.line ? sheet->header.line : line_of(sheet, sheet->shape.first_row),
            LONGEST_REASON, kt_error_message());
  kt_format(end, sizeof end, " ... (%zu in all)", count);
  for (size_t i = 0; i < count; i++) {
    char each[64];
    describe_column(sheet, i, each, sizeof each);
    bool has_space = strlen(text) + strlen(each) + strlen(end) + 2 < sizeof text;
    kt_append(text, sizeof text, has_space ? " %s" : "%s", has_space ? each : end);
    if (!has_space)
      break;
  }
  return KT_FAIL(KT_ERROR_FORMAT, "%s", text);
}

const kt_role_name *kt_role_named(const kt_role_name *names, kt_excerpt name) {
  const kt_role_name *similar = NULL;
  for (const kt_role_name *each = names; each->name; each++) {
    if (kt_same_text(name, whole(each->name)))
      return each;
    similar = kt_same_letters(name, whole(each->name)) ? each : similar;
  }
  return similar;
}

static const char *usual_name(const kt_schema *schema, int role) {
  const kt_role_name *each = schema->names;
  while (each->role != role)
    each++;
  return each->name;
}

/* A comma within brackets belongs to a name. */
static const char *end_of_item(const char *at) {
  for (int depth = 0; *at && (*at != ',' || depth > 0); at++)
    depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
  return at;
}

static kt_status read_item(const char *columns, kt_excerpt item, int position, kt_request *self) {
  const kt_schema *schema = self->schema;
  KT_REQUIRE_OF("columns", position < schema->roles, "columns = \"%.100s\" must have 2 to %d items",
                columns, schema->roles);
  const char *end = item.start + item.length, *sign = memchr(item.start, '=', item.length);
  const kt_role_name *named =
      sign ? kt_role_named(schema->names, kt_trimmed(item.start, sign, " ")) : NULL;
  int role = named ? named->role : position;
  item = kt_trimmed(named ? sign + 1 : item.start, end, " ");
  KT_REQUIRE_OF("columns", item.length > 0,
                "columns = \"%.100s\" has an empty item; each must be a name or a number from 1",
                columns);
  KT_REQUIRE_OF("columns", !self->column[role].start, "columns = \"%.100s\" gives %s twice",
                columns, usual_name(schema, role));
  self->column[role] = item;
  self->name[role] = named ? named->name : NULL;
  return KT_OK;
}

kt_status kt_request_read(const char *columns, const kt_schema *schema, kt_request *request) {
  *request = (kt_request){.schema = schema};
  if (!columns)
    return KT_OK;
  int position = 0;
  for (const char *at = columns, *end = NULL; !end || *end; at = end + 1) {
    end = end_of_item(at);
    KT_TRY(read_item(columns, (kt_excerpt){at, (size_t)(end - at)}, position++, request));
  }
  KT_REQUIRE_OF("columns", request->column[0].start && request->column[1].start,
                "columns = \"%.100s\" must have 2 to %d items, which give at least %s and %s",
                columns, schema->roles, usual_name(schema, 0), usual_name(schema, 1));
  return KT_OK;
}

/* In rising order. */
typedef enum { DIFFERENT, BUT_FOR_UNIT_AND_CASE, BUT_FOR_UNIT, BUT_FOR_CASE, SAME } agreement;

static agreement compare(kt_excerpt wanted, kt_excerpt name) {
  kt_excerpt bare = kt_name_without_unit(name);
  return kt_same_text(wanted, name)      ? SAME
         : kt_same_letters(wanted, name) ? BUT_FOR_CASE
         : kt_same_text(wanted, bare)    ? BUT_FOR_UNIT
         : kt_same_letters(wanted, bare) ? BUT_FOR_UNIT_AND_CASE
                                         : DIFFERENT;
}

static bool is_position(kt_excerpt item) { return kt_leading(item, "-0123456789") == item.length; }

static kt_name_kind kind_of(kt_excerpt name, const void *context) {
  const kt_request *self = context;
  for (int role = 0; role < KT_MOST_ROLES; role++)
    if (!is_position(self->column[role]) && compare(self->column[role], name))
      return role == 0 ? KT_NAME_KEY : KT_NAME_VALUE;
  return self->schema->kind_of(name);
}

kt_vocabulary kt_request_vocabulary(const kt_request *request) {
  return (kt_vocabulary){kind_of, request};
}

static kt_status find_column(const kt_sheet *sheet, kt_excerpt item, size_t *column) {
  if (is_position(item)) {
    long number = strtol(item.start, NULL, 10);
    *column = (size_t)number;
    if (number < 1 || *column > column_count(sheet) || memchr(item.start, '-', item.length))
      return KT_ASK_FOR_COLUMNS(sheet, "column %.*s is outside the allowed range 1 to %zu",
                                KT_QUOTE(item), column_count(sheet));
    return KT_OK;
  }
  agreement best = DIFFERENT;
  size_t found = 0;
  for (size_t i = 0; i < sheet->header.count; i++) {
    kt_excerpt name = sheet->header.name[i];
    agreement each = name.length ? compare(item, name) : DIFFERENT;
    found = each > best ? 1 : found + (each && each == best);
    *column = each > best ? i + 1 : *column;
    best = KT_MAX(best, each);
  }
  return found == 1 ? KT_OK
                    : KT_ASK_FOR_COLUMNS(sheet, "%s column is named \"%.*s\"",
                                         found ? "more than one" : "no", KT_QUOTE(item));
}

static void describe_choice(const kt_sheet *sheet, const kt_choice *choice, char *text) {
  for (int role = 0; role < KT_MOST_ROLES; role++) {
    if (!choice->column[role])
      continue;
    kt_excerpt name = kt_header_name(&sheet->header, choice->column[role] - 1);
    kt_append(text, KT_MESSAGE_SIZE, "%s%s: %zu", role ? ", " : "", choice->name[role],
              choice->column[role]);
    if (name.length)
      kt_append(text, KT_MESSAGE_SIZE, " (%.*s)", KT_MIN(kt_quoted_length(name), LONGEST_NAME),
                name.start);
  }
}

kt_status kt_choose(const kt_request *request, const kt_sheet *sheet, kt_choice *choice,
                    kt_provenance *provenance) {
  const kt_schema *schema = request->schema;
  *choice = (kt_choice){0};
  for (int role = 0; role < schema->roles; role++) {
    if (!request->column[role].start)
      continue;
    KT_TRY(find_column(sheet, request->column[role], &choice->column[role]));
    choice->name[role] = request->name[role];
    for (int other = 0; other < role; other++)
      if (choice->column[other] == choice->column[role])
        return KT_ASK_FOR_COLUMNS(sheet, "column %zu is chosen twice", choice->column[role]);
  }
  KT_TRY(schema->choose(sheet, choice, provenance));
  for (int role = 0; role < schema->roles; role++)
    choice->name[role] = choice->name[role] ? choice->name[role] : usual_name(schema, role);
  describe_choice(sheet, choice, provenance->columns);
  return KT_OK;
}
