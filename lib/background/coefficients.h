/* The coefficients of the paper's Appendices A and B, for M = 1. */
#ifndef KT_BACKGROUND_COEFFICIENTS_H
#define KT_BACKGROUND_COEFFICIENTS_H

#include "background/background.h"

enum { KT_COEFFICIENTS = KT_A_TT2 + 1 };

/* Indexed by kt_coefficient. */
void kt_appendix_a(const kt_background *background, big R, big a[KT_COEFFICIENTS]);

/* Turns them into those of Teukolsky's equation for Psi = r Delta^s psi, but for the term
 * -2 i a s cos(theta) a_Delta in a_T. The angular operator stays -l (l + 1). */
void kt_add_spin_weight(int s, big R, big a[KT_COEFFICIENTS]);

/* c_TT is `c_TT_over_A` times a_TT0 + a_TT2 Y_2^0. */
typedef struct {
  big G1, G2, c_TR, c_Tphi, c_Rphi, c_RR, c_TT_over_A;
} kt_appendix_b_terms;

kt_appendix_b_terms kt_appendix_b(const kt_background *background, big R,
                                  const big a[KT_COEFFICIENTS]);

/* At one radius, on the equator: the characteristic speeds, and the frequency for each unit of l.
 */
typedef struct {
  double ingoing, outgoing, angular;
} kt_speeds;

kt_speeds kt_speeds_at(const kt_background *background, double R);

#endif
