/* For the element kernels: complex vectors, and small dense systems with one in each lane. */
#ifndef KT_STEPPER_ELEMENTS_DENSE_ALGEBRA_H
#define KT_STEPPER_ELEMENTS_DENSE_ALGEBRA_H

#include "number/arithmetic.h"
#include "stepper/elements/kernel.h"

typedef struct {
  num re, im;
} cnum;

enum { CPACK = 2 * PACK };

KT_INLINE cnum cnum_zero(void) { return (cnum){num_zero(), num_zero()}; }
KT_INLINE cnum cnum_neg(cnum a) { return (cnum){num_neg(a.re), num_neg(a.im)}; }
KT_INLINE cnum cnum_add(cnum a, cnum b) { return (cnum){num_add(a.re, b.re), num_add(a.im, b.im)}; }
KT_INLINE cnum cnum_tidy(cnum a) { return (cnum){num_tidy(a.re), num_tidy(a.im)}; }
KT_INLINE cnum cnum_splat(const kt_complex_scalar *a) {
  return (cnum){num_splat(a->re.words), num_splat(a->im.words)};
}

KT_INLINE cnum cpack_load(const double *packs, size_t index) {
  return (cnum){pack_load(packs, 2 * index), pack_load(packs, 2 * index + 1)};
}

KT_INLINE void cpack_copy(double *packs, size_t index, cnum a) {
  pack_store(packs, 2 * index, a.re);
  pack_store(packs, 2 * index + 1, a.im);
}

/* In double a call would cost more than the work. Beyond that, inlining only adds build time. */
#if KT_WORDS == 1
#define KT_ROUTINE KT_INLINE
#else
#define KT_ROUTINE static __attribute__((noinline))
#endif

KT_ROUTINE void cpack_store(double *packs, size_t index, cnum a) {
  cpack_copy(packs, index, cnum_tidy(a));
}

KT_INLINE cnum cnum_mac_inline(cnum sum, cnum a, cnum b) {
#if KT_WORDS == 1
  /* The product is formed on the side, so that no sum waits for the last. */
  sum.re = num_add(sum.re, num_mac(num_mul(a.re, b.re), num_neg(a.im), b.im));
  sum.im = num_add(sum.im, num_mac(num_mul(a.re, b.im), a.im, b.re));
#else
  num_mac_twice(&sum.re, a.re, b.re, &sum.im, a.re, b.im);
  num_mac_twice(&sum.re, num_neg(a.im), b.im, &sum.im, a.im, b.re);
#endif
  return sum;
}

/* Writes start + a . b, with the complex packs of b `step` apart. Here and below, a NULL `start` is
 * zero, and `out` may be any of the operands. */
KT_ROUTINE void dot(double *out, const double *start, const double *a, const double *b, size_t step,
                    size_t count) {
  cnum sum = start ? cpack_load(start, 0) : cnum_zero();
  for (size_t i = 0; i < count; i++)
    sum = cnum_mac_inline(sum, cpack_load(a, i), cpack_load(b, i * step));
  cpack_copy(out, 0, cnum_tidy(sum));
}

/* The same for one row of a matrix, while fetching as many packs from `ahead`. A step reads each
 * factor once, and together they far exceed the cache. */
KT_ROUTINE void dot_row(double *out, const double *start, const double *a, const double *b,
                        size_t count, const double *ahead) {
  enum { LINE = 8 };
  cnum sum = start ? cpack_load(start, 0) : cnum_zero();
  for (size_t i = 0; i < count; i++) {
    for (size_t line = 0; line < CPACK; line += LINE)
      __builtin_prefetch(ahead + i * CPACK + line, 0, 2);
    sum = cnum_mac_inline(sum, cpack_load(a, i), cpack_load(b, i));
  }
  cpack_copy(out, 0, cnum_tidy(sum));
}

/* Complex packs as a table: one for each term of a sum, for each of several sums. */
typedef struct {
  const double *first;
  size_t term_step, sum_step;
} cpack_table;

/* For each of `sums`, start + a . b, where a is the same for all of them and in every lane. The
 * starts follow each other, and the results are `out_step` apart. */
KT_ROUTINE void combine(double *out, size_t out_step, const double *start,
                        const kt_complex_scalar *a, size_t a_step, cpack_table b, size_t count,
                        size_t sums) {
  for (size_t j = 0; j < sums; j++) {
    cnum sum = start ? cpack_load(start, j) : cnum_zero();
    for (size_t i = 0; i < count; i++)
      sum = cnum_mac_inline(sum, cnum_splat(a + i * a_step),
                            cpack_load(b.first, j * b.sum_step + i * b.term_step));
    cpack_copy(out, j * out_step, cnum_tidy(sum));
  }
}

/* The re of a, times complex b. */
KT_ROUTINE cnum dot_real(const kt_complex_scalar *a, const double *b, size_t count) {
  cnum sum = cnum_zero();
  for (size_t i = 0; i < count; i++) {
    num weight = num_splat(a[i].re.words);
    num_mac_twice(&sum.re, weight, pack_load(b, 2 * i), &sum.im, weight, pack_load(b, 2 * i + 1));
  }
  return sum;
}

/* The re and im of a, each times one real part of b. */
KT_ROUTINE cnum dot_pair(const kt_complex_scalar *a, const double *b, size_t count) {
  cnum sum = cnum_zero();
  for (size_t i = 0; i < count; i++) {
    num value = pack_load(b, 2 * i);
    num_mac_twice(&sum.re, num_splat(a[i].re.words), value, &sum.im, num_splat(a[i].im.words),
                  value);
  }
  return sum;
}

