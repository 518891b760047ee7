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

KT_INLINE void num_mac_twice(num *s, num a, num b, num *t, num c, num d) {
  *s += a * b;
  *t += c * d;
}

#else

typedef struct {
  vec limb[KT_WORDS];
} num;

/* NOLINTNEXTLINE(bugprone-macro-parentheses): j is declared here. */
#define UNROLLED(j, first, end) _Pragma("GCC unroll 16") for (int j = (first); (j) < (end); (j)++)
enum { LAST_LIMB = KT_WORDS - 1 };

/* Inlining three and four limbs everywhere would multiply build time for little gain. */
#if KT_WORDS > 2
#define KT_OPERATION static __attribute__((noinline, unused))
#else
#define KT_OPERATION KT_INLINE
#endif

KT_INLINE num num_load(const double *from, size_t plane) {
  num a;
  UNROLLED (j, 0, KT_WORDS)
    a.limb[j] = vec_load(from + (size_t)j * plane);
  return a;
}

KT_INLINE void num_store(double *to, size_t plane, num a) {
  UNROLLED (j, 0, KT_WORDS)
    vec_store(to + (size_t)j * plane, a.limb[j]);
}

/* One number, with its words side by side, in every lane. */
KT_INLINE num num_splat(const double *words) {
  num a;
  UNROLLED (j, 0, KT_WORDS)
    a.limb[j] = vec_splat(words[j]);
  return a;
}

KT_INLINE num num_of(vec a) { return (num){{a}}; }

KT_INLINE vec num_lead(num a) { return a.limb[0]; }

KT_INLINE num num_neg(num a) {
  UNROLLED (j, 0, KT_WORDS)
    a.limb[j] = -a.limb[j];
  return a;
}

/* Adds a term of the size of limb `level`, passing each rounding error down a limb. */
KT_INLINE void absorb(num *sum, int level, vec term) {
  UNROLLED (j, level, LAST_LIMB)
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
  UNROLLED (j, 0, KT_WORDS)
    absorb(&a, LAST_LIMB - j, b.limb[LAST_LIMB - j]);
  return a;
}

KT_OPERATION num num_mul(num a, num b) {
  if (KT_WORDS == 1)
    return num_of(a.limb[0] * b.limb[0]);
  num product = num_of(vec_splat(0));
  product.limb[0] = two_product(a.limb[0], b.limb[0], &product.limb[KT_WORDS > 1]);
  UNROLLED (level, 1, KT_WORDS) {
    UNROLLED (i, 0, level + 1)
      absorb_product(&product, level, a.limb[i], b.limb[level - i]);
  }
  return product;
}

/* sum + a * b. */
KT_OPERATION num num_mac(num sum, num a, num b) {
  UNROLLED (level, 0, KT_WORDS) {
    UNROLLED (i, 0, level + 1)
      absorb_product(&sum, level, a.limb[i], b.limb[level - i]);
  }
  return sum;
}

/* *s += a * b and *t += c * d, for the inner loops. One such sum is a long chain of dependent
 * additions; two, taken level by level in lockstep, keep the processor busy. */
KT_INLINE void num_mac_twice(num *s, num a, num b, num *t, num c, num d) {
  /* The terms of the current level: the errors of the level above, then its own products. */
  vec x[KT_WORDS * KT_WORDS], y[KT_WORDS * KT_WORDS], x_error[KT_WORDS], y_error[KT_WORDS];
  UNROLLED (level, 0, LAST_LIMB) {
    const int carried = level * (level + 1), terms = carried + level + 1;
    UNROLLED (i, 0, KT_WORDS)
      if (i <= level) {
        x[carried + i] = two_product(a.limb[i], b.limb[level - i], &x_error[i]);
        y[carried + i] = two_product(c.limb[i], d.limb[level - i], &y_error[i]);
      }
    UNROLLED (i, 1, KT_WORDS * KT_WORDS)
      if (i <= terms) {
        s->limb[level] = two_sum(s->limb[level], x[terms - i], &x[terms - i]);
        t->limb[level] = two_sum(t->limb[level], y[terms - i], &y[terms - i]);
      }
    UNROLLED (i, 0, KT_WORDS)
      if (i <= level) {
        x[terms + i] = x_error[i];
        y[terms + i] = y_error[i];
      }
  }
  vec p = a.limb[0] * b.limb[LAST_LIMB], q = c.limb[0] * d.limb[LAST_LIMB];
  UNROLLED (i, 1, KT_WORDS) {
    p = vec_mac(a.limb[i], b.limb[LAST_LIMB - i], p);
    q = vec_mac(c.limb[i], d.limb[LAST_LIMB - i], q);
  }
  UNROLLED (i, 1, LAST_LIMB * KT_WORDS + 1) {
    p += x[LAST_LIMB * KT_WORDS - i];
    q += y[LAST_LIMB * KT_WORDS - i];
  }
  s->limb[LAST_LIMB] += p;
  t->limb[LAST_LIMB] += q;
}

KT_OPERATION num num_mac_vec(num sum, vec a, num b) {
  UNROLLED (j, 0, KT_WORDS)
    absorb_product(&sum, j, a, b.limb[j]);
  return sum;
}

/* sum + a * b, where a is a power of two. */
KT_INLINE num num_mac_exact(num sum, vec a, num b) {
  if (KT_WORDS == 1)
    return num_mac_vec(sum, a, b);
  UNROLLED (j, 0, KT_WORDS)
    b.limb[j] *= a;
  return num_add(sum, b);
}

KT_INLINE num num_tidy(num a) {
  UNROLLED (j, 1, KT_WORDS) {
    int i = LAST_LIMB - j;
    a.limb[i] = two_sum(a.limb[i], a.limb[i + 1], &a.limb[i + 1]);
  }
  UNROLLED (j, 1, LAST_LIMB)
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
