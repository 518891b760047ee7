#include "radial/waves.h"

kt_rough_terms kt_operator_rough_terms(const kt_operator *op, double R) {
  big exact[KT_TERMS];
  kt_rough_terms terms;
  kt_operator_terms(op, kt_big(R), exact);
  for (int i = 0; i < KT_TERMS; i++)
    terms.of[i] = kt_big_double(exact[i]);
  return terms;
}

kt_wavenumbers kt_wavenumbers_of(const kt_rough_terms *terms, double complex omega,
                                 double complex eigenvalue) {
  const double *t = terms->of;
  double complex s = -I * omega, first = t[KT_R] + I * t[KT_R_IM] + s * t[KT_TR],
                 zeroth = t[KT_ONE] + I * t[KT_ONE_IM] - eigenvalue * t[KT_WEIGHT] +
                          s * (t[KT_T] + I * t[KT_T_IM] - s * t[KT_ALPHA]),
                 root = csqrt(first * first - 4 * t[KT_RR] * zeroth);
  double larger = fmax(cabs(first + root), cabs(first - root)) / 2;
  return (kt_wavenumbers){cabs(zeroth) / larger, larger / fabs(t[KT_RR])};
}
