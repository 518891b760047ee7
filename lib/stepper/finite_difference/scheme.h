/* Sets up the coefficients and stencils that the finite-difference kernels read. */
#ifndef KT_STEPPER_FINITE_DIFFERENCE_SCHEME_H
#define KT_STEPPER_FINITE_DIFFERENCE_SCHEME_H

#include "field/state.h"
#include "stepper/finite_difference/kernel.h"

/* The caller frees scheme->radial and scheme->inverse, after a failure too. */
kt_status kt_fd_scheme_build(const kt_operator *op, const kt_state *layout, size_t lanes,
                             kt_fd_scheme *scheme);

#endif
