/* The integral chi of psi that vanishes at late times solves the equation too, so
 *   B chi = A psi_T - C psi.
 * At scri B takes the Taylor coefficients in R to those of no lower order, and for s < 0 its
 * diagonal does not vanish at the orders 0 and 1. These are the two rows, solved. */
#include "spectral/scri.h"

typedef const kt_taylor_series *term_series;

typedef struct {
  const kt_operator *op;
  term_series terms;
  int mode, side;
} entry;

static big on_diagonal(entry at, int term, int order) {
  return at.side == 0 ? at.terms[term][order] : BIG_ZERO;
}

static cbig A_of(entry at, int order) {
  return cbig_real(big_mac(on_diagonal(at, KT_ALPHA, order), at.terms[KT_BETA][order],
                           kt_operator_Y(at.op, at.mode, at.side)));
}

/* Of B and C, the parts without a derivative. */
static cbig B_of(entry at, int order) {
  big laplacian = kt_big(-kt_modes_laplacian(at.op->modes, at.mode));
  return (cbig){
      big_mac(on_diagonal(at, KT_ONE, order), laplacian, on_diagonal(at, KT_WEIGHT, order)),
      on_diagonal(at, KT_ONE_IM, order)};
}

static cbig C_of(entry at, int order) {
  return (cbig){on_diagonal(at, KT_T, order),
                big_mac(on_diagonal(at, KT_T_IM, order), at.terms[KT_WEIGHT][order],
                        kt_operator_X(at.op, at.mode, at.side))};
}

static void fill_rule(const kt_operator *op, term_series terms, int mode, kt_scri_rule *rule) {
  /* At scri the diagonal of B is real. */
  big diagonal = B_of((entry){op, terms, mode, 0}, 0).re, per_value = big_over(1, diagonal),
      per_slope = big_over(1, big_add(diagonal, terms[KT_R][1])),
      against_value = big_neg(per_value), against_slope = big_neg(per_slope);
  for (int i = 0; i < KT_SCRI_WINDOW; i++) {
    entry at = {op, terms, mode, i - KT_MAX_BAND};
    cbig A = A_of(at, 0), C = C_of(at, 0), TR = cbig_real(on_diagonal(at, KT_TR, 0));
    rule->value[KT_SCRI_PSI][i] = cbig_scale(against_value, C);
    rule->value[KT_SCRI_PSI_T][i] = cbig_scale(per_value, A);
    rule->value[KT_SCRI_PSI_R][i] = cbig_scale(against_value, TR);
    rule->slope[KT_SCRI_PSI][i] = cbig_scale(against_slope, C_of(at, 1));
    rule->slope[KT_SCRI_PSI_T][i] = cbig_scale(per_slope, A_of(at, 1));
    rule->slope[KT_SCRI_PSI_R][i] =
        cbig_scale(against_slope, cbig_add(C, cbig_real(on_diagonal(at, KT_TR, 1))));
    rule->slope[KT_SCRI_INTEGRAL][i] = cbig_scale(against_slope, B_of(at, 1));
    rule->slope[KT_SCRI_PSI_TR][i] = cbig_scale(per_slope, A);
    rule->slope[KT_SCRI_PSI_RR][i] = cbig_scale(against_slope, TR);
  }
}

void kt_operator_scri_rules(const kt_operator *op, kt_scri_rule *rules) {
  kt_taylor_series terms[KT_TERMS];
  kt_operator_expand(op, kt_big(1), 1, terms);
  for (int mode = 0; mode < op->modes->count; mode++)
    fill_rule(op, (term_series)terms, mode, &rules[mode]);
}
