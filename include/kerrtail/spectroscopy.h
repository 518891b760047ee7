/** @file
 * Fits to a signal that use the quasinormal modes of qnm.h. run.h has the same for evolutions.
 *
 * The signal is one azimuthal number `m` of a field of spin weight `s`, and goes as exp(-i omega
 * T). `check`, the same signal at another resolution, adds to the uncertainties; it may be NULL. A
 * `start` or an `end` that is NaN is chosen. The settings "start" and "until" give the window.
 */
#ifndef KERRTAIL_SPECTROSCOPY_H
#define KERRTAIL_SPECTROSCOPY_H

#include <kerrtail/qnm.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most modes in one fit of amplitudes. */
#define KT_MAX_FITTED_MODES 32

/** As kt_result_create_from_ringdown(), and names each term that has exactly one mode of the hole
 * within its uncertainty: in the columns mode_l, mode_n, mirror (0 or 1), exact_re and exact_im,
 * which are otherwise NaN. */
KT_API kt_status kt_ringdown_name(const kt_ringdown *ringdown, const kt_background *background,
                                  int s, int m, kt_result **result);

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
