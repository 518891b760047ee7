/* The rows of a result that come straight from a pass. */
#ifndef KT_VERIFY_ROWS_H
#define KT_VERIFY_ROWS_H

#include "evolution/pass.h"
#include "table/result.h"

#define KT_MODE_COLUMNS "T", "R", "l", "re", "im", "lpi"

/* What a call reports on. Arrays may be empty. */
typedef struct {
  const double *radii;
  size_t radius_count;
  const int *l;
  size_t l_count;
} kt_outputs;

/* Multiplies a wide number by this power of the mass. */
void kt_rows_scale(const kt_background *background, int power, const double limbs[KT_LIMBS],
                   double scaled[KT_LIMBS]);

/* Appends KT_MODE_COLUMNS, and `error` if the table has a column for it. */
void kt_rows_add_mode(const kt_pass *pass, size_t time, size_t radius, int l, double error,
                      kt_result *table);

/* Makes the part "history", with space for `time_count` times, and adds to it a pass's rows from
 * the time `start`. */
kt_status kt_rows_open_history(kt_result *table, kt_outputs outputs, size_t time_count,
                               kt_result **history);
void kt_rows_add_history(const kt_pass *pass, kt_outputs outputs, double start, kt_result *history);

/* The same for the part "slices", with space for `capacity` rows. With no l given, it has all. */
kt_status kt_rows_open_slices(kt_result *table, size_t capacity, kt_result **slices);
void kt_rows_add_slices(const kt_pass *pass, kt_outputs outputs, kt_result *slices);

#endif
