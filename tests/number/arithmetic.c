#include "harness.h"
#include "number/polynomial.h"
#include "number/variant.h"
#include "number/working.h"
#include "probe.h"

KT_VARIANT_TABLE(KT_EACH_VARIANT, probe_kernels);

static big random_big(void) {
  big value = BIG_ZERO;
  for (int i = 0; i < 6; i++)
    value = big_add(value, kt_big(ldexp(uniform(-1, 1), -50 * i)));
  return kt_big_ldexp(value, (long)uniform(-30, 30));
}

static double size_of(big value) { return fabs(kt_big_double(value)); }

static void check_variant(kt_precision precision, const kt_probe_kernels *kernels, int round) {
  size_t lanes = (size_t)kernels->lanes, pack = kt_words(precision) * lanes;
  double operands[3 * KT_LIMBS * KT_MAX_LANES], results[PROBE_RESULTS * KT_LIMBS * KT_MAX_LANES];
  for (size_t lane = 0; lane < lanes; lane++) {
    big a = random_big(), b = random_big(), c = random_big(),
        nearly_one = big_plus(1, kt_big(ldexp(1, -round)));
    /* Two rounds in three cancel, to every depth in turn. */
    b = round % 3 == 1 ? big_neg(big_mul(a, nearly_one)) : b;
    c = round % 3 == 2 ? big_neg(big_mul3(a, b, nearly_one)) : c;
    const big values[] = {a, b, c};
    for (size_t i = 0; i < 3; i++)
      kt_store(precision, values[i], operands + i * pack + lane, lanes);
  }
  kernels->compute(operands, results);
  for (size_t lane = 0; lane < lanes; lane++) {
    big a = kt_load(precision, operands + lane, lanes),
        b = kt_load(precision, operands + pack + lane, lanes);
    big c = kt_load(precision, operands + 2 * pack + lane, lanes), ab = big_mul(a, b);
    const big terms[PROBE_RESULTS][2] = {
        {a, b},          {ab}, {c, ab}, {c, ab}, {a, big_mul(c, b)}, {c, big_times(15, b)},
        {big_over(1, a)}};
    for (size_t i = 0; i < PROBE_RESULTS; i++) {
      big error = big_sub(kt_load(precision, results + i * pack + lane, lanes),
                          big_add(terms[i][0], terms[i][1]));
      AT_MOST(size_of(error) / (size_of(terms[i][0]) + size_of(terms[i][1])),
              4 * kt_precision_epsilon(precision));
    }
  }
}

TESTS(every_variant_agrees_with_mpfr, KT_PRECISION_QUAD) {
  kt_precision precision = (kt_precision)(_i + 1);
  seed(_i);
  for (kt_isa isa = KT_ISA_BASELINE; isa <= KT_ISA_AVX512; isa++) {
    const kt_probe_kernels *kernels = variants[precision][isa];
    for (int round = 0; kernels && kt_isa_best(isa) == isa && round < 240; round++) {
      check_variant(precision, kernels, round);
      double a = kt_big_double(random_big()), b = kt_big_double(random_big()), out[4];
      kernels->error_free(a, b, out);
      ck_assert(big_equal(kt_big_from_limbs(out, 2), big_plus(a, kt_big(b))));
      ck_assert(big_equal(kt_big_from_limbs(out + 2, 2), big_times(a, kt_big(b))));
    }
  }
  ck_assert_int_eq(variants[precision][KT_ISA_BASELINE] != NULL, kt_precision_available(precision));
}

TEST(quadrature_is_exact_to_its_degree) {
  for (int n = 2; n <= KT_MAX_NODES - 2; n += n < 26 || thorough() ? 1 : 9)
    for (int radau = 0; radau <= (n <= KT_MAX_STAGES); radau++) {
      big nodes[KT_MAX_NODES], weights[KT_MAX_NODES], sum = BIG_ZERO;
      int degree = 2 * n - 1 - radau;
      kt_quadrature(n, radau, nodes, weights);
      for (int i = 0; i < n; i++) {
        for (int power = 0; power < degree; power++)
          weights[i] = big_mul(weights[i], nodes[i]);
        sum = big_add(sum, weights[i]);
      }
      AT_MOST(size_of(big_sub(sum, big_ratio(1, degree + 1))), 1e-75);
    }
}

TEST(a_parameter_is_its_short_decimal) {
  AT_MOST(size_of(big_sub(kt_big_parameter(0.7), big_ratio(7, 10))), 1e-95);
  ck_assert(big_equal(kt_big_parameter(0.375), kt_big(0.375)));
  ck_assert(big_equal(kt_big_parameter(M_PI), kt_big(M_PI)));
}

TEST(decimals_round_trip) {
  const char *pi = "-3.14159265358979323846264338327950288419716939937510582097494e-20";
  double limbs[KT_LIMBS];
  char text[96];
  OK(kt_limbs_from_decimal(pi, limbs));
  OK(kt_limbs_to_decimal(limbs, 60, text, sizeof text));
  ck_assert_str_eq(text, pi);
  REFUSED(kt_limbs_from_decimal("0,5", limbs), "comma");
  REFUSED(kt_limbs_from_decimal("nan", limbs), "not a finite");
  REFUSED(kt_limbs_from_decimal("1.5x", limbs), "1.5x");
  REFUSED(kt_limbs_to_decimal(limbs, 60, text, 20), "at least 70");
}
