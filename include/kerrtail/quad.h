/** @file
 * Optional: wide numbers as binary128. Not included by kerrtail.h.
 */
#ifndef KERRTAIL_QUAD_H
#define KERRTAIL_QUAD_H

#include <kerrtail/precision.h>

#ifdef __cplusplus
extern "C" {
#endif

/** IEEE binary128: __float128, or long double where that has 113 bits. */
#if defined(__SIZEOF_FLOAT128__)
__extension__ typedef __float128 kt_quad;
#elif defined(__LDBL_MANT_DIG__) && __LDBL_MANT_DIG__ == 113
typedef long double kt_quad;
#else
#error "this compiler has no binary128 type"
#endif

/** Rounds a wide number, from any function whose name ends in _limbs, to binary128. */
static inline kt_quad kt_quad_from_limbs(const double limbs[KT_LIMBS]) {
  return (((kt_quad)limbs[3] + limbs[2]) + limbs[1]) + limbs[0];
}

/** Splits a binary128 number into limbs: exactly, for sizes from 1e-290 to 1e308. */
static inline void kt_quad_to_limbs(kt_quad value, double limbs[KT_LIMBS]) {
  for (int i = 0; i < KT_LIMBS; i++) {
    limbs[i] = (double)value;
    value -= limbs[i];
  }
}

#ifdef __cplusplus
}
#endif

#endif
