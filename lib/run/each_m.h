/* Measures an observable for each of several m, side by side, and joins their rows. */
#ifndef KT_RUN_EACH_M_H
#define KT_RUN_EACH_M_H

#include "run/observable.h"

/* Its request names the observable as `each`. */
extern const kt_observable kt_each_m_observable;

#endif
