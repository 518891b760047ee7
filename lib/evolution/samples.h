/* From the numbers of a state to the samples of a record. */
#ifndef KT_EVOLUTION_SAMPLES_H
#define KT_EVOLUTION_SAMPLES_H

#include "evolution/pass.h"

/* `rows` has one number for each row of a state. */
void kt_keep_mode(const kt_state *layout, const kt_scalar *rows, int mode, kt_mode_sample *out);

/* For the times from `first` to `end`, which lie within the step to `state`. */
void kt_keep_burst_sizes(const kt_pass *pass, const kt_state *state, size_t first, size_t end,
                         size_t set);

#endif
