/* A tail is a power of the time since the event, and another code's clock may start anywhere. */
#ifndef KT_ANALYSIS_ORIGIN_H
#define KT_ANALYSIS_ORIGIN_H

#include "analysis/signal.h"

/* True if the later half of the signal falls as (T - origin)^-exponent. */
bool kt_find_origin(const kt_signal *signal, double *origin, double *exponent);

#endif
