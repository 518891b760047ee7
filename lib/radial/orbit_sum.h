/* Goes through the harmonics of a bound orbit in one m, for as long as they matter. */
#ifndef KT_RADIAL_ORBIT_SUM_H
#define KT_RADIAL_ORBIT_SUM_H

#include "radial/torus.h"

typedef struct {
  const kt_orbit *orbit;
  int s, m;
  int least_l;   /* It goes at least this far. */
  double digits; /* Of the check. */
  bool is_check;
  /* Adds a harmonic, and says how large it is beside the sum so far: 0 if it is lost in rounding.
   */
  kt_status (*add)(void *context, const kt_orbit_harmonic *harmonic, double *share);
  void *context;
  /* Out: how many there were, and the highest l. */
  size_t count;
  int l_max;
} kt_orbit_sum;

kt_status kt_orbit_sum_run(kt_orbit_sum *sum);

/* About how many harmonics it will have, and how many seconds of a nominal core each takes. */
double kt_orbit_sum_count(const kt_orbit_sum *sum);
double kt_orbit_sum_seconds_each(const kt_orbit_sum *sum);

#endif
