/** @file
 * What a kt_run returns: a table with named columns, and the settings behind it.
 */
#ifndef KERRTAIL_RESULT_H
#define KERRTAIL_RESULT_H

#include <kerrtail/ringdown.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Leaves l or m open, where a function finds rows. */
#define KT_ANY 32767

/** A table and its settings. Immutable. It owns every string and part that it returns. */
typedef struct kt_result kt_result;

/** Makes the table that kt_run_tail() would, without l and R, of a fit to the caller's own signal.
 */
KT_API kt_status kt_result_create_from_tail(const kt_tail *tail, kt_result **result);

/** Makes the table that kt_run_ringdown() would, likewise, with its part "fits". */
KT_API kt_status kt_result_create_from_ringdown(const kt_ringdown *ringdown, kt_result **result);

/** Releases a result. */
KT_API void kt_result_free(kt_result *result);

/** Returns the number of rows. */
KT_API size_t kt_result_rows(const kt_result *result);

/** Returns the name of the column at `index`, counted from 0; NULL past the last. */
KT_API const char *kt_result_column_name(const kt_result *result, int index);

/** Returns the number in a cell; NaN if there is no such cell, or it holds only text. In the
 * column "status" it is the kt_verdict. */
KT_API double kt_result_value(const kt_result *result, size_t row, const char *column);

/** Returns the text in a cell; NULL if there is no such cell, or it holds only a number. */
KT_API const char *kt_result_text(const kt_result *result, size_t row, const char *column);

/** Copies the numbers of a column. `count` is kt_result_rows(). */
KT_API kt_status kt_result_column(const kt_result *result, const char *column, double *values,
                                  size_t count);

/** Writes a cell into `text`, of `size` bytes, so that it reads back exactly. 256 bytes hold any
 * cell. If the run was given a precision, "re", "im" and the factors of a spectrum have all of its
 * digits. Those factors keep theirs below the range of a double too. */
KT_API kt_status kt_result_format(const kt_result *result, size_t row, const char *column,
                                  char *text, size_t size);

/** Gives the first row that has this `l` and `m`, at a `place` such as "r=20" or "scri". Of a
 * ringdown that is the strongest term. KT_ANY or a NULL `place` leaves one of them open, but then
 * the rows must not differ in it. In a flux over all m, KT_ANY finds the total. */
KT_API kt_status kt_result_row(const kt_result *result, int l, int m, const char *place,
                               size_t *row);

/** Makes a table of all the rows that have this `l`, `m` and `place`, with the same settings and no
 * parts. Those that are left open may have any value. */
KT_API kt_status kt_result_select(const kt_result *result, int l, int m, const char *place,
                                  kt_result **rows);

/** Makes the time series of one mode at one place, which are found as by kt_result_row(): from the
 * part "history" if there is one, and from the rows of a waveform if not. */
KT_API kt_status kt_result_signal(const kt_result *result, int l, int m, const char *place,
                                  kt_signal **signal);

/** Sums the modes of a strain, which must have both signs of each m, for an observer in the
 * direction (`theta`, `phi`). Columns: T, plus and cross, which are r h_+ and r h_x. */
KT_API kt_status kt_result_polarizations(const kt_result *result, double theta, double phi,
                                         kt_result **waves);

/** Returns the name of the setting at `index`, counted from 0; NULL past the last. */
KT_API const char *kt_result_setting_name(const kt_result *result, int index);

/** Returns a setting as the library resolved it, such as "precision"; NULL if there is none. */
KT_API const char *kt_result_setting(const kt_result *result, const char *name);

/** Returns a setting as a number; NaN if there is none, or it is not one number. */
KT_API double kt_result_setting_value(const kt_result *result, const char *name);

/** Returns the message of the KT_ERROR_ACCURACY that came with this result, or "". */
KT_API const char *kt_result_warning(const kt_result *result);

/** Returns a further table, not to be freed; NULL if it is absent. They are "history", "slices",
 * "fits", "scan" and "harmonics", and have the settings of the result. */
KT_API const kt_result *kt_result_part(const kt_result *result, const char *name);

#ifdef __cplusplus
}
#endif

#endif
