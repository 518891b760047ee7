/* The floating-point environment: ours inside the library, the caller's outside it. */
#ifndef KT_SUPPORT_ENVIRONMENT_H
#define KT_SUPPORT_ENVIRONMENT_H

#include <fenv.h>
#include <mpfr.h>

typedef struct {
  fenv_t hardware;
  mpfr_exp_t lowest, highest;
  mpfr_flags_t flags;
} kt_environment;

/* Saves the environment, MPFR's included, and installs the default: round to nearest, no traps, no
 * flushing, and a wide range of exponents. */
kt_environment kt_environment_enter(void);
void kt_environment_leave(const kt_environment *saved);

/* Opens each public function that computes. Every way out restores modes and flags. */
#define KT_ENTER()                                                                                 \
  const kt_environment environment_ __attribute__((cleanup(kt_environment_leave), unused)) =       \
      kt_environment_enter()

/* Flushes subnormals, which fill the grid ahead of a pulse and are slow, until the restore. */
unsigned long kt_flush_subnormals(void);
void kt_restore_subnormals(unsigned long saved);

#endif
