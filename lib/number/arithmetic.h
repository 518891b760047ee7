/* For kernel sources: `num`, KT_LANES working numbers of KT_WORDS words each.
 *
 * Sums and products leave limb j of a result within a small multiple of 2^(-53 j) of the operands'
 * size, which is all that a further operation needs. num_tidy() removes the overlap between limbs,
 * and is called once for each stored value, not after every operation. Errors are thus relative to
 * the terms of a formula, as in plain floating point. */
#ifndef KT_NUMBER_ARITHMETIC_H
#define KT_NUMBER_ARITHMETIC_H

#include "number/variant.h"
#include "number/vector.h"

#ifdef KT_BINARY128

typedef binary128 num;

KT_INLINE num num_load(const double *from, size_t plane) { return binary128_load(from, plane); }
KT_INLINE void num_store(double *to, size_t plane, num a) { binary128_store(to, plane, a); }
KT_INLINE num num_splat(const double *words) { return binary128_load(words, 1); }
KT_INLINE num num_of(vec a) { return a; }
KT_INLINE vec num_lead(num a) { return (double)a; }
KT_INLINE num num_neg(num a) { return -a; }
KT_INLINE num num_add(num a, num b) { return a + b; }
KT_INLINE num num_mul(num a, num b) { return a * b; }
KT_INLINE num num_mac(num sum, num a, num b) { return sum + a * b; }
KT_INLINE num num_mac_vec(num sum, vec a, num b) { return sum + a * b; }
KT_INLINE num num_mac_exact(num sum, vec a, num b) { return sum + a * b; }
KT_INLINE num num_tidy(num a) { return a; }
KT_INLINE num num_inverse(num a) { return 1 / a; }

#else

typedef struct {
  vec limb[KT_WORDS];
} num;

#define EACH_LIMB(j, first, end) _Pragma("GCC unroll 4") for (int j = (first); (j) < (end); (j)++)
enum { LAST_LIMB = KT_WORDS - 1 };

/* Inlining three and four limbs everywhere would multiply build time for little gain. The loops
 * that matter call the _inline forms. */
#if KT_WORDS > 2
#define KT_OPERATION static __attribute__((noinline, unused))
#else
#define KT_OPERATION KT_INLINE
#endif

KT_INLINE num num_load(const double *from, size_t plane) {
  num a;
  EACH_LIMB (j, 0, KT_WORDS)
    a.limb[j] = vec_load(from + (size_t)j * plane);
  return a;
}

KT_INLINE void num_store(double *to, size_t plane, num a) {
  EACH_LIMB (j, 0, KT_WORDS)
    vec_store(to + (size_t)j * plane, a.limb[j]);
}

/* One number, with its words side by side, in every lane. */
KT_INLINE num num_splat(const double *words) {
  num a;
  EACH_LIMB (j, 0, KT_WORDS)
    a.limb[j] = vec_splat(words[j]);
  return a;
}

KT_INLINE num num_of(vec a) { return (num){{a}}; }

KT_INLINE vec num_lead(num a) { return a.limb[0]; }

KT_INLINE num num_neg(num a) {
  EACH_LIMB (j, 0, KT_WORDS)
    a.limb[j] = -a.limb[j];
  return a;
}

/* Adds a term of the size of limb `level`, passing each rounding error down a limb. */
KT_INLINE void absorb(num *sum, int level, vec term) {
  EACH_LIMB (j, level, LAST_LIMB)
    sum->limb[j] = two_sum(sum->limb[j], term, &term);
  sum->limb[LAST_LIMB] += term;
}

KT_INLINE void absorb_product(num *sum, int level, vec a, vec b) {
  if (level == LAST_LIMB) {
    sum->limb[level] = vec_mac(a, b, sum->limb[level]);
  } else {
    vec error, product = two_product(a, b, &error);
    absorb(sum, level, product);
    absorb(sum, level + 1, error);
  }
}

KT_OPERATION num num_add(num a, num b) {
  EACH_LIMB (j, 0, KT_WORDS)
    absorb(&a, LAST_LIMB - j, b.limb[LAST_LIMB - j]);
  return a;
}

KT_INLINE num num_mul_inline(num a, num b) {
  if (KT_WORDS == 1)
    return num_of(a.limb[0] * b.limb[0]);
  num product = num_of(vec_splat(0));
  product.limb[0] = two_product(a.limb[0], b.limb[0], &product.limb[KT_WORDS > 1]);
  EACH_LIMB (level, 1, KT_WORDS)
    EACH_LIMB (i, 0, level + 1)
      absorb_product(&product, level, a.limb[i], b.limb[level - i]);
  return product;
}

KT_INLINE num num_mac_inline(num sum, num a, num b) {
  /* The last limb gathers apart, so that successive calls do not wait for each other. */
  vec last = sum.limb[LAST_LIMB];
  if (KT_WORDS > 1)
    sum.limb[LAST_LIMB] = vec_splat(-0.0);
  EACH_LIMB (level, 0, KT_WORDS)
    EACH_LIMB (i, 0, level + 1)
      absorb_product(&sum, level, a.limb[i], b.limb[level - i]);
  if (KT_WORDS > 1)
    sum.limb[LAST_LIMB] += last;
  return sum;
}

KT_OPERATION num num_mul(num a, num b) { return num_mul_inline(a, b); }

/* sum + a * b. */
KT_OPERATION num num_mac(num sum, num a, num b) { return num_mac_inline(sum, a, b); }

KT_OPERATION num num_mac_vec(num sum, vec a, num b) {
  EACH_LIMB (j, 0, KT_WORDS)
    absorb_product(&sum, j, a, b.limb[j]);
  return sum;
}

/* sum + a * b, where a is a power of two. */
KT_INLINE num num_mac_exact(num sum, vec a, num b) {
  if (KT_WORDS == 1)
    return num_mac_vec(sum, a, b);
  EACH_LIMB (j, 0, KT_WORDS)
    b.limb[j] *= a;
  return num_add(sum, b);
}

KT_OPERATION num num_tidy(num a) {
  EACH_LIMB (j, 1, KT_WORDS) {
    int i = LAST_LIMB - j;
    a.limb[i] = two_sum(a.limb[i], a.limb[i + 1], &a.limb[i + 1]);
  }
  EACH_LIMB (j, 1, LAST_LIMB)
    a.limb[j] = two_sum(a.limb[j], a.limb[j + 1], &a.limb[j + 1]);
  return a;
}

/* Newton's iteration, from a leading limb that is right even after deep cancellation. */
KT_OPERATION num num_inverse(num a) {
  for (int pass = 1; pass < KT_WORDS; pass++)
    a = num_tidy(a);
  num x = num_of(1 / a.limb[0]);
  for (int limbs = 1; limbs <= KT_WORDS && KT_WORDS > 1; limbs *= 2)
    x = num_tidy(num_mac(x, x, num_tidy(num_mac(num_of(vec_splat(1)), num_neg(a), x))));
  return x;
}

#endif

#ifdef KT_BINARY128
#define num_mac_inline num_mac
#endif

KT_INLINE num num_zero(void) { return num_of(vec_splat(0)); }
KT_INLINE num num_sub(num a, num b) { return num_add(a, num_neg(b)); }

/* A pack is one `num` in memory: its words follow each other, a vector each. */
enum { PACK = KT_WORDS * KT_LANES };

KT_INLINE num pack_load(const double *packs, size_t index) {
  return num_load(packs + index * PACK, KT_LANES);
}

KT_INLINE void pack_store(double *packs, size_t index, num a) {
  num_store(packs + index * PACK, KT_LANES, a);
}

#endif
