/* Gaunt coefficients inside the library. */
#ifndef KT_SPECTRAL_GAUNT_H
#define KT_SPECTRAL_GAUNT_H

#include "number/big.h"

#include <kerrtail/gaunt.h>

kt_status kt_gaunt_big(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3, big *value);

#endif
