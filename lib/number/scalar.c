#include "number/scalar.h"

#include "number/variant.h"

KT_VARIANT_TABLE(KT_EACH_SCALAR, scalar_kernels);

const kt_scalar_kernels *kt_scalar_kernels_for(kt_precision precision) {
  return variants[precision][KT_ISA_BASELINE];
}
