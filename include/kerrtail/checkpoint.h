/** @file
 * Saving an evolution, and continuing it bit for bit.
 */
#ifndef KERRTAIL_CHECKPOINT_H
#define KERRTAIL_CHECKPOINT_H

#include <kerrtail/flux.h>

#ifdef __cplusplus
extern "C" {
#endif

/** An evolution read from a file. Each getter gives a new reference, for the caller to free. */
typedef struct kt_checkpoint kt_checkpoint;

/** Saves a stepper with its operator, states, fluxes and balances. `path` is replaced only when
 * the new file is whole and on disk. Callbacks, threads and the kernel cap are not saved. */
KT_API kt_status kt_checkpoint_save(kt_stepper *stepper, const char *path);

/** Rebuilds the handles that kt_checkpoint_save() wrote. If the stepper had a source, it refuses
 * to run until kt_stepper_set_source() is called. */
KT_API kt_status kt_checkpoint_load(const char *path, kt_checkpoint **checkpoint);

/** Releases a checkpoint. Handles taken from it live on. */
KT_API void kt_checkpoint_free(kt_checkpoint *checkpoint);

/** Gives the operator. */
KT_API kt_status kt_checkpoint_operator(const kt_checkpoint *checkpoint, kt_operator **op);

/** Gives the stepper. */
KT_API kt_status kt_checkpoint_stepper(const kt_checkpoint *checkpoint, kt_stepper **stepper);

/** Gives the state at `index`, counted from 0 in the order in which they were added. */
KT_API kt_status kt_checkpoint_state(const kt_checkpoint *checkpoint, int index, kt_state **state);

/** Gives the flux at `index`, counted from 0 in the order in which they were made. */
KT_API kt_status kt_checkpoint_flux(const kt_checkpoint *checkpoint, int index, kt_flux **flux);

/** Gives the balance at `index`, counted from 0 in the order in which they were made. */
KT_API kt_status kt_checkpoint_balance(const kt_checkpoint *checkpoint, int index,
                                       kt_balance **balance);

#ifdef __cplusplus
}
#endif

#endif
