/* The floating-point environment: ours inside the library, the caller's outside it. */
#ifndef KT_SUPPORT_ENVIRONMENT_H
#define KT_SUPPORT_ENVIRONMENT_H

#include <fenv.h>

/* Saves the environment and installs the default: round to nearest, no traps, no flushing. */
fenv_t kt_environment_enter(void);
void kt_environment_leave(const fenv_t *saved);

/* Opens each public function that computes. Every way out restores modes and flags. */
#define KT_ENTER()                                                                                 \
  const fenv_t environment_ __attribute__((cleanup(kt_environment_leave), unused)) =               \
      kt_environment_enter()

/* Flushes subnormals, which fill the grid ahead of a pulse and are slow, until the restore. */
unsigned long kt_flush_subnormals(void);
void kt_restore_subnormals(unsigned long saved);

#endif
