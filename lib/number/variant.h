/* Kernels are compiled once for each precision and instruction set. This finds the variants. */
#ifndef KT_NUMBER_VARIANT_H
#define KT_NUMBER_VARIANT_H

#include "number/binary128.h"

#include <kerrtail/precision.h>

/* Inside a kernel source: the name of its table. The build defines the two parts. */
#define KT_JOIN_(family, precision, isa) kt_##family##_##precision##_##isa
#define KT_JOIN(family, precision, isa) KT_JOIN_(family, precision, isa)
#define KT_VARIANT(family) KT_JOIN(family, KT_VARIANT_PRECISION, KT_VARIANT_ISA)

#define KT_EACH_MULTIDOUBLE(X, family, isa)                                                        \
  X(family, DOUBLE, isa) X(family, DD, isa) X(family, TD, isa) X(family, QD, isa)

#if KT_HAVE_BINARY128
#define KT_EACH_SCALAR(X, family) KT_EACH_MULTIDOUBLE(X, family, BASELINE) X(family, QUAD, BASELINE)
#else
#define KT_EACH_SCALAR(X, family) KT_EACH_MULTIDOUBLE(X, family, BASELINE)
#endif

/* Applies EACH to the instruction sets beyond the baseline. */
#if defined(__x86_64__) && defined(KT_WITHOUT_AVX512)
#define KT_EACH_WIDE(EACH, X, family) EACH(X, family, AVX2)
#elif defined(__x86_64__)
#define KT_EACH_WIDE(EACH, X, family) EACH(X, family, AVX2) EACH(X, family, AVX512)
#elif defined(__aarch64__)
#define KT_EACH_WIDE(EACH, X, family) EACH(X, family, NEON)
#else
#define KT_EACH_WIDE(EACH, X, family)
#endif

#define KT_EACH_VARIANT(X, family)                                                                 \
  KT_EACH_SCALAR(X, family) KT_EACH_WIDE(KT_EACH_MULTIDOUBLE, X, family)

#define KT_ONLY_DOUBLE(X, family, isa) X(family, DOUBLE, isa)
#define KT_EACH_DOUBLE(X, family)                                                                  \
  X(family, DOUBLE, BASELINE) KT_EACH_WIDE(KT_ONLY_DOUBLE, X, family)
#define KT_ONLY_DD(X, family, isa) X(family, DD, isa)
#define KT_EACH_DD(X, family) X(family, DD, BASELINE) KT_EACH_WIDE(KT_ONLY_DD, X, family)

#define KT_DECLARE_VARIANT(family, precision, isa)                                                 \
  extern const kt_##family KT_JOIN_(family, precision, isa);
#define KT_LIST_VARIANT(family, precision, isa)                                                    \
  [KT_PRECISION_##precision][KT_ISA_##isa] = &KT_JOIN_(family, precision, isa),

/* Defines `variants[precision][isa]` for a family whose table has the type kt_<family>. */
#define KT_VARIANT_TABLE(EACH, family)                                                             \
  EACH(KT_DECLARE_VARIANT, family)                                                                 \
  static const kt_##family *const variants[KT_PRECISION_QUAD + 1][KT_ISA_AVX512 + 1] = {           \
      EACH(KT_LIST_VARIANT, family)}

static inline kt_isa kt_variant_isa(kt_precision precision, kt_isa cap) {
  return precision == KT_PRECISION_QUAD ? KT_ISA_BASELINE : kt_isa_best(cap);
}

#endif
