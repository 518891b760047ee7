/* A cell of a table, and the number in it. */
#ifndef KT_STORAGE_READER_CELLS_H
#define KT_STORAGE_READER_CELLS_H

#include "support/memory.h"

/* Part of a longer string. */
typedef struct {
  const char *start;
  size_t length;
} kt_excerpt;

/* The arguments of "%.*s", for a message of one line. */
int kt_quoted_length(kt_excerpt text);
#define KT_QUOTE(text) kt_quoted_length(text), (text).start

/* The classes of ctype.h would follow the locale. */
static inline bool kt_is_blank(char letter) { return letter == ' ' || letter == '\t'; }
static inline bool kt_is_digit(char letter) { return letter >= '0' && letter <= '9'; }
static inline char kt_lower(char letter) {
  return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}
static inline bool kt_is_letter(char letter) {
  return kt_lower(letter) >= 'a' && kt_lower(letter) <= 'z';
}

/* Without the given characters at either end. */
kt_excerpt kt_trimmed(const char *start, const char *end, const char *padding);

/* How many of the first characters are among the given ones. */
size_t kt_leading(kt_excerpt text, const char *characters);

bool kt_same_text(kt_excerpt a, kt_excerpt b);
bool kt_same_letters(kt_excerpt a, kt_excerpt b);

/* Whether the word is in a list with blanks between, whatever its case. */
bool kt_is_among(kt_excerpt word, const char *list);

/* As #N/A or #DIV/0!, which stand for a number and start no comment. */
bool kt_is_spreadsheet_error(const char *text);

typedef struct {
  double re, im; /* Either may have overflowed. */
  char mark;     /* The decimal mark, or 0. */
} kt_number;

/* True if the cell is a decimal number. The exponent may be Fortran's, thousands may be set apart
 * if a decimal mark follows, and it may be complex as Python writes that. */
bool kt_cell_number(kt_excerpt cell, kt_number *number);

/* True if the cell can be a whole number with commas between its thousands. */
bool kt_cell_thousands(kt_excerpt cell, kt_number *number);

typedef enum {
  KT_CELL_EMPTY,
  KT_CELL_TEXT,
  KT_CELL_INVALID, /* What programs write for a number that they lack, such as nan. */
  KT_CELL_NUMBER
} kt_cell_kind;

kt_cell_kind kt_cell_kind_of(kt_excerpt cell);

#endif
