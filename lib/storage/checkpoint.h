/* A stepper with all that hangs on it, to and from an archive. */
#ifndef KT_STORAGE_CHECKPOINT_H
#define KT_STORAGE_CHECKPOINT_H

#include "flux/flux.h"
#include "storage/archive.h"

#include <kerrtail/checkpoint.h>

/* In the place of a parity: the set has every l, and its spin weight follows. */
enum { KT_SPIN_WEIGHTED = KT_PARITY_BOTH + 1 };

struct kt_checkpoint {
  kt_stepper *stepper;
  kt_flux **fluxes;
  kt_balance **balances;
  int flux_count, balance_count;
};

kt_status kt_checkpoint_encode(kt_stepper *stepper, kt_archive *archive);

/* `name` is for messages. */
kt_status kt_checkpoint_decode(kt_archive *archive, const char *name, kt_checkpoint **checkpoint);

#endif
