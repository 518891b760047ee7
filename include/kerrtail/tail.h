/** @file
 * The decay exponent of a signal, with a verdict.
 */
#ifndef KERRTAIL_TAIL_H
#define KERRTAIL_TAIL_H

#include <kerrtail/signal.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The fit |signal| ~ amplitude T^-exponent. Immutable. */
typedef struct kt_tail kt_tail;

/** Whether an exponent can be trusted, or why not. ringdown.h uses these verdicts too. */
typedef enum kt_verdict {
  KT_VERDICT_UNRESOLVED = 0, /**< A second resolution disagrees, or there is none. */
  KT_VERDICT_NOISE = 1,      /**< The signal is zero or lost in rounding noise. */
  KT_VERDICT_RINGING = 2,    /**< The signal still oscillates. */
  KT_VERDICT_DRIFTING = 3,   /**< The power index is still on its way. */
  KT_VERDICT_SETTLED = 4     /**< Confirmed, clear of noise and converging. */
} kt_verdict;

/** Returns "unresolved", "noise", "ringing", "drifting" or "settled"; NULL for any other value. */
KT_API const char *kt_verdict_name(kt_verdict verdict);

/** Extrapolates the power index in 1/T over the last two thirds of `signal`, which needs eight
 * samples an octave. `check` is the same quantity at another resolution, over the same times. It
 * may be NULL, but then nothing is settled. */
KT_API kt_status kt_tail_create(const kt_signal *signal, const kt_signal *check, kt_tail **tail);

/** Releases a fit. */
KT_API void kt_tail_free(kt_tail *tail);

/** Returns the exponent, positive for decay and never rounded; NaN if there is no power law. */
KT_API double kt_tail_exponent(const kt_tail *tail);

/** Returns the uncertainty of the exponent. */
KT_API double kt_tail_uncertainty(const kt_tail *tail);

/** Returns the limit of |signal| T^exponent. */
KT_API double kt_tail_amplitude(const kt_tail *tail);

/** Returns the real part of the limit of signal T^exponent. */
KT_API double kt_tail_amplitude_re(const kt_tail *tail);

/** Returns its imaginary part. */
KT_API double kt_tail_amplitude_im(const kt_tail *tail);

/** Returns the uncertainty of that complex limit, with what the exponent's adds to it. */
KT_API double kt_tail_amplitude_uncertainty(const kt_tail *tail);

/** Returns the time from which the power index stays within 0.02 of -exponent; NaN if it never
 * does, or if the exponent is not settled. */
KT_API double kt_tail_settling_time(const kt_tail *tail);

/** Returns the verdict. */
KT_API kt_verdict kt_tail_verdict(const kt_tail *tail);

/** Says what to change if the exponent is not settled. The fit owns the string. */
KT_API const char *kt_tail_message(const kt_tail *tail);

#ifdef __cplusplus
}
#endif

#endif
