/* A pass under way: its place in the journal, and its stepper. */
#ifndef KT_EVOLUTION_EVOLUTION_H
#define KT_EVOLUTION_EVOLUTION_H

#include "evolution/recorder.h"
#include "storage/journal.h"

typedef struct {
  kt_pass *pass;
  kt_isa isa;
  kt_operator *op;
  kt_state **data; /* One for each set, until there is a stepper. Callbacks fill them on opening. */
  kt_forcing forcing; /* Of the source, once it runs. */
  kt_recorder recorder;
} kt_evolution;

/* On the caller's thread, since it may call back: gives the pass its record, with all that the
 * journal holds of it, and readies the rest. The caller closes it, after a failure too. */
kt_status kt_evolution_open(kt_journal *journal, kt_pass *pass, kt_isa isa,
                            kt_evolution *evolution);

/* On any thread. */
kt_status kt_evolution_run(kt_evolution *evolution, int threads, bool may_have_fewer,
                           kt_monitor_callback monitor, void *user);

/* While it rests or its monitor runs: the time reached, in units of M, and a copy of the stepper
 * for the record. */
double kt_evolution_time(const kt_evolution *evolution);
kt_status kt_evolution_save(kt_evolution *evolution);

void kt_evolution_close(kt_evolution *evolution);

static inline bool kt_evolution_is_done(const kt_evolution *evolution) {
  return evolution->pass->record->done == evolution->pass->record->count;
}

#endif
