#include "number/big.h"

#include "support/environment.h"
#include "support/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* MPFR's code for NaN is 0, which `big` gives to zero. */
enum { KIND_NAN = 4 };

static void view(mpfr_ptr x, const big *value) {
  int kind = value->kind == 0          ? MPFR_ZERO_KIND
             : value->kind == KIND_NAN ? MPFR_NAN_KIND
                                       : value->kind;
  mpfr_custom_init_set(x, kind, value->exponent, KT_BIG_BITS, (void *)value->digits);
}

static void keep(big *value, mpfr_ptr x) {
  value->kind = mpfr_zero_p(x) ? 0 : mpfr_nan_p(x) ? KIND_NAN : mpfr_custom_get_kind(x);
  value->exponent = mpfr_regular_p(x) ? mpfr_custom_get_exp(x) : 0;
}

/* Runs a statement that sets the MPFR number `z`, and returns that as a big. */
#define RETURN_Z(statement)                                                                        \
  big result = BIG_ZERO;                                                                           \
  mpfr_t z;                                                                                        \
  mpfr_custom_init(result.digits, KT_BIG_BITS);                                                    \
  view(z, &result);                                                                                \
  statement;                                                                                       \
  keep(&result, z);                                                                                \
  return result

big kt_big_unary(kt_big_unary_op op, const big *a) {
  mpfr_t x;
  view(x, a);
  RETURN_Z(op(z, x, MPFR_RNDN));
}

big kt_big_binary(kt_big_binary_op op, const big *a, const big *b) {
  mpfr_t x, y;
  view(x, a);
  view(y, b);
  RETURN_Z(op(z, x, y, MPFR_RNDN));
}

big kt_big_from_mpfr(mpfr_srcptr value) { RETURN_Z(mpfr_set(z, value, MPFR_RNDN)); }

big kt_big(double value) { RETURN_Z(mpfr_set_d(z, value, MPFR_RNDN)); }

