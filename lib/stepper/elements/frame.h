/* Steps in a rotating frame. A step advances the field times exp(i omega T), so that long ones
 * follow what turns at about omega, and damp the rest. The states stay those of the field itself.
 *
 * The solves of radau.h stay the same too, at the shifts s_j = pole[j] / h - i omega. Only their
 * weights change. With omega = 0 these functions give those of radau.h. */
#ifndef KT_STEPPER_ELEMENTS_FRAME_H
#define KT_STEPPER_ELEMENTS_FRAME_H

#include "stepper/elements/radau.h"

typedef struct {
  const kt_radau *radau;
  double omega;
  big h;
} kt_frame_step;

cbig kt_frame_shift(const kt_frame_step *step, int pole);

/* The weights of the forces, by pole and stage. */
void kt_frame_source(const kt_frame_step *step, cbig weights[][KT_MAX_STAGES]);

/* For Psi and for Psi_T: the weights of its value at the start, and of the z_j. */
typedef struct {
  cbig start, of[KT_MAX_STAGES];
} kt_frame_weights;

/* At the fraction `theta` of the step, and in the frame that has turned since its start. */
void kt_frame_dense(const kt_frame_step *step, big theta, kt_frame_weights weights[2]);

/* Makes them those of the field itself. */
void kt_frame_turn_back(const kt_frame_step *step, big theta, kt_frame_weights weights[2]);

#endif
