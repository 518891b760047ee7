/* The one reader of columns of numbers. docs/tables.md says what it takes. */
#ifndef KT_STORAGE_READER_COLUMNS_H
#define KT_STORAGE_READER_COLUMNS_H

#include "storage/reader/schema.h"

typedef struct {
  size_t rows;                   /* At least 2, in increasing order of the key. */
  double *values[KT_MOST_ROLES]; /* NULL for the roles that are absent. */
  size_t *lines;                 /* Of the rows. */
  const char *key_name;
  kt_provenance provenance;
} kt_columns;

/* `chosen` is the caller's list, or NULL. The caller frees the columns, after a failure too. */
kt_status kt_columns_read(const char *path, const char *chosen, const kt_schema *schema,
                          kt_columns *columns);
void kt_columns_free(kt_columns *columns);

#endif
