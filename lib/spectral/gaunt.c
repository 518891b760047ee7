/* Racah's sum for the 3j symbols. It alternates and cancels, so the table holds factorials with
 * enough extra bits to leave all those of a `big`. */
#include "spectral/gaunt.h"

#include "support/environment.h"
#include "support/memory.h"

#include <kerrtail/modes.h>
#include <stdlib.h>

enum { EXTRA_BITS_PER_L = 3, MOST_BITS = KT_BIG_BITS + 64 + EXTRA_BITS_PER_L * KT_MAX_L };

struct kt_gaunt {
  kt_references references;
  int l_max;
  mpfr_prec_t bits;
  mpfr_t *factorial;
  mp_limb_t *digits;
};

typedef struct {
  mpfr_t value;
  mp_limb_t digits[MOST_BITS / GMP_NUMB_BITS + 1];
} wide;

static void place(mpfr_ptr x, mpfr_prec_t bits, mp_limb_t *digits) {
  mpfr_custom_init(digits, bits);
  mpfr_custom_init_set(x, MPFR_ZERO_KIND, 0, bits, digits);
}

kt_status kt_gaunt_create(int l_max, kt_gaunt **gaunt) {
  KT_ENTER();
  KT_OUTPUT(gaunt);
  KT_CHECK_INT("l_max", l_max, 0, KT_MAX_L);
  kt_gaunt *self;
  KT_TRY(KT_NEW(self, 1));
  self->l_max = l_max;
  self->bits = KT_BIG_BITS + 64 + EXTRA_BITS_PER_L * l_max;
  size_t count = 3 * (size_t)l_max + 2, size = mpfr_custom_get_size(self->bits) / sizeof(mp_limb_t);
  if (KT_NEW(self->factorial, count) != KT_OK || KT_NEW(self->digits, count * size) != KT_OK) {
    kt_gaunt_free(self);
    return KT_ERROR_MEMORY;
  }
  for (size_t n = 0; n < count; n++) {
    place(self->factorial[n], self->bits, self->digits + n * size);
    if (n == 0)
      mpfr_set_d(self->factorial[n], 1, MPFR_RNDN);
    else
      mpfr_mul_ui(self->factorial[n], self->factorial[n - 1], n, MPFR_RNDN);
  }
  *gaunt = self;
  return KT_OK;
}

void kt_gaunt_free(kt_gaunt *gaunt) {
  if (!kt_release(gaunt))
    return;
  kt_dealloc(gaunt->factorial);
  kt_dealloc(gaunt->digits);
  kt_dealloc(gaunt);
}

static void multiply_factorials(const kt_gaunt *gaunt, const int *n, size_t count,
                                mpfr_ptr product) {
  mpfr_set(product, gaunt->factorial[n[0]], MPFR_RNDN);
  for (size_t i = 1; i < count; i++)
    mpfr_mul(product, product, gaunt->factorial[n[i]], MPFR_RNDN);
}

/* The symbol (l1 l2 l3; m1 m2 -m1-m2), without its phase (-1)^(l1 - l2 + m1 + m2). */
static big three_j(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3) {
  wide sum, term;
  place(sum.value, gaunt->bits, sum.digits);
  place(term.value, gaunt->bits, term.digits);
  int first = KT_MAX(0, KT_MAX(l2 - l3 - m1, l1 - l3 + m2));
  int last = KT_MIN(l1 + l2 - l3, KT_MIN(l1 - m1, l2 + m2));
  mpfr_exp_t largest = mpfr_get_emin();
  for (int k = first; k <= last; k++) {
    int n[] = {k, l3 - l2 + m1 + k, l3 - l1 - m2 + k, l1 + l2 - l3 - k, l1 - m1 - k, l2 + m2 - k};
    multiply_factorials(gaunt, n, KT_LENGTH(n), term.value);
    mpfr_si_div(term.value, k % 2 ? -1 : 1, term.value, MPFR_RNDN);
    mpfr_add(sum.value, sum.value, term.value, MPFR_RNDN);
    largest = KT_MAX(largest, mpfr_get_exp(term.value));
  }
  /* Some symbols vanish without a selection rule; only rounding is then left of the sum. */
  if (mpfr_zero_p(sum.value) || mpfr_get_exp(sum.value) < largest - gaunt->bits + 32)
    return BIG_ZERO;
  int n[] = {l1 + l2 - l3, l1 - l2 + l3, l2 + l3 - l1, l1 + m1,     l1 - m1,
             l2 + m2,      l2 - m2,      l3 + m1 + m2, l3 - m1 - m2};
  multiply_factorials(gaunt, n, KT_LENGTH(n), term.value);
  big square =
      big_div(kt_big_from_mpfr(term.value), kt_big_from_mpfr(gaunt->factorial[l1 + l2 + l3 + 1]));
  return big_mul(big_sqrt(square), kt_big_from_mpfr(sum.value));
}

