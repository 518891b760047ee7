/* Radau IIA collocation, diagonalised into one shifted solve for each pole. */
#ifndef KT_STEPPER_ELEMENTS_RADAU_H
#define KT_STEPPER_ELEMENTS_RADAU_H

#include "number/polynomial.h"

#include <kerrtail/stepper.h>

/* For a step h let s_j = pole[j] / h, and let z_j solve
 *   (s_j^2 A - s_j C - B) z_j = s_j A psi_T + B psi + the sum over i of source[j][i] S_i.
 * At stage i, Psi is then psi + the sum over j of stage[i][j] z_j, and Psi_T is the sum of
 * stage[i][j] s_j z_j. For a real field only one of each conjugate pair is kept, with twice the
 * weight, and the real part is taken. */
typedef struct {
  int stages, poles;
  kt_lagrange times; /* 0, and then the stages' nodes. */
  big weights[KT_MAX_STAGES];
  cbig pole[KT_MAX_STAGES], stage[KT_MAX_STAGES][KT_MAX_STAGES],
      source[KT_MAX_STAGES][KT_MAX_STAGES];
} kt_radau;

kt_status kt_radau_build(int stages, bool real, kt_radau *radau);

/* Dense output at the fraction `theta` of a step h: the weights of the z_j in Psi - psi and in
 * Psi_T. Returns the weight of psi_T in Psi_T. */
big kt_radau_dense(const kt_radau *radau, big h, big theta, cbig *psi, cbig *psi_T);

#endif
