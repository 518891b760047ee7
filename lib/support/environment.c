#include "support/environment.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

fenv_t kt_environment_enter(void) {
  fenv_t saved;
  fegetenv(&saved);
  fesetenv(FE_DFL_ENV);
  return saved;
}

void kt_environment_leave(const fenv_t *saved) { fesetenv(saved); }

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
