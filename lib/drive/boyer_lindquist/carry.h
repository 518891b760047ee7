/* From data on a slice of constant t to a state. */
#ifndef KT_DRIVE_BOYER_LINDQUIST_CARRY_H
#define KT_DRIVE_BOYER_LINDQUIST_CARRY_H

#include "drive/boyer_lindquist/support.h"
#include "drive/drive.h"

/* The highest frequency that the data send, to the digits and data degree of the request. */
kt_status kt_carry_frequency(const kt_drive *drive, const kt_profile *profile,
                             kt_mesh_request request, kt_mesh *scratch, double *frequency);

/* The data enter at once if the origin is past them, and are otherwise carried back to T = 0. */
kt_status kt_carry_fill(const kt_drive *drive, const kt_start *start, kt_state *state);

#endif
