/* In the basis of orthonormal Legendre polynomials the Butcher matrix is tridiagonal (Hairer and
 * Wanner's W-transformation), and scaling polynomial n by i^n makes it complex symmetric. */
#include "stepper/elements/radau.h"

#include "number/eigen.h"
#include "support/memory.h"

static cbig times_i_to(int power, cbig a) {
  for (int i = 0; i < (power % 4 + 4) % 4; i++)
    a = (cbig){big_neg(a.im), a.re};
  return a;
}

/* The orthonormal Legendre polynomials on [0, 1]. */
static void legendre(int count, big x, big *values) {
  big y = big_plus(-1, big_times(2, x)), previous = BIG_ZERO, current = kt_big(1);
  for (int n = 0; n < count; n++) {
    values[n] = big_mul(big_sqrt(kt_big(2 * n + 1)), current);
    big next = big_div(big_sub(big_mul3(kt_big(2 * n + 1), y, current), big_times(n, previous)),
                       kt_big(n + 1));
    previous = current;
    current = next;
  }
}

/* One stage of pole j, from the Legendre polynomials at its node. */
static void weigh_stage(kt_radau *radau, int i, int j, const big *basis, const cbig *vector,
                        double multiplicity) {
  cbig right = cbig_real(BIG_ZERO), left = right;
  for (int n = 0; n < radau->stages; n++) {
    cbig term = cbig_scale(basis[n], vector[n]);
    right = cbig_add(right, times_i_to(n, term));
    left = cbig_add(left, times_i_to(-n, term));
  }
  radau->stage[i][j] = cbig_scale(kt_big(multiplicity), kt_cbig_mul(right, vector[0]));
  radau->source[j][i] =
      cbig_scale(radau->weights[i], kt_cbig_mul(left, kt_cbig_inverse(vector[0])));
}

static void add_poles(kt_radau *radau, const cbig *values, const cbig *vectors, bool real) {
  for (int i = 0; i < radau->stages; i++) {
    big basis[KT_MAX_STAGES];
    legendre(radau->stages, radau->times.nodes[i + 1], basis);
    radau->poles = 0;
    for (size_t k = 0; k < (size_t)radau->stages; k++)
      if (big_less(values[k].im, BIG_ZERO)) {
        radau->pole[radau->poles] = kt_cbig_inverse(values[k]);
        weigh_stage(radau, i, radau->poles++, basis, vectors + k * (size_t)radau->stages,
                    real ? 2 : 1);
      }
  }
}

kt_status kt_radau_build(int stages, bool real, kt_radau *radau) {
  radau->stages = stages;
  radau->times.count = stages + 1;
  kt_quadrature(stages, true, radau->times.nodes + 1, radau->weights);
  kt_lagrange_prepare(&radau->times);
  size_t n = (size_t)stages;
  kt_band_row rows[KT_MAX_STAGES] = {0};
  cbig *values;
  KT_TRY(KT_NEW(values, n * (n + 1)));
  cbig *vectors = values + n;
  for (int i = 1; i < stages; i++)
    rows[i - 1].of[1].im = big_over(-0.5, big_sqrt(kt_big(4.0 * i * i - 1)));
  rows[0].of[0].re = kt_big(0.5);
  rows[n - 1].of[0].re = big_ratio(1, 4 * stages - 2);
  kt_status status = kt_eigen_banded(stages, 1, rows, values, vectors);
  if (status == KT_OK)
    add_poles(radau, values, vectors, real);
  /* The conjugates follow in the same order, which rounding in the eigensolver cannot change. */
  for (int j = 0, half = radau->poles; j < half && !real; j++, radau->poles++) {
    radau->pole[half + j] = cbig_conjugate(radau->pole[j]);
    for (int i = 0; i < stages; i++) {
      radau->stage[i][half + j] = cbig_conjugate(radau->stage[i][j]);
      radau->source[half + j][i] = cbig_conjugate(radau->source[j][i]);
    }
  }
  kt_dealloc(values);
  return status;
}

big kt_radau_dense(const kt_radau *radau, big h, big theta, cbig *psi, cbig *psi_T) {
  big weights[KT_MAX_STAGES + 1], rate = big_over(1, h);
  kt_lagrange_weights(&radau->times, theta, weights, NULL);
  for (int j = 0; j < radau->poles; j++) {
    psi[j] = cbig_real(BIG_ZERO);
    for (int i = 0; i < radau->stages; i++)
      if (!big_is_zero(weights[i + 1]))
        psi[j] = cbig_add(psi[j], cbig_scale(weights[i + 1], radau->stage[i][j]));
    psi_T[j] = cbig_scale(rate, kt_cbig_mul(psi[j], radau->pole[j]));
  }
  return weights[0];
}
