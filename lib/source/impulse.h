/* Data on a slice of constant t, as the source that makes their future from nothing. */
#ifndef KT_SOURCE_IMPULSE_H
#define KT_SOURCE_IMPULSE_H

#include "field/data.h"
#include "source/forces.h"
#include "spectral/operator.h"

typedef struct {
  const kt_operator *op;
  const kt_data *data;
  big t0;
} kt_impulse;

/* For one Radau step from T = 0 that passes all of the data. Only the field long after it is right.
 */
kt_forcing kt_impulse_forcing(kt_impulse *impulse);

#endif
