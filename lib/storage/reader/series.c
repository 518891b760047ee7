/* A signal from the caller's file. Columns are taken only where one reading is plausible. */
#include "analysis/signal.h"
#include "storage/reader/choice.h"
#include "storage/reader/columns.h"
#include "storage/reader/names.h"
#include "support/environment.h"

enum { TIME, RE, IM, ROLES };

static const kt_role_name NAMES[] = {{"T", TIME}, {"time", TIME}, {"re", RE}, {"im", IM}, {0}};

static kt_name_kind kind_of(kt_excerpt text) {
  kt_name name = kt_name_read(text);
  switch (name.meaning) {
  case KT_MEANS_UNKNOWN:
    return KT_NAME_UNKNOWN;
  case KT_MEANS_TIME:
  case KT_MEANS_MAYBE_TIME:
    return KT_NAME_KEY;
  case KT_MEANS_REAL:
    return name.is_glued ? KT_NAME_UNKNOWN : KT_NAME_VALUE;
  default:
    return name.is_glued ? KT_NAME_UNKNOWN : KT_NAME_OTHER;
  }
}

/* Some of the columns: how many, and the first few, from 1. */
typedef struct {
  size_t count, column[ROLES];
} selection;

static void select_column(selection *self, size_t index) {
  if (self->count < ROLES)
    self->column[self->count] = index + 1;
  self->count++;
}

static kt_name name_of(const kt_sheet *sheet, size_t index) {
  kt_excerpt text = kt_header_name(&sheet->header, index);
  return text.length ? kt_name_read(text) : (kt_name){0};
}

static selection named(const kt_sheet *sheet, kt_meaning meaning) {
  selection found = {0};
  for (size_t i = 0; i < sheet->header.count; i++) {
    kt_name name = name_of(sheet, i);
    if (name.meaning == meaning && !name.is_glued && !kt_holds_text(&sheet->shape.column[i]))
      select_column(&found, i);
  }
  return found;
}

/* Whether the lines above the rows say `first`, and only then `second`. A single letter could be
 * anything, unless it is t. */
static bool mentions_in_order(const kt_sheet *sheet, kt_meaning first, kt_meaning second) {
  bool seen = false;
  for (kt_line line = kt_line_before(sheet->text);
       kt_line_next(&line) && line.text.start < sheet->shape.first_row;) {
    bool counts = true; /* A title may have said `second` already, so each line starts anew. */
    for (kt_excerpt word = {0}; counts && kt_next_word(line.body, &word);) {
      kt_name name = kt_name_read(word);
      if (name.is_glued || (word.length == 1 && name.meaning != KT_MEANS_TIME))
        continue;
      if (name.meaning == second && seen)
        return true;
      counts = name.meaning != second;
      seen |= name.meaning == first;
    }
  }
  return false;
}

/* With no names to go by, the columns are the time and the parts, unless something casts doubt. */
static kt_status choose_in_order(const kt_sheet *sheet, selection numeric, kt_choice *choice,
                                 kt_provenance *provenance) {
  bool has_header = sheet->header.line > 0;
  if (numeric.count > ROLES ||
      numeric.column[numeric.count - 1] - numeric.column[0] >= numeric.count)
    return KT_ASK_FOR_COLUMNS(sheet, "no header names the time among these %zu columns",
                              sheet->shape.numeric_end);
  const kt_column_shape *first = &sheet->shape.column[numeric.column[0] - 1], *second = first + 1;
  bool is_whole = !first->has_fractions,
       has_clock = numeric.count == ROLES && second->step > 0 && !second->falls,
       has_even_clock = has_clock && !second->uneven && sheet->shape.rows > ROLES;
  if (has_header
          ? kt_counts_rows(first) || (is_whole && has_even_clock)
          : is_whole && mentions_in_order(sheet, KT_MEANS_COUNTER, KT_MEANS_TIME) && has_clock)
    return KT_ASK_FOR_COLUMNS(
        sheet, "the header is not understood, and the first column may only count the rows");
  if (numeric.count == ROLES && mentions_in_order(sheet, KT_MEANS_IMAGINARY, KT_MEANS_REAL))
    return KT_ASK_FOR_COLUMNS(sheet, "the lines above put the imaginary part before the real one");
  if (has_header)
    KT_NOTE(provenance, "line %zu names no time, so the columns are taken in order",
            sheet->header.line);
  else if (is_whole && has_even_clock)
    KT_NOTE(provenance, "column %zu is taken for the time, though the next looks like one too",
            numeric.column[0]);
  for (size_t role = 0; role < numeric.count; role++)
    choice->column[role] = numeric.column[role];
  return KT_OK;
}

/* Names such as "Reh" count only in pairs. */
static size_t find_pairs(const kt_sheet *sheet, kt_choice *choice) {
  size_t pairs = 0;
  for (size_t i = 0; i < sheet->header.count && pairs < 2; i++) {
    kt_name re = name_of(sheet, i);
    for (size_t j = 0; re.meaning == KT_MEANS_REAL && j < sheet->header.count; j++) {
      kt_name im = name_of(sheet, j);
      if (im.meaning == KT_MEANS_IMAGINARY &&
          (im.stem == re.stem || (!im.is_glued && !re.is_glued && !(im.stem && re.stem)))) {
        choice->column[RE] = i + 1;
        choice->column[IM] = j + 1;
        pairs++;
      }
    }
  }
  return pairs;
}

