/* Runs passes side by side, with the caller's progress callback and checkpoints. */
#ifndef KT_EVOLUTION_BATCH_H
#define KT_EVOLUTION_BATCH_H

#include "run/run.h"

/* Gives each pass its record; work that the journal already holds is not repeated. `share` is the
 * part of what is left of the call that these passes are expected to be. */
kt_status kt_batch_run(kt_run *run, kt_pass *const *passes, size_t count, double share);

#endif
