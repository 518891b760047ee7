/* Binary128 from libquadmath or from long double, stored as two 64-bit words, high first. */
#ifndef KT_NUMBER_BINARY128_H
#define KT_NUMBER_BINARY128_H

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <string.h>

#if defined(KT_QUADMATH_HEADER)
#include KT_QUADMATH_HEADER
#define KT_HAVE_BINARY128 1
__extension__ typedef __float128 binary128;
#define binary128_ldexp ldexpq
#define binary128_frexp frexpq
#elif LDBL_MANT_DIG == 113
#define KT_HAVE_BINARY128 1
typedef long double binary128;
#define binary128_ldexp ldexpl
#define binary128_frexp frexpl
#else
#define KT_HAVE_BINARY128 0
#endif

#if KT_HAVE_BINARY128
enum { BINARY128_HIGH = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

static inline binary128 binary128_load(const double *words, size_t plane) {
  double halves[2];
  memcpy(&halves[BINARY128_HIGH], words, sizeof(double));
  memcpy(&halves[!BINARY128_HIGH], words + plane, sizeof(double));
  binary128 value;
  memcpy(&value, halves, sizeof value);
  return value;
}

static inline void binary128_store(double *words, size_t plane, binary128 value) {
  double halves[2];
  memcpy(halves, &value, sizeof value);
  memcpy(words, &halves[BINARY128_HIGH], sizeof(double));
  memcpy(words + plane, &halves[!BINARY128_HIGH], sizeof(double));
}
#endif

#endif