kt_status kt_gaunt_big(const kt_gaunt *gaunt, kt_harmonic first, kt_harmonic second, int l3,
                       big *value) {
  int l1 = first.l, l2 = second.l;
  KT_CHECK_INT("l1", l1, 0, gaunt->l_max);
  KT_CHECK_INT("l2", l2, 0, gaunt->l_max);
  KT_CHECK_INT("l3", l3, 0, gaunt->l_max);
  KT_CHECK_INT("m1", first.m, -l1, l1);
  KT_CHECK_INT("m2", second.m, -l2, l2);
  KT_CHECK_INT("s1", first.s, -l1, l1);
  KT_CHECK_INT("s2", second.s, -l2, l2);
  *value = BIG_ZERO;
  if (l3 > l1 + l2 || l3 < abs(l1 - l2) || l3 < abs(first.m + second.m) ||
      l3 < abs(first.s + second.s))
    return KT_OK;
  /* The phases of the two symbols and of the conjugate harmonic multiply to 1. */
  big norm = big_sqrt(big_over((2.0 * l1 + 1) * (2 * l2 + 1) * (2 * l3 + 1) / 4, kt_big_pi()));
  *value = big_mul3(norm, three_j(gaunt, l1, -first.s, l2, -second.s, l3),
                    three_j(gaunt, l1, first.m, l2, second.m, l3));
  *value = big_is_zero(*value) ? BIG_ZERO : *value; /* Without a sign. */
  return KT_OK;
}

kt_status kt_gaunt_value_spin_weighted_limbs(const kt_gaunt *gaunt, int s1, int l1, int m1, int s2,
                                             int l2, int m2, int l3, double value[KT_LIMBS]) {
  KT_ENTER();
  KT_NOT_NULL(gaunt);
  KT_NOT_NULL(value);
  big exact;
  KT_TRY(kt_gaunt_big(gaunt, (kt_harmonic){s1, l1, m1}, (kt_harmonic){s2, l2, m2}, l3, &exact));
  kt_big_to_limbs(exact, value, KT_LIMBS);
  return KT_OK;
}

kt_status kt_gaunt_value_spin_weighted(const kt_gaunt *gaunt, int s1, int l1, int m1, int s2,
                                       int l2, int m2, int l3, double *value) {
  KT_NOT_NULL(value);
  double limbs[KT_LIMBS];
  KT_TRY(kt_gaunt_value_spin_weighted_limbs(gaunt, s1, l1, m1, s2, l2, m2, l3, limbs));
  *value = limbs[0];
  return KT_OK;
}

kt_status kt_gaunt_value_limbs(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3,
                               double value[KT_LIMBS]) {
  return kt_gaunt_value_spin_weighted_limbs(gaunt, 0, l1, m1, 0, l2, m2, l3, value);
}

kt_status kt_gaunt_value(const kt_gaunt *gaunt, int l1, int m1, int l2, int m2, int l3,
                         double *value) {
  return kt_gaunt_value_spin_weighted(gaunt, 0, l1, m1, 0, l2, m2, l3, value);
}
