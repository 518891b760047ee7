/** @file
 * Gaunt coefficients: products of spherical harmonics.
 */
#ifndef KERRTAIL_GAUNT_H
#define KERRTAIL_GAUNT_H

#include <kerrtail/precision.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A source of Gaunt coefficients up to some l. Immutable: threads may share it. */
typedef struct kt_gaunt kt_gaunt;

/** Makes a table for l1, l2 and l3 up to `l_max`, which is at most KT_MAX_L. */
KT_API kt_status kt_gaunt_create(int l_max, kt_gaunt **gaunt);

/** Releases a Gaunt table. */
KT_API void kt_gaunt_free(kt_gaunt *gaunt);

/** Gives the coefficient of Y_l3^(m1+m2) in Y_l1^m1 Y_l2^m2, for orthonormal harmonics with the
 * Condon-Shortley phase. It is zero where a selection rule forbids the term. */
KT_API kt_status kt_gaunt_value(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3,
                                double *value);

/** As kt_gaunt_value(), as a wide number. */
KT_API kt_status kt_gaunt_value_limbs(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3,
                                      double value[KT_LIMBS]);

/** Gives the coefficient of the harmonic of spin weight s1 + s2, l3 and m1 + m2 in the product of
 * those of (s1, l1, m1) and (s2, l2, m2). The signs are Goldberg's, times (-1)^m. */
KT_API kt_status kt_gaunt_value_spin_weighted(const kt_gaunt *gaunt, int s1, int l1, int m1, int s2,
                                              int l2, int m2, int l3, double *value);

/** As kt_gaunt_value_spin_weighted(), as a wide number. */
KT_API kt_status kt_gaunt_value_spin_weighted_limbs(const kt_gaunt *gaunt, int s1, int l1, int m1,
                                                    int s2, int l2, int m2, int l3,
                                                    double value[KT_LIMBS]);

#ifdef __cplusplus
}
#endif

#endif
