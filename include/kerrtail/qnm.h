/** @file
 * Quasinormal modes, computed directly.
 *
 * A mode goes as exp(-i omega T), and the one that is given has Re omega > 0. Its mirror, which
 * turns the other way, has minus the conjugate of the frequency for -m. The overtone n counts the
 * modes of one l in order of damping at a = 0, and each keeps that label as the spin changes.
 */
#ifndef KERRTAIL_QNM_H
#define KERRTAIL_QNM_H

#include <kerrtail/background.h>
#include <kerrtail/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The highest l of a quasinormal mode. */
#define KT_MAX_QNM_L 40

/** The highest overtone n. */
#define KT_MAX_OVERTONE 12

/** The largest |a| / M of a quasinormal mode. */
#define KT_MAX_QNM_SPIN 0.99999

/** The error of M omega that a mode is verified to. */
#define KT_QNM_TOLERANCE 1e-11

/** Gives omega of one mode of spin weight `s`, and its absolute error. If the label has no single
 * meaning at this spin, or the mode is on the imaginary axis, they are NaN. That, and an error
 * above KT_QNM_TOLERANCE, give KT_ERROR_ACCURACY and a message that says which. */
KT_API kt_status kt_qnm_frequency(const kt_background *background, int s, int l, int m, int n,
                                  double *re, double *im, double *error);

/** Computes each combination of `l`, `m`, `n` and `spins` that has |m| <= l, in that order of
 * loops. An `m_count` of 0 is every m. Columns: l, m, n, omega_re, omega_im, error, separation_re,
 * separation_im (the constant A, which is l (l + 1) - s (s + 1) without spin), spin, status,
 * message. If a row is not "settled" the table stands, with KT_ERROR_ACCURACY.
 *
 * The part "harmonics" (l, m, n, spin, spherical_l, re, im) has each spheroidal harmonic as a sum
 * of spherical ones. Their squares sum to 1 in modulus, and that of the mode's own l is positive.
 */
KT_API kt_status kt_qnm_table(double mass, const double *spins, size_t spin_count, int s,
                              const int *l, size_t l_count, const int *m, size_t m_count,
                              const int *n, size_t n_count, kt_result **result);

#ifdef __cplusplus
}
#endif

#endif
