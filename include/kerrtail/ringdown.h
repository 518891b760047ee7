/** @file
 * Quasinormal frequencies of a signal.
 */
#ifndef KERRTAIL_RINGDOWN_H
#define KERRTAIL_RINGDOWN_H

#include <kerrtail/tail.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The terms amplitude exp(-i omega (T - start)) found in a signal. The strongest, a third of the
 * way through the window, comes first. Immutable. */
typedef struct kt_ringdown kt_ringdown;

/** Fits all the samples, at least 48 at any spacing, from T = `start` to `end`. Only terms that
 * oscillate, and hold still when the window changes, are listed. A real signal is a sum of terms
 * and their complex conjugates: that with Re omega > 0 is listed, and A cos(omega T) has the
 * amplitude A/2. `check`, the same signal at another resolution, adds to the uncertainties; it may
 * be NULL. A fit that finds nothing succeeds, and its message says why. */
KT_API kt_status kt_ringdown_create(const kt_signal *signal, const kt_signal *check, double start,
                                    double end, kt_ringdown **ringdown);

/** Chooses a window for kt_ringdown_create(). Of `*start` and `*end`, each that is NaN is replaced.
 * The start is the first time from the peak on at which the dominant frequency no longer drifts,
 * and the end is where the ringing sinks into noise, a tail or a drift. */
KT_API kt_status kt_ringdown_choose_window(const kt_signal *signal, double *start, double *end);

/** Releases a fit. */
KT_API void kt_ringdown_free(kt_ringdown *ringdown);

/** Returns the number of terms, which may be 0. */
KT_API int kt_ringdown_count(const kt_ringdown *ringdown);

/** Gives omega of the term at `index`, counted from 0, and its absolute uncertainty. */
KT_API kt_status kt_ringdown_frequency(const kt_ringdown *ringdown, int index, double *re,
                                       double *im, double *uncertainty);

/** Gives the amplitude of the term at `index`, and its absolute uncertainty. */
KT_API kt_status kt_ringdown_amplitude(const kt_ringdown *ringdown, int index, double *re,
                                       double *im, double *uncertainty);

/** Returns how far apart two equal terms could be, and still be listed as the one at `index`. The
 * uncertainty takes a term to be one unless the samples hint otherwise; this does not. NaN if there
 * is no such term. */
KT_API double kt_ringdown_resolution(const kt_ringdown *ringdown, int index);

/** Returns the share of the signal that the listed terms leave unexplained, noise included: the
 * root mean square of what is left, over that of the samples. */
KT_API double kt_ringdown_unexplained(const kt_ringdown *ringdown);

/** Returns the root mean square of the noise, as estimated from the residuals. */
KT_API double kt_ringdown_noise(const kt_ringdown *ringdown);

/** Returns KT_VERDICT_SETTLED if the terms explain the signal; KT_VERDICT_UNRESOLVED if one of
 * them may be two, or the check disagrees; KT_VERDICT_DRIFTING if part of the signal has no steady
 * frequency; and KT_VERDICT_NOISE if it is zero, or much of it is noise. The uncertainties of the
 * listed terms hold in any case. */
KT_API kt_verdict kt_ringdown_verdict(const kt_ringdown *ringdown);

/** Says why the fit is not settled, or is "". The fit owns the string. */
KT_API const char *kt_ringdown_message(const kt_ringdown *ringdown);

#ifdef __cplusplus
}
#endif

#endif