/* The real parts of a . z and of b . z, added to the re and the im of `sum`. */
KT_ROUTINE cnum real_parts(cnum sum, const kt_complex_scalar *a, const kt_complex_scalar *b,
                           const double *z, size_t count) {
  for (size_t i = 0; i < count; i++) {
    cnum own = cpack_load(z, i), first = cnum_splat(a + i), second = cnum_splat(b + i);
    num_mac_twice(&sum.re, first.re, own.re, &sum.im, second.re, own.re);
    num_mac_twice(&sum.re, num_neg(first.im), own.im, &sum.im, num_neg(second.im), own.im);
  }
  return sum;
}

KT_ROUTINE cnum cnum_mac_real(cnum sum, num a, cnum b) {
  num_mac_twice(&sum.re, a, b.re, &sum.im, a, b.im);
  return sum;
}

KT_ROUTINE cnum cnum_mac(cnum sum, cnum a, cnum b) {
  return cnum_mac_real(cnum_mac_real(sum, a.re, b), a.im, (cnum){num_neg(b.im), b.re});
}

KT_INLINE cnum cnum_mul(cnum a, cnum b) { return cnum_mac(cnum_zero(), a, b); }
KT_INLINE cnum cnum_scale(num a, cnum b) { return cnum_mac_real(cnum_zero(), a, b); }

KT_ROUTINE cnum cnum_inverse(cnum a) {
  a = cnum_tidy(cnum_tidy(a));
  return cnum_scale(num_inverse(num_mac(num_mul(a.re, a.re), a.im, a.im)),
                    (cnum){a.re, num_neg(a.im)});
}

static void magnitudes(const double *cpack, double *sizes) {
  vec re = num_lead(pack_load(cpack, 0)), im = num_lead(pack_load(cpack, 1));
  vec_store(sizes, re * re + im * im);
}

/* Exchanges one lane of `count` complex packs. */
KT_INLINE void swap_lane(double *a, double *b, size_t lane, size_t count) {
  for (size_t i = lane; i < count * CPACK; i += KT_LANES) {
    double kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

/* Brings to row j, in each lane, the row whose entry in column j is largest for its size. */
static void choose_pivots(double *a, size_t n, size_t j, double sizes[][KT_LANES],
                          unsigned char *pivots) {
  double best[KT_LANES] = {0}, entry[KT_LANES];
  memset(pivots, (int)j, KT_LANES);
  for (size_t i = j; i < n; i++) {
    magnitudes(a + (i * n + j) * CPACK, entry);
    for (size_t lane = 0; lane < KT_LANES; lane++)
      if (entry[lane] > best[lane] * sizes[i][lane]) {
        best[lane] = entry[lane] / sizes[i][lane];
        pivots[lane] = (unsigned char)i;
      }
  }
  for (size_t lane = 0; lane < KT_LANES; lane++)
    if (pivots[lane] != j) {
      swap_lane(a + j * n * CPACK, a + pivots[lane] * n * CPACK, lane, n);
      sizes[pivots[lane]][lane] = sizes[j][lane];
    }
}

/* Doolittle's LU in place, by dot products. L is stored negated. Each row of U ends divided by its
 * diagonal entry and negated, with the inverse of that entry in its place. */
static void lu_factor(double *a, size_t n, unsigned char *pivots) {
  double sizes[KT_MAX_NODES][KT_LANES] = {{0}}, entry[KT_LANES];
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < n; j++) {
      magnitudes(a + (i * n + j) * CPACK, entry);
      for (size_t lane = 0; lane < KT_LANES; lane++)
        sizes[i][lane] = KT_MAX(sizes[i][lane], entry[lane]);
    }
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 1; i < n && j > 0; i++) {
      double *own = a + (i * n + j) * CPACK;
      dot(own, own, a + i * n * CPACK, a + j * CPACK, n, KT_MIN(i, j));
    }
    choose_pivots(a, n, j, sizes, pivots + j * KT_LANES);
    double *diagonal = a + (j * n + j) * CPACK;
    cpack_store(diagonal, 0, cnum_neg(cnum_inverse(cpack_load(diagonal, 0))));
    for (size_t i = j + 1; i < n; i++)
      dot(a + (i * n + j) * CPACK, NULL, diagonal, a + (i * n + j) * CPACK, 1, 1);
  }
  for (size_t i = 0; i < n; i++) {
    double *diagonal = a + (i * n + i) * CPACK;
    for (double *own = diagonal + CPACK; own < a + (i + 1) * n * CPACK; own += CPACK)
      dot(own, NULL, diagonal, own, 1, 1);
    cpack_copy(diagonal, 0, cnum_neg(cpack_load(diagonal, 0)));
  }
}

/* Meanwhile fetches the matrix at `next` in the order of memory, which the processor then helps. */
static void lu_solve(const double *a, size_t n, const unsigned char *pivots, double *x,
                     const double *next) {
  for (size_t j = 0; j < n; j++)
    for (size_t lane = 0; lane < KT_LANES; lane++)
      if (pivots[j * KT_LANES + lane] != j)
        swap_lane(x + j * CPACK, x + (size_t)pivots[j * KT_LANES + lane] * CPACK, lane, 1);
  for (size_t i = 1; i < n; next += i++ * CPACK)
    dot_row(x + i * CPACK, x + i * CPACK, a + i * n * CPACK, x, i, next);
  for (size_t i = n; i-- > 0; next += (n - i) * CPACK)
    dot_row(x + i * CPACK, NULL, a + (i * n + i) * CPACK, x + i * CPACK, n - i, next);
}

#endif
