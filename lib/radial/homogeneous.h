/* The two solutions of the radial equation without a source, at one real frequency, for M = 1. An
 * orbit has thousands of frequencies, so these are in doubles, by Taylor series.
 *
 * Psi is r F exp(-i omega v). With chi = omega r* - m (varphi - phi), the "in" solution is F
 * itself, and is 1 on the horizon. The "up" solution is F Delta^-s exp(-2 i chi), and has Psi =
 * exp(-i omega T) at scri. */
#ifndef KT_RADIAL_HOMOGENEOUS_H
#define KT_RADIAL_HOMOGENEOUS_H

#include "worldline/event.h"

typedef struct {
  const kt_hole *hole;
  int s, l, m;
  double omega, lambda;
  bool is_check; /* It takes other steps. */
} kt_radial_mode;

/* With its derivatives in r. All are to be multiplied by 2 to the `exponent`. */
typedef struct {
  double complex of[3];
  int exponent;
} kt_radial_value;

typedef enum { KT_IN, KT_UP, KT_SOLUTIONS } kt_solution;

/* At increasing radii outside the horizon. */
void kt_homogeneous(const kt_radial_mode *mode, kt_solution which, const double *radii,
                    size_t count, kt_radial_value *values);

/* False if a static solution vanishes at its end, the horizon or scri. It then has any size. */
bool kt_reaches_end(const kt_radial_mode *mode, kt_solution which);

static inline double kt_radial_K(const kt_radial_mode *mode, double r) {
  double a = mode->hole->a;
  return (r * r + a * a) * mode->omega - a * mode->m;
}

#endif
