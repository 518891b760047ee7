/* Building results. */
#ifndef KT_TABLE_RESULT_H
#define KT_TABLE_RESULT_H

#include "analysis/tail.h"
#include "number/big.h"

#include <kerrtail/background.h>
#include <kerrtail/result.h>

enum { KT_MOST_SETTINGS = 48, KT_MOST_PARTS = 3, KT_MOST_COLUMNS = 24 };

struct kt_result {
  const char *names[KT_MOST_COLUMNS + 1]; /* Static, and ended by NULL. */
  size_t columns, rows;
  double *values;                    /* [row][column] */
  const char **texts;                /* The same, or NULL if no cell has text. */
  char (*messages)[KT_MESSAGE_SIZE]; /* One for each row, along with the texts. */
  big (*wide)[2];          /* For each row, or NULL: two cells with all their digits, unless 0. */
  size_t wide_column;      /* The first of them. */
  int digits;              /* That they show. 0: as many as a double has. */
  const char *notice;      /* Static, or NULL: what its reader must not miss. */
  const kt_result *whole;  /* The owner of a part, which has what follows in its place. */
  const char *measurement; /* Static: the subcommand that gives such a table. */
  char warning[KT_ERROR_SIZE];
  size_t setting_count;
  struct {
    const char *name;
    char value[KT_MESSAGE_SIZE];
  } settings[KT_MOST_SETTINGS];
  struct {
    const char *name;
    kt_result *table;
  } parts[KT_MOST_PARTS];
};

/* A table and one of its parts, and the numbers that their next rows start with. */
typedef struct {
  kt_result *main, *part;
  const double *keys;
  size_t key_count;
} kt_keyed_tables;

/* The table that holds the settings. */
static inline const kt_result *kt_result_whole(const kt_result *result) {
  return result->whole ? result->whole : result;
}

/* The number of columns if there is none of that name. */
size_t kt_result_column_index(const kt_result *result, const char *name);

/* The hole of the settings, for the caller to free. */
kt_status kt_result_hole(const kt_result *result, kt_background **hole);

/* Makes an empty table with space for `capacity` rows. */
kt_status kt_result_create(const char *const *names, size_t capacity, bool with_text,
                           kt_result **result);

/* Gives a table the settings and the warning of another. */
void kt_result_inherit(kt_result *result, const kt_result *from);

/* Makes an empty table with the settings and columns of another, and one more unless it is NULL. */
kt_status kt_result_create_like(const kt_result *like, const char *column, size_t capacity,
                                kt_result **result);

/* Appends a row of such a table, with the `last` number if it has one more. */
void kt_result_copy_row(kt_result *result, const kt_result *from, size_t row, double last);

/* Makes a table that `result` owns. */
kt_status kt_result_add_part(kt_result *result, const char *name, const char *const *names,
                             size_t capacity, bool with_text, kt_result **part);

/* Makes space for `more` rows in a table of numbers alone, and raises its capacity if it must. */
kt_status kt_result_reserve(kt_result *result, size_t more, size_t *capacity);

/* Appends a row of one number for each column. */
void kt_result_add_row(kt_result *result, const double *values);

/* The same, with the first `key_count` numbers apart. */
void kt_result_add_keyed_row(kt_result *result, const double *keys, size_t key_count,
                             const double *values);

/* Lets a column and the next hold more than doubles, in a table of this capacity. */
kt_status kt_result_make_wide(kt_result *result, const char *column, size_t capacity);

/* Gives those cells of the last row all their digits, if the table keeps them. */
void kt_result_widen_row(kt_result *result, big first, big second);

/* The same, from limbs. */
void kt_result_widen_row_by_limbs(kt_result *result, const double first[KT_LIMBS],
                                  const double second[KT_LIMBS]);

/* Gives a cell of the last row a static text. */
void kt_result_label(kt_result *result, size_t column, const char *text);

/* Fills the cells "status" and "message" of the last row. */
void kt_result_judge_row(kt_result *result, kt_verdict verdict, const char *message);

/* Appends a row of `key_count` keys, followed by the columns KT_TAIL_COLUMNS. */
void kt_result_add_tail(kt_result *result, const double *keys, size_t key_count,
                        const kt_tail *tail);
#define KT_TAIL_COLUMNS                                                                            \
  "exponent", "uncertainty", "status", "amplitude", "settling_time", "message", "amplitude_re",    \
      "amplitude_im", "amplitude_uncertainty", "exponent_im"

/* Says which measurement a table is, and keeps the latest message if that missed its tolerance. */
void kt_result_stamp(kt_result *result, const char *measurement, kt_status status);

void kt_result_add_text(kt_result *result, const char *name, const char *value);
void kt_result_add_number(kt_result *result, const char *name, double value);

/* The settings that say what was read from a table, or from that of a check. */
void kt_result_add_provenance(kt_result *result, const kt_provenance *table, bool of_check);

#endif
