/* The one place that refuses a request, from what its observable and its drives declare. */
#ifndef KT_RUN_REFUSALS_H
#define KT_RUN_REFUSALS_H

#include "run/observable.h"

/* Before the drives are prepared: the options, the features in pairs, and the arguments. */
kt_status kt_check_request(const kt_observable *observable, const kt_request *request);

/* After that: the modes that it names. */
kt_status kt_check_modes_asked(const kt_request *request);

#endif
