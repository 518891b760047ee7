/* Data on a slice of constant t, as the source that makes their future from nothing. */
#ifndef KT_SOURCE_IMPULSE_H
#define KT_SOURCE_IMPULSE_H

#include "field/data.h"
#include "source/forces.h"
#include "spectral/operator.h"

/* For Radau steps of any length from the state `start`, which is zero. The field is right once the
 * spurious waves have faded. The caller gives `forcing->user` to kt_dealloc(), after a failure too.
 */
kt_status kt_impulse_create(const kt_operator *op, const kt_data *data, big t0,
                            const kt_state *start, int stages, kt_forcing *forcing);

#endif
