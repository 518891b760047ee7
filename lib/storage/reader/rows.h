/* Tells the rows of a table from its other lines. */
#ifndef KT_STORAGE_READER_ROWS_H
#define KT_STORAGE_READER_ROWS_H

#include "storage/reader/schema.h"

/* Lines of one kind, for a notice. */
typedef struct {
  size_t count, first;
} kt_line_tally;

static inline void kt_tally_line(kt_line_tally *tally, size_t number) {
  tally->first = tally->count++ ? tally->first : number;
}

typedef struct {
  const kt_sheet *sheet;
  const kt_choice *choice;
  kt_record *record, *spare; /* The first holds the row. */
  size_t number;             /* Of the line on which that starts; 0 before the first. */
  size_t width, needed;      /* All columns, and those up to the last that is chosen. */
  size_t chosen;
  bool has_leading_text; /* Among the needed ones. */
  size_t fences;         /* Above the first row. What follows the one that closes it is prose. */
  kt_line line;
  kt_line_tally skipped, quoted, hashed;
} kt_rows;

kt_rows kt_rows_begin(const kt_sheet *sheet, const kt_choice *choice, kt_record records[2]);

/* Moves on to the next row, if there is one. It fails on one that is too short or too long. */
kt_status kt_rows_next(kt_rows *self, bool *found);

/* Says which lines looked like rows but were not taken, and the reverse. */
void kt_rows_note(const kt_rows *self, kt_provenance *provenance);

#endif
