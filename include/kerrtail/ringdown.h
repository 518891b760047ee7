/** @file
 * Quasinormal frequencies of a signal.
 */
#ifndef KERRTAIL_RINGDOWN_H
#define KERRTAIL_RINGDOWN_H

#include <kerrtail/signal.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The terms amplitude exp(-i omega (T - start)) found in a signal, strongest first. Immutable. */
typedef struct kt_ringdown kt_ringdown;

/** Fits the evenly spaced samples, at least 48, from T = `start` to `end`. Only oscillating terms
 * that hold still when the window and the order of the fit change are kept. Of the mirror pairs in
 * a real signal, that with Re omega > 0 is kept. `check`, the same signal at another resolution,
 * adds to the uncertainties; it may be NULL. */
KT_API kt_status kt_ringdown_create(const kt_signal *signal, const kt_signal *check, double start,
                                    double end, kt_ringdown **ringdown);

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

#ifdef __cplusplus
}
#endif

#endif
