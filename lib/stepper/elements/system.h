/* Sets up the numbers that the element kernels read. */
#ifndef KT_STEPPER_ELEMENTS_SYSTEM_H
#define KT_STEPPER_ELEMENTS_SYSTEM_H

#include "stepper/elements/frame.h"
#include "stepper/elements/kernel.h"
#include "stepper/engine.h"

const kt_element_kernels *kt_element_kernels_for(kt_precision precision, kt_isa isa);

/* After a failure the caller still calls kt_element_system_free(). */
kt_status kt_element_system_build(const kt_operator *op, const kt_state *layout,
                                  const kt_engine_options *options, size_t poles, size_t lanes,
                                  kt_element_system *system);
void kt_element_system_free(kt_element_system *system);

/* Prepares for steps of one size everything but the kernels' factors. */
kt_status kt_element_system_shift(const kt_operator *op, const kt_state *layout,
                                  const kt_frame_step *step, kt_element_system *system);

kt_complex_scalar kt_complex_scalar_of(kt_precision precision, cbig value);

#endif
