/** @file
 * A time series of one mode or flux, from an evolution or from elsewhere.
 */
#ifndef KERRTAIL_SIGNAL_H
#define KERRTAIL_SIGNAL_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Complex samples at increasing times, with or without their derivatives. */
typedef struct kt_signal kt_signal;

/** Copies `count` >= 2 samples at increasing `T`. A NULL `im` is zero. */
KT_API kt_status kt_signal_create(const double *T, const double *re, const double *im, size_t count,
                                  kt_signal **signal);

/** As kt_signal_create_from_columns(), with NULL `columns`. */
KT_API kt_status kt_signal_create_from_file(const char *path, kt_signal **signal);

/** Reads a table from a text file of up to KT_MAX_TEXT_BYTES. `columns` gives the time, the real
 * part and optionally the imaginary part, by number from 1 or by name: "1,4,5" or "u,h_re,h_im".
 * With NULL they are found from the header, or taken in order if there is none. What is broken or
 * not certain gives KT_ERROR_FORMAT, with the line and the cause. See kt_signal_notice(). */
KT_API kt_status kt_signal_create_from_columns(const char *path, const char *columns,
                                               kt_signal **signal);

/** Says which rows of its file were left out and what was assumed, or is "". Show it to the user.
 * The signal owns the string. */
KT_API const char *kt_signal_notice(const kt_signal *signal);

/** Subtracts `origin` from the times. A tail needs a clock that starts at the event. */
KT_API kt_status kt_signal_shift(kt_signal *signal, double origin);

/** Drops the samples after T = `end`. At least 2 must remain. */
KT_API kt_status kt_signal_truncate(kt_signal *signal, double end);

/** Releases a signal. */
KT_API void kt_signal_free(kt_signal *signal);

/** Returns the number of samples. */
KT_API size_t kt_signal_count(const kt_signal *signal);

/** Copies all `count` samples. `im` may be NULL. */
KT_API kt_status kt_signal_read(const kt_signal *signal, double *T, double *re, double *im,
                                size_t count);

/** Supplies the derivative in T of all `count` samples. A NULL `im` is zero. */
KT_API kt_status kt_signal_set_derivative(kt_signal *signal, const double *re, const double *im,
                                          size_t count);

/** States the size of the rounding noise in the last samples (default 0). */
KT_API kt_status kt_signal_set_noise(kt_signal *signal, double noise);

/** Writes d ln|signal| / d ln T at all `count` samples: from the derivative if there is one, and
 * from seven neighbouring samples if not. It is NaN where it has no value. */
KT_API kt_status kt_signal_power_index(const kt_signal *signal, double *index, size_t count);

#ifdef __cplusplus
}
#endif

#endif
