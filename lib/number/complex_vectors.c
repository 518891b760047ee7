#include "number/complex_vectors.h"

#include "number/variant.h"

KT_VARIANT_TABLE(KT_EACH_DOUBLE, complex_kernels);

const kt_complex_kernels *kt_complex_vectors(void) {
  return variants[KT_PRECISION_DOUBLE][kt_isa_best(KT_ISA_AUTO)];
}
