#include "support/environment.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

kt_environment kt_environment_enter(void) {
  kt_environment saved = {
      .lowest = mpfr_get_emin(), .highest = mpfr_get_emax(), .flags = mpfr_flags_save()};
  fegetenv(&saved.hardware);
  fesetenv(FE_DFL_ENV);
  mpfr_set_emin(MPFR_EMIN_DEFAULT);
  mpfr_set_emax(MPFR_EMAX_DEFAULT);
  return saved;
}

void kt_environment_leave(const kt_environment *saved) {
  mpfr_set_emin(saved->lowest);
  mpfr_set_emax(saved->highest);
  mpfr_flags_restore(saved->flags, MPFR_FLAGS_ALL);
  fesetenv(&saved->hardware);
}

unsigned long kt_flush_subnormals(void) {
  unsigned long saved = 0;
#if defined(__x86_64__)
  enum { FLUSH_RESULTS = 0x8000, FLUSH_INPUTS = 0x0040 };
  saved = _mm_getcsr();
  _mm_setcsr((unsigned)saved | FLUSH_RESULTS | FLUSH_INPUTS);
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
  __asm__ volatile("msr fpcr, %0" : : "r"(saved | 1UL << 24));
#endif
  return saved;
}

void kt_restore_subnormals(unsigned long saved) {
#if defined(__x86_64__)
  _mm_setcsr((unsigned)saved);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(saved));
#else
  (void)saved;
#endif
}
