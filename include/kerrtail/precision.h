/** @file
 * Working precisions, instruction sets, and numbers wider than a double.
 */
#ifndef KERRTAIL_PRECISION_H
#define KERRTAIL_PRECISION_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A wide number crosses the API as this many doubles, its limbs: largest first, to be summed. */
#define KT_LIMBS 4

/** The arithmetic of an evolution. */
typedef enum kt_precision {
  KT_PRECISION_AUTO = 0,   /**< Chosen by a kt_run. Not valid for a state. */
  KT_PRECISION_DOUBLE = 1, /**< One double: 16 digits. */
  KT_PRECISION_DD = 2,     /**< Two doubles: 31 digits. */
  KT_PRECISION_TD = 3,     /**< Three doubles: 47 digits. */
  KT_PRECISION_QD = 4,     /**< Four doubles: 62 digits. */
  KT_PRECISION_QUAD = 5    /**< IEEE binary128: 34 digits, in software. */
} kt_precision;

/** A family of kernels, in order of vector width. */
typedef enum kt_isa {
  KT_ISA_AUTO = 0,     /**< No cap: the widest that the processor runs. */
  KT_ISA_BASELINE = 1, /**< Scalar code for any processor. */
  KT_ISA_NEON = 2,     /**< aarch64 vectors of two doubles. */
  KT_ISA_AVX2 = 3,     /**< x86-64 with AVX2 and FMA. */
  KT_ISA_AVX512 = 4    /**< x86-64 with AVX-512F. */
} kt_isa;

/** Returns "auto", "double", "dd", "td", "qd" or "quad"; NULL for any other value. */
KT_API const char *kt_precision_name(kt_precision precision);

/** Returns 1 if this build has the precision and 0 if not. Only binary128 can be missing. */
KT_API int kt_precision_available(kt_precision precision);

/** Returns the relative rounding error of one operation; NaN for an invalid precision. */
KT_API double kt_precision_epsilon(kt_precision precision);

/** Returns "auto", "baseline", "neon", "avx2" or "avx512"; NULL for any other value. */
KT_API const char *kt_isa_name(kt_isa isa);

/** Returns the widest family that this processor runs and that is no wider than `cap`. */
KT_API kt_isa kt_isa_best(kt_isa cap);

/** Writes a wide number with 2 to 80 significant `digits` into `text`, of `size` bytes.
 * `digits` + 10 bytes are enough. The decimal mark is a point in every locale. */
KT_API kt_status kt_limbs_to_decimal(const double limbs[KT_LIMBS], int digits, char *text,
                                     size_t size);

/** Reads a decimal number such as "-1.25e-3". The decimal mark is a point in every locale. */
KT_API kt_status kt_limbs_from_decimal(const char *text, double limbs[KT_LIMBS]);

#ifdef __cplusplus
}
#endif

#endif
