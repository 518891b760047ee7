/* The factors a_n of Leaver's series obey alpha_n a_{n+1} + beta_n a_n + gamma_n a_{n-1} = 0. The
 * recurrence runs backward from Nollert's expansion of a_{n+1} / a_n in n^(-1/2). Taken to a high
 * order, that also holds on the imaginary axis, where the continued fraction diverges. It is
 * written for a_{n+1} - a_n, since the three terms nearly cancel. */
#include "quasinormal/leaver.h"

#include "number/variant.h"
#include "quasinormal/kernel.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

KT_VARIANT_TABLE(KT_EACH_DD, leaver_kernels);

/* Of the expansion. It is asymptotic, and about here it reaches the rounding of a double. */
enum { ORDER = 24 };

/* More than the hardest mode needs, which is near the origin. */
static const double MOST_TERMS = 2e6;

/* The number of terms changes by no more than this part between frequencies that are close. */
static const double STEADY = 0.01;

/* The expansion is used only where its last term is below this part of its first. */
static const double CONVERGING = 0.01;

/* As in kernel.h. */
typedef struct {
  double complex c0, gamma[2], sum[2];
  double complex ratio[ORDER + 1]; /* a_{n+1} / a_n - 1, by powers of n^(-1/2). */
} recurrence;

/* Each order of (alpha_n d_n + sum_n) (1 + d_{n-1}) = gamma_n d_{n-1} gives one factor of d. */
static void expand_ratio(recurrence *self) {
  double complex *now = self->ratio, before[ORDER + 2] = {0}, left[ORDER + 2] = {0};
  left[2] = self->sum[1];
  left[4] = self->sum[0];
  for (int k = 1; k <= ORDER; k++) {
    double complex rest = left[k + 1] - before[k + 1] - self->gamma[1] * before[k - 1] -
                          (k > 3 ? self->gamma[0] * before[k - 3] : 0);
    for (int j = 1; j <= k; j++)
      rest += left[j] * before[k + 1 - j];
    now[k] = k > 1 ? -rest / (2 * now[1]) : now[1];
    const double complex factors[] = {1, self->c0 + 1, self->c0};
    double binomial = 1;
    for (int j = 0; k + 2 * j <= ORDER + 1; j++) {
      before[k + 2 * j] += binomial * now[k];
      left[k + 2 * j] += j < 3 ? factors[j] * now[k] : 0;
      binomial *= (k / 2.0 + j) / (j + 1);
    }
  }
}

/* A spin weight and its negative have the same modes. Leaver's units have 2M = 1. */
static recurrence recurrence_of(const kt_leaver *problem, double complex omega, double complex E) {
  double s = -abs(problem->s), a = problem->a, b = sqrt((1 - a) * (1 + a));
  double complex w = 2 * omega, q = (omega - a * problem->m / 2) / b;
  double complex c0 = 1 - s - I * (w + 2 * q), c2 = 3 + s - I * (3 * w + 2 * q),
                 c4 = 1 + s - 2 * w * w - I * (3 + 2 * s) * w - (4 * w + 2 * I) * q;
  recurrence self = {.c0 = c0,
                     .gamma = {c4 - c2 + 2, c2 - 3},
                     .sum = {w * w * (2 + 2 * b - a * a / 4) - a * problem->m * w +
                                 I * w * (1 + b - 2 * s) - E + s * (s - 1),
                             2 * I * w * b},
                     .ratio[1] = (I - 1) * csqrt(w * b)};
  expand_ratio(&self);
  return self;
}

/* On the way back to the last turning point, an error falls as exp(-4 Re u sqrt(n)). */
int kt_leaver_terms(const kt_leaver *problem, double complex omega, double complex E,
                    double error) {
  recurrence self = recurrence_of(problem, omega, E);
  double complex u = -self.ratio[1], spread = self.c0 + 1 - self.gamma[1];
  double turning = fmax(fmax(cabs(self.c0), cabs(self.gamma[1])),
                        (cabs(self.sum[0]) + cabs(spread * spread)) / cabs(u * u)),
         last = cabs(self.ratio[ORDER] / u), next_to_last = cabs(self.ratio[ORDER - 1] / u),
         too_few = fmax(turning, ORDER), enough = MOST_TERMS;
  while (enough > (1 + STEADY) * too_few) {
    double n = sqrt(too_few * enough),
           left_out = (last / sqrt(n) + next_to_last) * pow(n, 1 - ORDER / 2.0);
    bool suffices =
        left_out < CONVERGING && left_out * exp(-4 * creal(u) * (sqrt(n) - sqrt(turning))) < error;
    *(suffices ? &enough : &too_few) = n;
  }
  return (int)enough;
}

static void put(double complex value, kt_lanes *lanes, int lane) {
  lanes->re[lane] = creal(value);
  lanes->im[lane] = cimag(value);
}

void kt_leaver_determinants(const kt_leaver *problem, const double complex omega[KT_LEAVER_POINTS],
                            const double complex E[KT_LEAVER_POINTS], int terms,
                            double complex values[KT_LEAVER_POINTS]) {
  kt_recurrences all;
  double complex fall[KT_LEAVER_POINTS];
  for (int i = 0; i < KT_LEAVER_POINTS; i++) {
    recurrence own = recurrence_of(problem, omega[i], E[i]);
    double complex rise = 0;
    for (int k = ORDER; k > 0; k--)
      rise = (rise + own.ratio[k]) / sqrt(terms);
    fall[i] = 2 * own.ratio[1] * sqrt(terms);
    for (int lane = i; lane < KT_RECURRENCES; lane += KT_LEAVER_POINTS) {
      put(own.c0, &all.c0, lane);
      put(rise, &all.rise, lane);
      for (int k = 0; k < 2; k++) {
        put(own.gamma[k], &all.gamma[k], lane);
        put(own.sum[k], &all.sum[k], lane);
      }
    }
  }
  variants[KT_PRECISION_DD][kt_isa_best(KT_ISA_AUTO)]->run_back(&all, KT_LEAVER_POINTS, terms);
  /* With the size of the last term put back, they hardly depend on which is the last. */
  for (int i = 0; i < KT_LEAVER_POINTS; i++)
    values[i] = (all.first.re[i] + I * all.first.im[i]) * cexp(fall[i] - fall[0]) *
                ldexp(1, all.exponent[i] - all.exponent[0]);
}
