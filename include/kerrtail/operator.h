/** @file
 * The wave equation, or for a spin weight Teukolsky's, on a mode set: A psi_TT = B psi + C psi_T +
 * S.
 */
#ifndef KERRTAIL_OPERATOR_H
#define KERRTAIL_OPERATOR_H

#include <kerrtail/background.h>
#include <kerrtail/gaunt.h>
#include <kerrtail/modes.h>
#include <kerrtail/series.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The equation of one background on one mode set. Immutable: threads may share it. */
typedef struct kt_operator kt_operator;

/** Makes the operator. `gaunt` and `series` may be NULL: a table is then made, and the series is
 * cut at the precision of whatever uses the operator. Only finite differences use the series. */
KT_API kt_status kt_operator_create(const kt_background *background, const kt_modes *modes,
                                    const kt_gaunt *gaunt, const kt_series *series,
                                    kt_operator **op);

/** Releases an operator. */
KT_API void kt_operator_free(kt_operator *op);

/** Gives a new reference to the operator's background, for the caller to free. */
KT_API kt_status kt_operator_background(const kt_operator *op, kt_background **background);

/** Gives a new reference to the operator's mode set, for the caller to free. */
KT_API kt_status kt_operator_modes(const kt_operator *op, kt_modes **modes);

/** Writes A = a_TT0 + a_TT2 Y_2^0 at R, row by row. `count` is the number of modes, squared. */
KT_API kt_status kt_operator_matrix(const kt_operator *op, double R, double *matrix, size_t count);

/** As kt_operator_matrix(), for the inverse of A as the series gives it. */
KT_API kt_status kt_operator_inverse(const kt_operator *op, double R, double *matrix, size_t count);

#ifdef __cplusplus
}
#endif

#endif
