/* What the finite-difference engine offers beyond stepping. */
#ifndef KT_STEPPER_FINITE_DIFFERENCE_ENGINE_H
#define KT_STEPPER_FINITE_DIFFERENCE_ENGINE_H

#include "stepper/engine.h"

/* In units of M: the default step, and the largest stable one. */
typedef struct {
  double usual, limit;
} kt_fd_steps;

kt_fd_steps kt_fd_steps_for(const kt_state *layout, double sigma);

kt_status kt_fd_rhs(void *handle, const kt_step *step, const kt_state *state, kt_state *rate);

#endif
