/* The one reader of columns of numbers. docs/formats.md says what it takes. */
#ifndef KT_STORAGE_READER_COLUMNS_H
#define KT_STORAGE_READER_COLUMNS_H

#include "support/memory.h"

/* Column 0 is the key, which must increase or decrease. It and column 1 are required. */
enum { KT_MOST_COLUMNS = 5, KT_COLUMN_IGNORED = -1 };

typedef struct {
  const char *name;
  int column;
  bool keeps_case;
} kt_heading;

/* A kind of file. */
typedef struct {
  const kt_heading *headings; /* Ended by a NULL name. */
  const char *expected;       /* The names, for messages. */
  size_t unnamed;             /* Up to so many columns may come in order, without a header. */
  bool takes_remarks;         /* A name may be followed by something in brackets. */
} kt_schema;

typedef struct {
  size_t rows;                     /* At least 2, in increasing order of the key. */
  double *values[KT_MOST_COLUMNS]; /* NULL for those that are absent. */
  const char *key_name;
  size_t first_line, last_line; /* Of the first and the last of those rows. */
} kt_columns;

/* The caller frees them, after a failure too. */
kt_status kt_columns_read(const char *path, const kt_schema *schema, kt_columns *columns);
void kt_columns_free(kt_columns *columns);

/* Fails with "PATH, line N: " and the message. */
#define KT_FAIL_AT(path, line, ...)                                                                \
  (kt_set_message(__VA_ARGS__),                                                                    \
   KT_FAIL(KT_ERROR_FORMAT, "%.200s, line %zu: %s", path, line, kt_error_message()))

#endif
