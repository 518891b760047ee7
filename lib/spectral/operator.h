/* The equation as the steppers see it: A psi_TT = B psi + C psi_T + S, in T/M. */
#ifndef KT_SPECTRAL_OPERATOR_H
#define KT_SPECTRAL_OPERATOR_H

#include "number/eigen.h"
#include "number/polynomial.h"
#include "spectral/equation.h"
#include "spectral/modes.h"
#include "spectral/series.h"

#include <kerrtail/operator.h>

/* With the constant matrices Y of Y_2^0, X of -2 a s cos(theta), and L = l (l + 1):
 *   A = ALPHA + oblateness WEIGHT Y
 *   B = RR d^2/dR^2 + (R + i R_IM) d/dR + (ONE + i ONE_IM) - WEIGHT L
 *   C = TR d/dR + (T + i T_IM) + i WEIGHT X
 * All three carry the same radial WEIGHT, so each frequency separates in angle. */
enum {
  KT_RR,
  KT_TR,
  KT_T,
  KT_R,
  KT_ONE,
  KT_WEIGHT,
  KT_R_IM,
  KT_T_IM,
  KT_ONE_IM,
  KT_ALPHA,
  KT_BETA,
  KT_TERMS
};

/* The diagonal entry of a symmetric matrix, and those to the next modes of the chain. */
typedef struct {
  big of[KT_MAX_BAND + 1];
} kt_coupling_row;

/* Nothing writes into it once it is made. */
struct kt_operator {
  kt_references references;
  kt_background *background;
  kt_modes *modes;
  kt_series *series; /* NULL: as the precision needs. */
  big oblateness;
  kt_coupling_row *Y, *X;
  kt_frame frame;
};

/* The operator of an equation on its modes of one parity, up to `l_max`. */
kt_status kt_operator_make(const kt_equation *equation, kt_parity parity, int l_max,
                           kt_operator **op);

/* The radial coefficients above. KT_BETA is oblateness times KT_WEIGHT. */
void kt_operator_terms(const kt_operator *op, big R, big terms[KT_TERMS]);

/* Their Taylor coefficients at R, up to this order. */
void kt_operator_expand(const kt_operator *op, big R, int order, kt_taylor_series terms[KT_TERMS]);

/* The same with Boyer-Lindquist t in the place of T. */
void kt_operator_terms_in_t(const kt_operator *op, big R, big terms[KT_TERMS]);

/* Solves the angular problem of e^(sT): (L + s^2 oblateness Y - i s X) v = lambda v. Row j of
 * `vectors` is the j-th spheroidal harmonic, and lies in the chain of mode j. */
kt_status kt_operator_separate(const kt_operator *op, cbig s, cbig *values, cbig *vectors);

/* The lambda of the spheroidal harmonic l alone, for s = -i omega. At a real frequency they keep
 * their order, and a complex one has the label of its real part. Unless `source` is NULL, it has a
 * number for each mode, and `share` gets the harmonic's part of them, to half the digits. */
kt_status kt_operator_eigenvalue(const kt_operator *op, double digits, cbig omega, int l,
                                 const big *source, cbig *value, cbig *share);

/* The length of the series on radii from `inner_edge`; `tolerance` serves if none was given. */
kt_status kt_operator_series_terms(const kt_operator *op, double inner_edge, double tolerance,
                                   int *terms);

/* The entries in row k for the mode that is `side` places up its chain, to KT_MAX_BAND either way.
 */
big kt_operator_Y(const kt_operator *op, int k, int side);
big kt_operator_X(const kt_operator *op, int k, int side);

#endif