/* Beside a named real part, a label or a column with no name cannot be the value. Beside any other
 * it must show that it is none. */
static bool may_be_value(const kt_sheet *sheet, size_t index, bool beside_real) {
  const kt_column_shape *column = &sheet->shape.column[index];
  kt_excerpt text = kt_header_name(&sheet->header, index);
  if (text.start && !text.length)
    return !beside_real && !kt_counts_rows(column);
  switch (name_of(sheet, index).meaning) {
  case KT_MEANS_COUNTER:
    return column->has_fractions && !beside_real;
  case KT_MEANS_ERROR:
    return false;
  case KT_MEANS_LABEL:
    return !beside_real && column->varies;
  default:
    return true;
  }
}

static kt_status choose_values(const kt_sheet *sheet, kt_choice *choice) {
  size_t pairs = find_pairs(sheet, choice);
  selection real = named(sheet, KT_MEANS_REAL), others = {0}, candidates = {0};
  if (pairs > 1 || real.count > 1 || named(sheet, KT_MEANS_IMAGINARY).count > 1)
    return KT_ASK_FOR_COLUMNS(sheet, "the header names a real or imaginary part twice or more");
  if (pairs == 1)
    return KT_OK;
  for (size_t i = 0; i < KT_MAX(sheet->header.count, sheet->shape.numeric_end); i++) {
    bool is_real = real.count == 1 && real.column[0] == i + 1;
    if (i + 1 == choice->column[TIME] || !(is_real || kt_holds_numbers(&sheet->shape.column[i])) ||
        (real.count == 1 && i >= sheet->header.count))
      continue;
    select_column(&others, i);
    if (may_be_value(sheet, i, real.count == 1))
      select_column(&candidates, i);
  }
  choice->column[RE] = others.count == 1 ? others.column[0] : candidates.column[0];
  if (others.count == 1 || candidates.count == 1)
    return KT_OK;
  if (candidates.count == 0)
    return KT_ASK_FOR_COLUMNS(sheet, "no column is named as the value");
  return KT_ASK_FOR_COLUMNS(sheet, "it is not certain what the columns \"%.*s\" and \"%.*s\" are",
                            KT_QUOTE(kt_header_name(&sheet->header, candidates.column[0] - 1)),
                            KT_QUOTE(kt_header_name(&sheet->header, candidates.column[1] - 1)));
}

/* "x y" says nothing, but "step y" and "x re" say that the order is not the usual one, or may. */
static bool says_nothing(const kt_sheet *sheet) {
  for (size_t i = 0; i < sheet->header.count; i++) {
    kt_name name = name_of(sheet, i);
    const kt_column_shape *column = &sheet->shape.column[i];
    bool is_vague = name.meaning == KT_MEANS_UNKNOWN || name.meaning == KT_MEANS_LABEL ||
                    name.is_glued || (name.meaning == KT_MEANS_COUNTER && column->has_fractions);
    if (!is_vague && kt_holds_numbers(column))
      return false;
  }
  return find_pairs(sheet, &(kt_choice){0}) == 0;
}

static kt_status choose(const kt_sheet *sheet, kt_choice *choice, kt_provenance *provenance) {
  if (choice->column[TIME])
    return KT_OK;
  selection times = named(sheet, KT_MEANS_TIME), maybe = named(sheet, KT_MEANS_MAYBE_TIME),
            numeric = {0};
  for (size_t i = 0; i < sheet->shape.numeric_end; i++)
    if (kt_holds_numbers(&sheet->shape.column[i]))
      select_column(&numeric, i);
  if (numeric.count < 2)
    return KT_ASK_FOR_COLUMNS(sheet, "fewer than two columns hold numbers");
  /* In "x u" it is the field. */
  if (times.count == 0 && maybe.count == 1 && !sheet->shape.column[maybe.column[0] - 1].falls)
    times = maybe, maybe.count = 0;
  if (times.count == 0)
    return says_nothing(sheet) ? choose_in_order(sheet, numeric, choice, provenance)
                               : KT_ASK_FOR_COLUMNS(sheet, "the header names no time");
  choice->column[TIME] = times.column[0];
  if (times.count == 1)
    KT_TRY(choose_values(sheet, choice));
  if (times.count > 1 || (maybe.count > 0 && maybe.column[0] != choice->column[RE]))
    return KT_ASK_FOR_COLUMNS(sheet, "the header names a time twice or more");
  return KT_OK;
}

static const kt_schema SCHEMA = {ROLES, NAMES, {[RE] = IM}, kind_of, choose};

kt_status kt_signal_create_from_columns(const char *path, const char *columns, kt_signal **signal) {
  KT_ENTER();
  KT_OUTPUT(signal);
  KT_NOT_NULL(path);
  kt_columns table;
  kt_status status = kt_columns_read(path, columns, &SCHEMA, &table);
  KT_THEN(status, kt_signal_create(table.values[TIME], table.values[RE], table.values[IM],
                                   table.rows, signal));
  if (status == KT_OK)
    (*signal)->source.table = table.provenance;
  kt_columns_free(&table);
  return status;
}

kt_status kt_signal_create_from_file(const char *path, kt_signal **signal) {
  KT_OUTPUT(signal);
  KT_NOT_NULL(path);
  return kt_signal_create_from_columns(path, NULL, signal);
}
