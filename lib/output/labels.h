/* The names that text gives to the radii of a table. */
#ifndef KT_OUTPUT_LABELS_H
#define KT_OUTPUT_LABELS_H

#include "table/result.h"

typedef struct {
  const char *name;
  double R;
} kt_label;

typedef struct {
  kt_background *hole; /* NULL if the table has no radii. */
  kt_label *given;
  size_t count;
  char *names; /* Holds theirs. */
} kt_labels;

/* `places` is a list with commas, or NULL. They are to be closed after a failure too. */
kt_status kt_labels_open(const kt_result *table, const char *places, kt_labels *labels);
void kt_labels_close(kt_labels *labels);

/* That of a row of the table or of a part, which may be left in `spare`. It reads back as its R. */
const char *kt_label_of(const kt_labels *labels, const kt_result *table, size_t row,
                        kt_digits *spare);

#endif
