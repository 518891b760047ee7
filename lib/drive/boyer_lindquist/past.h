/* From data on a slice of constant t to the field on an earlier slice of constant T. */
#ifndef KT_DRIVE_BOYER_LINDQUIST_PAST_H
#define KT_DRIVE_BOYER_LINDQUIST_PAST_H

#include "drive/boyer_lindquist/support.h"
#include "drive/drive.h"

/* Fills the state with the past of the data outside the mesh's second break. Toward its first break
 * that is ramped down to zero, and the forces there send out what is thus missing. */
kt_status kt_past_fill(const kt_t_slice *slice, const kt_start *start, kt_state *state,
                       kt_forcing *forcing);

#endif
