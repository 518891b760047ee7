#include <kerrtail/precision.h>

const char *kt_isa_name(kt_isa isa) {
  static const char *const names[] = {"auto", "baseline", "neon", "avx2", "avx512"};
  return (unsigned)isa <= KT_ISA_AVX512 ? names[isa] : NULL;
}

kt_isa kt_isa_best(kt_isa cap) {
  if (cap == KT_ISA_AUTO)
    cap = KT_ISA_AVX512;
#if defined(KT_WITHOUT_AVX512)
  cap = cap < KT_ISA_AVX512 ? cap : KT_ISA_AVX2;
#elif defined(KT_EMULATE_AVX512)
  if (cap >= KT_ISA_AVX512)
    return KT_ISA_AVX512;
#endif
#if defined(__x86_64__)
  /* These built-ins also check that the operating system saves the wide registers. */
  if (cap >= KT_ISA_AVX512 && __builtin_cpu_supports("avx512f"))
    return KT_ISA_AVX512;
  if (cap >= KT_ISA_AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return KT_ISA_AVX2;
#elif defined(__aarch64__)
  if (cap >= KT_ISA_NEON)
    return KT_ISA_NEON;
#endif
  return KT_ISA_BASELINE;
}
