/* The cells of one line of a table, and the numbers in them. */
#ifndef KT_STORAGE_READER_CELLS_H
#define KT_STORAGE_READER_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* Part of a longer string. */
typedef struct {
  const char *start;
  size_t length;
} kt_excerpt;

enum { KT_MOST_CELLS = 32 };

typedef struct {
  size_t count; /* Without empty ones at the end. Those past KT_MOST_CELLS are only counted. */
  kt_excerpt cell[KT_MOST_CELLS];
} kt_cells;

/* ';', '|', ',' or ' ', which stands for any run of blanks. */
char kt_cells_separator(kt_excerpt line);

/* The cells lose their quotes, and the blanks around them. */
kt_cells kt_cells_split(kt_excerpt line, char separator);

/* True if the cell is a decimal number, which may have overflowed. `mark` becomes its decimal mark,
 * or 0. The exponent may be Fortran's. */
bool kt_cell_number(kt_excerpt cell, double *value, char *mark);

#endif
