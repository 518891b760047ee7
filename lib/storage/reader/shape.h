/* What the first rows of a table show: the separator, and what each column holds. */
#ifndef KT_STORAGE_READER_SHAPE_H
#define KT_STORAGE_READER_SHAPE_H

#include "storage/reader/records.h"

typedef struct {
  size_t numbers, invalid, texts; /* How many cells are such. */
  bool varies, falls, uneven, has_fractions, has_points;
  double first, step, last;
} kt_column_shape;

typedef struct {
  char separator;
  size_t rows;           /* That were looked at. */
  size_t width;          /* Of most of them. */
  size_t widest;         /* With empty cells at the end. */
  size_t numeric_end;    /* Past the last column of numbers. */
  const char *first_row; /* The first that is whole. A header can only stand above it. */
  const char *labels;    /* The line 0,1,2 that pandas puts above unnamed columns, or NULL. */
  kt_column_shape column[KT_MOST_CELLS];
} kt_shape;

/* `record` is for its own use. A text with no two numbers on a line has no rows. */
kt_status kt_shape_find(const char *text, kt_record *record, kt_shape *shape);

static inline bool kt_is_empty(const kt_column_shape *column) {
  return column->numbers + column->invalid + column->texts == 0;
}

static inline bool kt_holds_text(const kt_column_shape *column) {
  return column->texts > 0 && column->texts >= column->numbers;
}

static inline bool kt_holds_numbers(const kt_column_shape *column) {
  return !kt_holds_text(column) && column->numbers + column->invalid > 0;
}

/* With numbers, in most rows. A column of notes may hold a few. */
static inline bool kt_is_filled(const kt_shape *shape, size_t index) {
  const kt_column_shape *column = &shape->column[index];
  return kt_holds_numbers(column) && 2 * (column->numbers + column->invalid) > shape->rows;
}

/* Whole numbers that rise by 1. */
static inline bool kt_counts_rows(const kt_column_shape *column) {
  return !column->has_fractions && !column->uneven && column->step == 1;
}

#endif
