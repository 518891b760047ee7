/* A pass as a job: its place in the journal, and its stepper. */
#ifndef KT_EVOLUTION_EVOLUTION_H
#define KT_EVOLUTION_EVOLUTION_H

#include "evolution/batch.h"
#include "evolution/pass.h"

/* The batch gives the pass its record. Work that the journal already holds is not repeated. */
kt_status kt_jobs_add_pass(kt_jobs *jobs, kt_pass *pass);

#endif
