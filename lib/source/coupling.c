/* Teukolsky's (1973) source, with its derivatives moved onto the test function. */
#include "source/coupling.h"

#include <string.h>

kt_coupling kt_coupling_at(int s, double a, const kt_moment *event) {
  if (s == 0)
    return (kt_coupling){.twice = 4 * M_PI * event->tau_rate};
  double r = event->r, z = a * event->cosine, N = event->N;
  /* The inverse of zeta = r - i a cos(theta). */
  double complex inverse = (r + I * z) / (r * r + z * z), b = I * a * event->sine, K = event->K,
                 front = M_PI * event->tau_rate * conj(inverse * inverse);
  return (kt_coupling){.twice = front * N * N,
                       .once = front * N * (4 * K * creal(inverse) - 2 * N * b * inverse),
                       .once_D = front * -2 * N * K,
                       .D = front * K * (4 * N * b * I * cimag(inverse) - 2 * K * inverse),
                       .DD = front * K * K};
}

void kt_raised_harmonics_make(int s, int m, kt_raised_harmonics *harmonics) {
  harmonics->s = s;
  for (int raised = 0; raised < KT_RAISED; raised++)
    kt_ladder_make(KT_MIN(s + raised, 0), m, &harmonics->ladders[raised]);
}

void kt_raised_harmonics_at(const kt_raised_harmonics *harmonics, int raised, double cosine,
                            double sine, int count, double *values) {
  const kt_ladder *ladder = &harmonics->ladders[raised];
  int lowest = harmonics->ladders[0].l_min, skipped = lowest - ladder->l_min;
  double all[KT_MOST_RUNGS];
  memset(values, 0, (size_t)count * sizeof *values);
  if (harmonics->s == 0 && raised + 1 < KT_RAISED)
    return;
  kt_ladder_harmonics(ladder, cosine, sine, count + skipped, all);
  for (int k = 0; k < count; k++) {
    double l = lowest + k;
    values[k] = all[k + skipped];
    for (int s = harmonics->s; s < ladder->s; s++)
      values[k] *= -sqrt((l - s) * (l + s + 1));
  }
}
