#include "radial/orbit_sum.h"

#include "mesh/accuracy.h"

/* A spectrum has zeros. It has ended once so many harmonics are negligible, and further ones up to
 * this part of the frequency at periastron. */
enum { QUIET_HARMONICS = 2 };
static const double QUIET_PART = 0.5;

/* On the nominal core: the two solutions of a harmonic, and one node of its mean. */
static const double SOLUTION_SECONDS = 4e-5, NODE_SECONDS = 1e-8;

typedef struct {
  kt_orbit_sum *sum;
  kt_torus *torus;
  double negligible;
  kt_orbit_harmonic harmonic;
} scanner;

/* The n of the frequency that the harmonics k have at a turning point. */
static double n_at(const kt_orbit *orbit, int m, int k, double angle) {
  const double *polar = orbit->means[KT_POLAR];
  double slopes[KT_PARTS], per_mino = 1 / polar[KT_MINO];
  kt_orbit_slopes(orbit, KT_RADIAL, angle, slopes);
  double turning = (k + m * (polar[KT_PHI_PART] + (orbit->x < 0 ? -1 : 1))) * per_mino +
                   m * slopes[KT_PHI_PART] / slopes[KT_MINO],
         omega = turning / (slopes[KT_T_PART] / slopes[KT_MINO] + polar[KT_T_PART] * per_mino);
  return (omega - m * orbit->Omega_phi - k * orbit->Omega[KT_POLAR]) / orbit->Omega[KT_RADIAL];
}

static int patience(const kt_orbit *orbit) {
  return QUIET_HARMONICS + (int)ceil(QUIET_PART * fabs(n_at(orbit, 0, 1, 0)));
}

static kt_status take(scanner *self, int l, int k, int n, double *share) {
  KT_TRY(kt_torus_harmonic(self->torus, l, k, n, &self->harmonic));
  self->sum->count++;
  return self->sum->add(self->sum->context, &self->harmonic, share);
}

/* The spectrum is largest at the frequencies that the orbit passes through, and falls beyond. */
static kt_status scan_n(scanner *self, int l, int k, double *shares) {
  const kt_orbit *orbit = self->sum->orbit;
  if (orbit->e == 0)
    return take(self, l, k, 0, shares);
  double ends[] = {n_at(orbit, self->sum->m, k, 0), n_at(orbit, self->sum->m, k, M_PI)};
  int wait = patience(orbit), middle = (int)lrint(ends[0] / 2);
  *shares = 0;
  for (int way = 1; way >= -1; way -= 2)
    for (int n = middle - (way < 0), quiet = 0; quiet < wait; n += way) {
      double share;
      KT_TRY(take(self, l, k, n, &share));
      *shares += share;
      bool beyond = way * n > fmax(way * ends[0], way * ends[1]);
      quiet = beyond && share * wait < self->negligible ? quiet + 1 : 0;
    }
  return KT_OK;
}

/* In the plane of the orbit a harmonic l turns at most l times, and the spin adds a little. */
static kt_status scan_k(scanner *self, int l, double *shares) {
  const kt_orbit *orbit = self->sum->orbit;
  if (orbit->z == 0)
    return scan_n(self, l, 0, shares);
  int still = orbit->x < 0 ? self->sum->m : -self->sum->m;
  *shares = 0;
  for (int way = 1; way >= -1; way -= 2)
    for (int turns = way < 0, quiet = 0; quiet < QUIET_HARMONICS; turns++) {
      double share;
      /* The largest come first, so that the rest are soon seen to be negligible. */
      KT_TRY(scan_n(self, l, still + way * (turns <= l ? l - turns + (way < 0) : turns), &share));
      *shares += share;
      quiet = turns > l && share < self->negligible ? quiet + 1 : 0;
    }
  return KT_OK;
}

/* Two l at a time fall as a geometric series, once they fall at all. */
static kt_status scan_l(scanner *self) {
  kt_orbit_sum *sum = self->sum;
  double shares[4] = {0, INFINITY, INFINITY, INFINITY};
  for (int l = kt_lowest_l(sum->s, sum->m);; l++) {
    sum->l_max = l;
    KT_TRY(scan_k(self, l, &shares[0]));
    double last = shares[0] + shares[1], before = shares[2] + shares[3];
    if (l >= sum->least_l && (last == 0 || last < self->negligible * (1 - last / before)))
      return KT_OK;
    for (int i = 3; i > 0; i--)
      shares[i] = shares[i - 1];
  }
}

kt_status kt_orbit_sum_run(kt_orbit_sum *sum) {
  double digits = sum->digits + (sum->is_check ? 0 : KT_MARGIN);
  scanner *self;
  KT_TRY(KT_NEW(self, 1));
  self->sum = sum;
  self->negligible = pow(10, -digits);
  kt_status status =
      kt_torus_create(sum->orbit, sum->s, sum->m, digits, sum->is_check, &self->torus);
  KT_THEN(status, scan_l(self));
  kt_torus_free(self->torus);
  kt_dealloc(self);
  return status;
}

/* Each l gains about a digit, and so does each frequency of the periastron. */
static double middle_l(const kt_orbit_sum *sum) {
  return fmax(kt_lowest_l(sum->s, sum->m) + sum->digits / 2, sum->least_l);
}

static double count_n(const kt_orbit_sum *sum) {
  const kt_orbit *orbit = sum->orbit;
  return orbit->e == 0
             ? 1
             : 2 * patience(orbit) + (middle_l(sum) + sum->digits) * fabs(n_at(orbit, 0, 1, 0)) / 2;
}

static double count_k(const kt_orbit_sum *sum) {
  return sum->orbit->z == 0 ? 1 : 2 * (middle_l(sum) + QUIET_HARMONICS);
}

double kt_orbit_sum_count(const kt_orbit_sum *sum) {
  return sum->digits * count_n(sum) * count_k(sum);
}

double kt_orbit_sum_seconds_each(const kt_orbit_sum *sum) {
  double radial =
      sum->orbit->e == 0 ? 1 : 4 * (count_n(sum) + sum->digits) / sqrt(1 - sum->orbit->e);
  return SOLUTION_SECONDS + radial * (SOLUTION_SECONDS / 100 + 2 * count_k(sum) * NODE_SECONDS);
}
