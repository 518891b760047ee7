/* The equation says that A psi_T - C psi changes at the rate B psi. In both places B takes the
 * Taylor coefficients of psi to those of no lower order, and its diagonal, as n (n + 1) - l (l +
 * 1), vanishes at the order l. So one combination of the orders up to l has no rate, on any spin.
 */
#include "spectral/constants.h"

#include "background/rays.h"

typedef const kt_taylor_series *term_series;

static cbig pair(term_series terms, int re, int im, int order) {
  return (cbig){terms[re][order], terms[im][order]};
}

/* What the order p of psi gives to the order n >= p of B psi. */
static cbig entry_of_B(term_series terms, int l, int n, int p) {
  cbig sum = cbig_add(pair(terms, KT_ONE, KT_ONE_IM, n - p),
                      cbig_scale(kt_big(p), pair(terms, KT_R, KT_R_IM, n - p + 1)));
  sum.re = big_mac(sum.re, kt_big(-l * (l + 1)), terms[KT_WEIGHT][n - p]);
  if (p >= 2)
    sum.re = big_mac(sum.re, kt_big(p * (p - 1)), terms[KT_RR][n - p + 2]);
  return sum;
}

/* The order n of A psi_T - C psi. */
static cbig momentum(term_series terms, const kt_jets *jets, int n) {
  cbig sum = cbig_real(BIG_ZERO);
  for (int p = 0; p <= n; p++) {
    sum = cbig_add(sum, cbig_scale(terms[KT_ALPHA][n - p], jets->psi_T[p]));
    sum = cbig_add(sum, cbig_scale(terms[KT_BETA][n - p], jets->Y_psi_T[p]));
    sum = cbig_sub(sum, cbig_scale(big_times(p + 1, terms[KT_TR][n - p]), jets->psi[p + 1]));
    sum = cbig_sub(sum, kt_cbig_mul(pair(terms, KT_T, KT_T_IM, n - p), jets->psi[p]));
  }
  return sum;
}

cbig kt_operator_constant(const kt_operator *op, bool on_horizon, int l, const kt_jets *jets) {
  big R = on_horizon ? op->background->R_plus : kt_big(1);
  kt_taylor_series terms[KT_TERMS];
  kt_operator_expand(op, R, l + 1, terms);
  /* The highest order of psi enters as its derivative in r, or as its term in 1/r, which is 1 - R.
   */
  big scale = big_over(-1, big_times(l + 1, terms[KT_TR][0]));
  for (int order = 1; order <= l + 1; order++)
    scale = on_horizon ? big_mul3(scale, kt_big(order), kt_compactified_slope(R)) : big_neg(scale);
  cbig weights[KT_MAX_ORDER] = {0}, constant = cbig_real(BIG_ZERO);
  for (int p = l; p >= 0; p--) {
    cbig above = cbig_real(BIG_ZERO);
    for (int n = p + 1; n <= l; n++)
      above = cbig_sub(above, kt_cbig_mul(weights[n], entry_of_B((term_series)terms, l, n, p)));
    weights[p] = p == l
                     ? cbig_real(scale)
                     : kt_cbig_mul(above, kt_cbig_inverse(entry_of_B((term_series)terms, l, p, p)));
    constant = cbig_add(constant, kt_cbig_mul(weights[p], momentum((term_series)terms, jets, p)));
  }
  return constant;
}
