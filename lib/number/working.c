#include "number/working.h"

#include "number/binary128.h"
#include "support/error.h"

static bool is_working(kt_precision precision) {
  return precision >= KT_PRECISION_DOUBLE && precision <= KT_PRECISION_QUAD;
}

const char *kt_precision_name(kt_precision precision) {
  static const char *const names[] = {"auto", "double", "dd", "td", "qd", "quad"};
  return (unsigned)precision <= KT_PRECISION_QUAD ? names[precision] : NULL;
}

int kt_precision_available(kt_precision precision) {
  return precision == KT_PRECISION_QUAD ? KT_HAVE_BINARY128 : is_working(precision);
}

double kt_precision_epsilon(kt_precision precision) {
  static const double epsilon[] = {NAN, 0x1p-53, 0x1p-104, 0x1p-155, 0x1p-206, 0x1p-113};
  return is_working(precision) ? epsilon[precision] : NAN;
}

kt_status kt_check_precision(kt_precision precision) {
  KT_CHECK_INT("precision", (int)precision, KT_PRECISION_DOUBLE, KT_PRECISION_QUAD);
  if (!kt_precision_available(precision))
    return KT_FAIL_OF(
        "precision", KT_ERROR_UNAVAILABLE,
        "precision = quad is not in this build, which has no binary128; use double, dd, td or qd");
  return KT_OK;
}

size_t kt_words(kt_precision precision) {
  return precision == KT_PRECISION_QUAD ? 2 : (size_t)precision;
}

void kt_store(kt_precision precision, big value, double *words, size_t plane) {
  double limbs[KT_LIMBS];
#if KT_HAVE_BINARY128
  if (precision == KT_PRECISION_QUAD) {
    int exponent = (int)value.exponent;
    kt_big_to_limbs(kt_big_ldexp(value, -exponent), limbs, 3);
    binary128_store(words, plane,
                    binary128_ldexp((binary128)limbs[2] + limbs[1] + limbs[0], exponent));
    return;
  }
#endif
  kt_big_to_limbs(value, limbs, (int)kt_words(precision));
  kt_copy_number(kt_words(precision), limbs, 1, words, plane);
}

big kt_load(kt_precision precision, const double *words, size_t plane) {
  double limbs[KT_LIMBS] = {0};
#if KT_HAVE_BINARY128
  if (precision == KT_PRECISION_QUAD) {
    int exponent = 0;
    binary128 rest = binary128_frexp(binary128_load(words, plane), &exponent);
    for (int i = 0; i < 3; i++) {
      limbs[i] = (double)rest;
      rest -= limbs[i];
    }
    return kt_big_ldexp(kt_big_from_limbs(limbs, 3), exponent);
  }
#endif
  kt_copy_number(kt_words(precision), words, plane, limbs, 1);
  return kt_big_from_limbs(limbs, KT_LIMBS);
}

void kt_store_double(kt_precision precision, double value, double *words, size_t plane) {
#if KT_HAVE_BINARY128
  if (precision == KT_PRECISION_QUAD) {
    binary128_store(words, plane, value);
    return;
  }
#endif
  for (size_t w = 0; w < kt_words(precision); w++)
    words[w * plane] = w == 0 ? value : 0;
}

double kt_load_double(kt_precision precision, const double *words, size_t plane) {
#if KT_HAVE_BINARY128
  if (precision == KT_PRECISION_QUAD)
    return (double)binary128_load(words, plane);
#endif
  double sum = 0;
  for (size_t w = kt_words(precision); w-- > 0;)
    sum += words[w * plane];
  return sum;
}

kt_scalar kt_scalar_of(kt_precision precision, big value) {
  kt_scalar scalar = {{0}};
  kt_store(precision, value, scalar.words, 1);
  return scalar;
}
