/* Spin-weighted spherical harmonics at one point. */
#ifndef KT_SPECTRAL_HARMONICS_H
#define KT_SPECTRAL_HARMONICS_H

#include "number/big.h"
#include "spectral/modes.h"

/* At varphi = 0, for each mode of the set. The signs are Goldberg's times (-1)^m, which for s = 0
 * is the Condon-Shortley phase. */
void kt_harmonics(const kt_modes *modes, double theta, big values[KT_MAX_MODES]);

#endif
