/** @file
 * Fits to the caller's own signal, each in one call. run.h has the same for evolutions.
 *
 * `check`, the same signal at another resolution, adds to the uncertainties; it may be NULL. A
 * `start` or an `end` that is NAN is chosen, since 0 is a time like any other. The settings "start"
 * and "until" give the window, and the part "history" (T, re, im, lpi) holds the signal. Where the
 * modes of qnm.h are used, the signal is one azimuthal number `m` of a field of spin weight `s`,
 * and goes as exp(-i omega T).
 */
#ifndef KERRTAIL_SPECTROSCOPY_H
#define KERRTAIL_SPECTROSCOPY_H

#include <kerrtail/qnm.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most modes in one fit of amplitudes. */
#define KT_MAX_FITTED_MODES 32

/** Fits a power law, as kt_tail_create() does. Columns: those of kt_run_tail(), without l and R. */
KT_API kt_status kt_signal_tail(const kt_signal *signal, const kt_signal *check,
                                kt_result **result);

/** Fits damped oscillations, as kt_ringdown_create() does. Columns: those of kt_run_ringdown(),
 * without l and R. The part "fits" has one row. */
KT_API kt_status kt_signal_ringdown(const kt_signal *signal, const kt_signal *check, double start,
                                    double end, kt_result **result);

/** As kt_signal_ringdown(), and names each term that has exactly one mode of the hole within its
 * uncertainty: in the columns mode_l, mode_n, mirror (0 or 1), exact_re and exact_im, which are
 * otherwise NaN. */
KT_API kt_status kt_signal_named_ringdown(const kt_signal *signal, const kt_signal *check,
                                          const kt_background *background, int s, int m,
                                          double start, double end, kt_result **result);

/** Fits the amplitudes A of the terms A exp(-i omega (T - start)) of given modes. `labels` has
 * three numbers for each of the `label_count` modes: l, n, and 1 for a mirror or else 0. Columns:
 * mode_l, mode_n, mirror, omega_re, omega_im, amplitude_re, amplitude_im, amplitude_uncertainty,
 * start, mismatch, status, message. The status is "settled" if the amplitude holds still when the
 * start moves. The part "scan" has the same columns for each start that was tried, with every
 * amplitude carried to the start of the main table. */
KT_API kt_status kt_signal_amplitudes(const kt_signal *signal, const kt_signal *check,
                                      const kt_background *background, int s, int m,
                                      const int *labels, size_t label_count, double start,
                                      double end, kt_result **result);

/** Fits the hole whose modes `l` ring in the signal. Columns, in one row: mass, mass_uncertainty,
 * chi (a / M), chi_uncertainty, spin (a), spin_uncertainty, start, overtones (NaN if the
 * frequencies were left free), mismatch, status, message. The part "scan" has those columns for
 * each start and number of overtones. */
KT_API kt_status kt_signal_remnant(const kt_signal *signal, const kt_signal *check, int s, int l,
                                   int m, double start, double end, kt_result **result);

#ifdef __cplusplus
}
#endif

#endif
