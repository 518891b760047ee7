/* The forces of a moving point on a grid of elements. Its projection jumps in time whenever it
 * changes element, so it is filtered. The waves outside its elements then converge spectrally,
 * although the field at the point does not. */
#ifndef KT_SOURCE_MOVING_H
#define KT_SOURCE_MOVING_H

#include "source/emission.h"
#include "source/forces.h"
#include "source/low_pass.h"

/* The stepper's time is the worldline's less `epoch`. The track and the layout's grid and modes
 * outlive the forces. The caller gives `forcing->user` to kt_dealloc(), after a failure too. */
kt_status kt_moving_forces(const kt_moving_point *point, kt_low_pass filter, double epoch,
                           const kt_state *layout, kt_forcing *forcing);

#endif
