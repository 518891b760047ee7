/* With sigma = pole / h, the increments of the turning field are (sigma z + i omega psi) / s in
 * Psi, and sigma z - psi_T in Psi_T, where z is the solve at s = sigma - i omega. */
#include "stepper/elements/frame.h"

static cbig unshifted(const kt_frame_step *step, int pole) {
  return cbig_scale(big_over(1, step->h), step->radau->pole[pole]);
}

cbig kt_frame_shift(const kt_frame_step *step, int pole) {
  cbig sigma = unshifted(step, pole);
  return (cbig){sigma.re, big_plus(-step->omega, sigma.im)};
}

static cbig turn(const kt_frame_step *step, big theta) {
  return kt_cbig_phase(big_mul3(kt_big(step->omega), theta, step->h));
}

void kt_frame_source(const kt_frame_step *step, cbig weights[][KT_MAX_STAGES]) {
  const kt_radau *radau = step->radau;
  for (int i = 0; i < radau->stages; i++) {
    cbig phase = turn(step, radau->times.nodes[i + 1]);
    for (int j = 0; j < radau->poles; j++)
      weights[j][i] = step->omega == 0
                          ? radau->source[j][i]
                          : kt_cbig_mul(kt_cbig_mul(radau->source[j][i], phase),
                                        kt_cbig_mul(kt_frame_shift(step, j),
                                                    kt_cbig_inverse(unshifted(step, j))));
  }
}

void kt_frame_dense(const kt_frame_step *step, big theta, kt_frame_weights weights[2]) {
  kt_frame_weights *psi = &weights[0], *psi_T = &weights[1];
  psi->start = cbig_real(kt_big(1));
  psi_T->start = cbig_real(kt_radau_dense(step->radau, step->h, theta, psi->of, psi_T->of));
  for (int j = 0; j < step->radau->poles && step->omega != 0; j++) {
    cbig inverse = kt_cbig_inverse(kt_frame_shift(step, j)),
         share = kt_cbig_mul(psi->of[j], inverse);
    psi->start =
        cbig_add(psi->start, cbig_scale(kt_big(step->omega), (cbig){big_neg(share.im), share.re}));
    psi->of[j] = kt_cbig_mul(psi_T->of[j], inverse);
  }
}

void kt_frame_turn_back(const kt_frame_step *step, big theta, kt_frame_weights weights[2]) {
  cbig phase = cbig_conjugate(turn(step, theta));
  for (kt_frame_weights *own = weights; own < weights + 2 && step->omega != 0; own++) {
    own->start = kt_cbig_mul(phase, own->start);
    for (int j = 0; j < step->radau->poles; j++)
      own->of[j] = kt_cbig_mul(phase, own->of[j]);
  }
}
