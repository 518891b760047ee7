/* How fast a wave of one frequency varies in R, as far as it is locally an exponential. */
#ifndef KT_RADIAL_WAVES_H
#define KT_RADIAL_WAVES_H

#include "spectral/operator.h"

#include <complex.h>

/* The radial terms at one radius, in doubles. */
typedef struct {
  double of[KT_TERMS];
} kt_rough_terms;

kt_rough_terms kt_operator_rough_terms(const kt_operator *op, double R);

/* The sizes of d ln(psi) / dR of the two solutions. At the horizon and at scri the fast one is
 * singular, and the slow one is what leaves. */
typedef struct {
  double slow, fast;
} kt_wavenumbers;

kt_wavenumbers kt_wavenumbers_of(const kt_rough_terms *terms, double complex omega,
                                 double complex eigenvalue);

#endif
