/* Runs a pass. */
#ifndef KT_RUN_EVOLUTION_H
#define KT_RUN_EVOLUTION_H

#include "run/pass.h"
#include "run/run.h"

/* Sets pass->record. Work that the journal already holds is not repeated. */
kt_status kt_pass_run(kt_run *run, kt_pass *pass);

#endif