/* MPFR caches constants for each thread, and would leak them when the thread ends. */
static void drop_caches(void) { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

big kt_big_pi(void) { RETURN_Z(mpfr_const_pi(z, MPFR_RNDN); drop_caches()); }

static big transcendental(kt_big_unary_op op, big a) {
  big result = kt_big_unary(op, &a);
  drop_caches();
  return result;
}

big kt_big_exp(big a) { return transcendental(mpfr_exp, a); }
big kt_big_log(big a) { return transcendental(mpfr_log, a); }

/* Beyond this it is 0 or 2 in every bit, and slow to compute. */
big kt_big_erfc(big a) {
  enum { FLAT = 16 };
  double x = kt_big_double(a);
  return fabs(x) > FLAT ? kt_big(x < 0 ? 2 : 0) : transcendental(mpfr_erfc, a);
}

cbig kt_cbig_phase(big angle) {
  if (big_is_zero(angle))
    return cbig_real(kt_big(1));
  return (cbig){transcendental(mpfr_cos, angle), transcendental(mpfr_sin, angle)};
}

big kt_big_ldexp(big a, long exponent) {
  if (abs(a.kind) == MPFR_REGULAR_KIND)
    a.exponent += exponent;
  return a;
}

double kt_big_double(big value) {
  mpfr_t x;
  view(x, &value);
  return mpfr_get_d(x, MPFR_RNDN);
}

int kt_big_compare(big a, big b) {
  mpfr_t x, y;
  view(x, &a);
  view(y, &b);
  return mpfr_cmp(x, y);
}

static big power_of_ten(long exponent) {
  big power = kt_big(1), square = kt_big(10);
  for (long rest = labs(exponent); rest > 0; rest /= 2, square = big_square(square))
    if (rest % 2)
      power = big_mul(power, square);
  return power;
}

/* Dividing, not multiplying by a reciprocal, keeps short binary fractions exact. */
static big shift_decimal(big value, long places) {
  return places < 0 ? big_div(value, power_of_ten(places)) : big_mul(value, power_of_ten(places));
}

big kt_big_decimal(double digits, long exponent) { return shift_decimal(kt_big(digits), exponent); }

big kt_big_parameter(double value) {
  big exact = kt_big(value);
  if (!isfinite(value) || value == rint(value))
    return exact;
  long places = 14 - lrint(floor(log10(fabs(value))));
  big decimal = kt_big_decimal(rint(kt_big_double(shift_decimal(exact, places))), -places);
  return kt_big_double(decimal) == value ? decimal : exact;
}

big kt_big_from_limbs(const double *limbs, int count) {
  big sum = kt_big(limbs[0]);
  for (int i = 1; i < count; i++)
    if (limbs[i] != 0)
      sum = big_plus(limbs[i], sum);
  return sum;
}

void kt_big_to_limbs(big value, double *limbs, int count) {
  for (int i = 0; i < count; i++) {
    limbs[i] = kt_big_double(value);
    if (i + 1 < count && limbs[i] != 0)
      value = big_plus(-limbs[i], value);
  }
}

cbig kt_cbig_mul(cbig a, cbig b) {
  return (cbig){big_sub(big_mul(a.re, b.re), big_mul(a.im, b.im)),
                big_mac(big_mul(a.re, b.im), a.im, b.re)};
}

static big norm(cbig a) { return big_mac(big_square(a.re), a.im, a.im); }

cbig kt_cbig_inverse(cbig a) { return cbig_scale(big_over(1, norm(a)), cbig_conjugate(a)); }

cbig kt_cbig_sqrt(cbig a) {
  bool negative = big_less(a.re, BIG_ZERO);
  big large = big_sqrt(big_times(0.5, big_add(big_sqrt(norm(a)), negative ? big_neg(a.re) : a.re)));
  big small = big_div(a.im, big_times(2, large));
  return negative ? (cbig){small, large} : (cbig){large, small};
}

double kt_cbig_abs(cbig a) { return hypot(kt_big_double(a.re), kt_big_double(a.im)); }

kt_status kt_big_to_decimal(big value, int digits, char *text, size_t size) {
  KT_CHECK_INT("digits", digits, 2, 80);
  KT_REQUIRE_OF("size", size >= (size_t)digits + 10, "size = %zu must be at least %d", size,
                digits + 10);
  mpfr_t x;
  view(x, &value);
  char mantissa[96];
  mpfr_exp_t exponent;
  mpfr_get_str(mantissa, &exponent, 10, (size_t)digits, x, MPFR_RNDN);
  drop_caches();
  int lead = mantissa[0] == '-' ? 2 : 1;
  kt_format(text, size, "%.*s.%se%+03ld", lead, mantissa, mantissa + lead,
            big_is_zero(value) ? 0L : (long)exponent - 1);
  return KT_OK;
}

static big parse(const char *text, char **end) {
  RETURN_Z(mpfr_strtofr(z, text, end, 10, MPFR_RNDN); drop_caches());
}

kt_status kt_limbs_to_decimal(const double limbs[KT_LIMBS], int digits, char *text, size_t size) {
  KT_ENTER();
  KT_NOT_NULL(limbs);
  KT_NOT_NULL(text);
  KT_TRY(kt_check_all_finite("limbs", limbs, KT_LIMBS));
  return kt_big_to_decimal(kt_big_from_limbs(limbs, KT_LIMBS), digits, text, size);
}

kt_status kt_limbs_from_decimal(const char *text, double limbs[KT_LIMBS]) {
  KT_ENTER();
  KT_NOT_NULL(text);
  KT_NOT_NULL(limbs);
  /* MPFR would also take the decimal mark of the locale. */
  KT_REQUIRE(!strchr(text, ','), "\"%.80s\" has a comma; write the decimal mark as a point", text);
  char *end;
  big value = parse(text, &end);
  KT_REQUIRE(end != text && !*end && isfinite(kt_big_double(value)),
             "\"%.80s\" is not a finite decimal number", text);
  kt_big_to_limbs(value, limbs, KT_LIMBS);
  return KT_OK;
}
