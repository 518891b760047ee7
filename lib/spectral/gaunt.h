/* Gaunt coefficients inside the library. */
#ifndef KT_SPECTRAL_GAUNT_H
#define KT_SPECTRAL_GAUNT_H

#include "number/big.h"

#include <kerrtail/gaunt.h>

typedef struct {
  int s, l, m;
} kt_harmonic;

kt_status kt_gaunt_big(const kt_gaunt *gaunt, kt_harmonic first, kt_harmonic second, int l3,
                       big *value);

#endif
