/* A check of tails on a hole that hardly spins. */
#ifndef KT_VERIFY_SMALL_SPIN_H
#define KT_VERIFY_SMALL_SPIN_H

#include "verify/search.h"

/* Withholds `settled` from each measured exponent that a faster hole shows to be a false plateau.
 */
kt_status kt_decay_check_small_spin(kt_run *run, const kt_decay *decays, size_t count);

#endif
