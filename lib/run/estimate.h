/* What a call makes of the cost of its first jobs. */
#ifndef KT_RUN_ESTIMATE_H
#define KT_RUN_ESTIMATE_H

#include "evolution/batch.h"

/* Refuses jobs beyond KT_MAX_SECONDS. */
kt_status kt_check_affordable(const kt_jobs *jobs);

/* The result of a dry run. */
kt_status kt_estimate_table(const kt_runner *runner, const kt_jobs *jobs, kt_result **table);

#endif
