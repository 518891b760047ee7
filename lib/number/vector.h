/* For kernel sources: a vector of KT_LANES doubles, and the error-free sum and product. */
#ifndef KT_NUMBER_VECTOR_H
#define KT_NUMBER_VECTOR_H

#include <math.h>
#include <string.h>

#if defined(__FAST_MATH__) || (defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ == 2)
#error "multi-double arithmetic needs strict IEEE doubles: no -ffast-math and no x87 arithmetic"
#endif

/* A sanitizer instruments every inlined copy, which takes twenty times as long to compile. */
#ifdef KT_SANITIZED
#define KT_INLINE static inline
#else
#define KT_INLINE static inline __attribute__((always_inline))
#endif

#if KT_LANES == 1
typedef double vec;
#else
typedef double vec __attribute__((vector_size(8 * KT_LANES)));
#endif

#if KT_LANES == 8 && defined(__AVX512F__)
#include <immintrin.h>
#define VEC_FMA _mm512_fmadd_pd
#elif KT_LANES == 4
#include <immintrin.h>
#define VEC_FMA _mm256_fmadd_pd
#elif KT_LANES == 2
#include <arm_neon.h>
#define VEC_FMA(a, b, c) vfmaq_f64(c, a, b)
#elif KT_LANES > 1
/* Eight lanes without AVX-512: lets any machine test that layout. */
static __attribute__((noinline)) vec fma_by_lane(vec a, vec b, vec c) {
  for (int i = 0; i < KT_LANES; i++)
    c[i] = fma(a[i], b[i], c[i]);
  return c;
}
#define VEC_FMA fma_by_lane
#elif defined(__aarch64__)
#define VEC_FMA fma
#endif

KT_INLINE vec vec_splat(double value) { return value - (vec){0}; }

KT_INLINE vec vec_load(const double *from) {
  vec value;
  memcpy(&value, from, sizeof value);
  return value;
}

KT_INLINE void vec_store(double *to, vec value) { memcpy(to, &value, sizeof value); }

/* The vector that starts `offset` doubles, a constant from -4 to 4, after an aligned one. Shuffling
 * two aligned loads beats one that straddles cache lines. */
KT_INLINE vec vec_load_near(const double *aligned, int offset) {
#if KT_LANES >= 4 && (defined(__clang__) || __GNUC__ >= 12)
#if KT_LANES == 4
#define WINDOW(a, b, i) __builtin_shufflevector(a, b, i, (i) + 1, (i) + 2, (i) + 3)
#elif defined(__AVX512F__)
/* GCC would choose a permutation that needs a register of indices, and a copy. */
#define WINDOW(a, b, i)                                                                            \
  _mm512_castsi512_pd(_mm512_alignr_epi64(_mm512_castpd_si512(b), _mm512_castpd_si512(a), i))
#else
#define WINDOW(a, b, i)                                                                            \
  __builtin_shufflevector(a, b, i, (i) + 1, (i) + 2, (i) + 3, (i) + 4, (i) + 5, (i) + 6, (i) + 7)
#endif
  vec before = vec_load(aligned - KT_LANES), here = vec_load(aligned),
      after = vec_load(aligned + KT_LANES);
  switch (offset) {
  case -4:
    return WINDOW(before, here, KT_LANES - 4);
  case 4:
    return WINDOW(here, after, 4);
  case -3:
    return WINDOW(before, here, KT_LANES - 3);
  case -2:
    return WINDOW(before, here, KT_LANES - 2);
  case -1:
    return WINDOW(before, here, KT_LANES - 1);
  case 1:
    return WINDOW(here, after, 1);
  case 2:
    return WINDOW(here, after, 2);
  case 3:
    return WINDOW(here, after, 3);
  default:
    break;
  }
#endif
  return vec_load(aligned + offset);
}

KT_INLINE double vec_total(vec value) {
  double lanes[KT_LANES], total = 0;
  vec_store(lanes, value);
  for (int i = 0; i < KT_LANES; i++)
    total += lanes[i];
  return total;
}

/* a * b + c, fused where the hardware can. */
KT_INLINE vec vec_mac(vec a, vec b, vec c) {
#ifdef VEC_FMA
  return VEC_FMA(a, b, c);
#else
  return a * b + c;
#endif
}

/* a - b, on the multiplier: sums outnumber products five to one, and AMD cores have separate
 * pipes for the two. */
KT_INLINE vec vec_sub_aside(vec a, vec b) {
#if KT_LANES >= 4
  return VEC_FMA(b, vec_splat(-1), a);
#else
  return a - b;
#endif
}

/* Knuth: returns a + b rounded, and the rounding error in *error. */
KT_INLINE vec two_sum(vec a, vec b, vec *error) {
  vec sum = a + b, b_part = sum - a;
  *error = vec_sub_aside(a, sum - b_part) + vec_sub_aside(b, b_part);
  return sum;
}

/* Returns a * b rounded, and the rounding error in *error. Without FMA, by Dekker's split. */
KT_INLINE vec two_product(vec a, vec b, vec *error) {
  vec product = a * b;
#ifdef VEC_FMA
  *error = VEC_FMA(a, b, -product);
#else
  vec a_scaled = (0x1p27 + 1) * a, a_high = a_scaled - (a_scaled - a), a_low = a - a_high;
  vec b_scaled = (0x1p27 + 1) * b, b_high = b_scaled - (b_scaled - b), b_low = b - b_high;
  *error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
#endif
  return product;
}

#endif
