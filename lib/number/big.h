/* The numbers of all set-up work: 320-bit MPFR values that live on the stack and pass by value. */
#ifndef KT_NUMBER_BIG_H
#define KT_NUMBER_BIG_H

#include <kerrtail/precision.h>

#include <mpfr.h>
#include <stdbool.h>

enum { KT_BIG_BITS = 320 };

/* All bytes zero is the number zero. */
typedef struct {
  mp_limb_t digits[KT_BIG_BITS / GMP_NUMB_BITS];
  mpfr_exp_t exponent;
  int kind;
} big;

typedef struct {
  big re, im;
} cbig;

#define BIG_ZERO ((big){{0}, 0, 0})

typedef int (*kt_big_unary_op)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
typedef int (*kt_big_binary_op)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
big kt_big_unary(kt_big_unary_op op, const big *a);
big kt_big_binary(kt_big_binary_op op, const big *a, const big *b);
big kt_big_from_mpfr(mpfr_srcptr value);

big kt_big(double value);
double kt_big_double(big value);
int kt_big_compare(big a, big b);
big kt_big_pi(void);
big kt_big_exp(big a);
big kt_big_log(big a);
big kt_big_erfc(big a);
big kt_big_ldexp(big a, long exponent);

/* `digits` times ten to the `exponent`. */
big kt_big_decimal(double digits, long exponent);

/* What a caller means by a parameter: the decimal of up to 15 digits that rounds to the double, so
 * that 0.7 is seven tenths in every precision; failing that, the double itself. */
big kt_big_parameter(double value);

/* As kt_limbs_to_decimal(), for a finite value of any size. */
kt_status kt_big_to_decimal(big value, int digits, char *text, size_t size);

big kt_big_from_limbs(const double *limbs, int count);
void kt_big_to_limbs(big value, double *limbs, int count);

static inline big big_add(big a, big b) { return kt_big_binary(mpfr_add, &a, &b); }
static inline big big_sub(big a, big b) { return kt_big_binary(mpfr_sub, &a, &b); }
static inline big big_mul(big a, big b) { return kt_big_binary(mpfr_mul, &a, &b); }
static inline big big_div(big a, big b) { return kt_big_binary(mpfr_div, &a, &b); }
static inline big big_neg(big a) { return kt_big_unary(mpfr_neg, &a); }
static inline big big_sqrt(big a) { return kt_big_unary(mpfr_sqrt, &a); }
static inline big big_square(big a) { return kt_big_unary(mpfr_sqr, &a); }
static inline big big_mul3(big a, big b, big c) { return big_mul(big_mul(a, b), c); }
static inline big big_mac(big sum, big a, big b) { return big_add(sum, big_mul(a, b)); }
static inline big big_times(double a, big b) { return big_mul(kt_big(a), b); }
static inline big big_plus(double a, big b) { return big_add(kt_big(a), b); }
static inline big big_minus(double a, big b) { return big_sub(kt_big(a), b); }
static inline big big_over(double a, big b) { return big_div(kt_big(a), b); }
static inline big big_ratio(double a, double b) { return big_div(kt_big(a), kt_big(b)); }
static inline bool big_less(big a, big b) { return kt_big_compare(a, b) < 0; }
static inline bool big_equal(big a, big b) { return kt_big_compare(a, b) == 0; }
static inline bool big_is_zero(big a) { return a.kind == 0; }

static inline cbig cbig_real(big a) { return (cbig){a, BIG_ZERO}; }
static inline cbig cbig_add(cbig a, cbig b) {
  return (cbig){big_add(a.re, b.re), big_add(a.im, b.im)};
}
static inline cbig cbig_sub(cbig a, cbig b) {
  return (cbig){big_sub(a.re, b.re), big_sub(a.im, b.im)};
}
static inline cbig cbig_scale(big a, cbig b) { return (cbig){big_mul(a, b.re), big_mul(a, b.im)}; }
static inline cbig cbig_conjugate(cbig a) { return (cbig){a.re, big_neg(a.im)}; }
cbig kt_cbig_mul(cbig a, cbig b);
cbig kt_cbig_inverse(cbig a);
cbig kt_cbig_sqrt(cbig a);
/* exp(i angle). */
cbig kt_cbig_phase(big angle);
double kt_cbig_abs(cbig a);

#endif
