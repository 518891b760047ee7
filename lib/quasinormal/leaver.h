/* Leaver's condition for a quasinormal mode, Proc. R. Soc. A 402, 285 (1985), as a function without
 * poles. Frequencies and the spin are in units of M. */
#ifndef KT_QUASINORMAL_LEAVER_H
#define KT_QUASINORMAL_LEAVER_H

#include <complex.h>

typedef struct {
  int s, m;
  double a;
} kt_leaver;

enum { KT_LEAVER_POINTS = 4 };

/* The terms that leave about this relative error in the rest of the series. E is the spheroidal
 * eigenvalue, l (l + 1) without spin. */
int kt_leaver_terms(const kt_leaver *problem, double complex omega, double complex E, double error);

/* At frequencies that are close together, and times some number. The determinant vanishes at a
 * mode, and is analytic across the negative imaginary axis too. */
void kt_leaver_determinants(const kt_leaver *problem, const double complex omega[KT_LEAVER_POINTS],
                            const double complex E[KT_LEAVER_POINTS], int terms,
                            double complex values[KT_LEAVER_POINTS]);

#endif
