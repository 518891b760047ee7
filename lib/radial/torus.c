#include "radial/torus.h"

#include "background/rays.h"

#include <float.h>

/* A mean is good to this part of the mean of its modulus. */
static const double ROUNDING = 2 * DBL_EPSILON;

/* A grid grows by at least this factor, so that few harmonics pay for a new one. */
static const double GROWTH = 1.15;

/* Beyond this the harmonics would take days. */
enum { MOST_NODES = 1 << 15 };

/* The spherical harmonics above a spheroidal one's l: so many, and so many for each unit of a
 * omega. */
enum { GUARDS = 12, GUARDS_PER_UNIT = 3 };

typedef struct {
  double angle, weight;
  double mean_angle, t, phi; /* The first grows evenly in Mino time. The others have no mean. */
} node;

typedef struct {
  size_t count;
  node *nodes;
} circle;

struct kt_torus {
  const kt_orbit *orbit;
  int s, m;
  double digits;
  bool is_check;
  kt_raised_harmonics harmonics;
  circle circles[KT_MOTIONS];
  int rungs;
  /* The first half of the radial nodes has all radii, in order. */
  double *radii, *tortoise, *twist;
  kt_radial_value *solutions;           /* [solution][radius] */
  kt_coupling *couplings;               /* [radial node][polar node] */
  double *spherical;                    /* [polar node][raised][rung] */
  double complex (*angular)[KT_RAISED]; /* Y0, Z1 and Z2 at each polar node, with their phase. */
};

static void free_grid(kt_torus *self) {
  void *arrays[] = {self->circles[0].nodes, self->circles[1].nodes, self->radii,  self->solutions,
                    self->couplings,        self->spherical,        self->angular};
  for (size_t i = 0; i < KT_LENGTH(arrays); i++)
    kt_dealloc(arrays[i]);
  self->circles[0].nodes = self->circles[1].nodes = NULL;
  self->radii = self->spherical = NULL;
  self->solutions = NULL;
  self->couplings = NULL;
  self->angular = NULL;
}

void kt_torus_free(kt_torus *torus) {
  if (torus)
    free_grid(torus);
  kt_dealloc(torus);
}

kt_status kt_torus_create(const kt_orbit *orbit, int s, int m, double digits, bool is_check,
                          kt_torus **torus) {
  KT_TRY(KT_NEW(*torus, 1));
  kt_torus *self = *torus;
  self->orbit = orbit;
  self->s = s;
  self->m = m;
  self->digits = digits;
  self->is_check = is_check;
  kt_raised_harmonics_make(s, m, &self->harmonics);
  return KT_OK;
}

/* The integrals of the slopes, less their means, from their series in cosines. The nodes lie
 * between the turning points, so that none is on a pole. */
static kt_status fill_circle(const kt_orbit *orbit, int motion, circle *own) {
  size_t count = own->count, half = count / 2;
  const double *means = orbit->means[motion];
  struct {
    double slopes[KT_PARTS], integrals[KT_PARTS], cosine[4];
  } * each;
  KT_TRY(KT_NEW(own->nodes, count));
  KT_TRY(KT_NEW(each, count));
#define COSINE(i) each[(i) / 4].cosine[(i) % 4]
#define NEXT(i) ((i) + 4 * k - ((i) + 4 * k < 4 * count ? 0 : 4 * count))
  for (size_t i = 0; i < 4 * count; i++)
    COSINE(i) = cos(M_PI * (double)i / (double)(2 * count));
  for (size_t i = 0; i < count; i++) {
    own->nodes[i].angle = M_PI * (double)(2 * i + 1) / (double)count;
    kt_orbit_slopes(orbit, motion, own->nodes[i].angle, each[i].slopes);
  }
  for (size_t k = 1; k < half; k++)
    for (int part = 0; part < KT_PARTS; part++) {
      double term = 0;
      for (size_t i = 0, phase = 2 * k; i < half; i++, phase = NEXT(phase))
        term += each[i].slopes[part] * COSINE(phase) * 4 / (double)(count * k);
      for (size_t i = 0, phase = 2 * k + 3 * count; i < half; i++, phase = NEXT(phase))
        each[i].integrals[part] += term * COSINE(phase);
    }
#undef NEXT
#undef COSINE
  for (size_t i = 0; i < count; i++) {
    node *at = &own->nodes[i];
    const double *integrals = each[i < half ? i : count - 1 - i].integrals;
    double sign = i < half ? 1 : -1, ahead = sign * integrals[KT_MINO] / means[KT_MINO],
           turning = motion == KT_POLAR ? (orbit->x < 0 ? -1 : 1) : 0;
    at->weight = each[i].slopes[KT_MINO] / means[KT_MINO] / (double)count;
    at->mean_angle = at->angle + ahead;
    at->t = sign * integrals[KT_T_PART] - means[KT_T_PART] * ahead;
    at->phi = sign * integrals[KT_PHI_PART] - (means[KT_PHI_PART] + turning) * ahead +
              (motion == KT_POLAR ? kt_orbit_azimuth(orbit, at->angle) : 0);
  }
  kt_dealloc(each);
  return KT_OK;
}

static size_t count_radii(const kt_torus *self) { return (self->circles[KT_RADIAL].count + 1) / 2; }

static kt_status fill_grid(kt_torus *self) {
  const kt_orbit *orbit = self->orbit;
  const kt_hole *hole = &orbit->hole;
  const circle *radial = &self->circles[KT_RADIAL], *polar = &self->circles[KT_POLAR];
  size_t radii = count_radii(self), rungs = (size_t)self->rungs;
  free_grid(self);
  for (int motion = 0; motion < KT_MOTIONS; motion++)
    KT_TRY(fill_circle(orbit, motion, &self->circles[motion]));
  KT_TRY(KT_NEW(self->radii, 3 * radii));
  KT_TRY(KT_NEW(self->solutions, KT_SOLUTIONS * radii));
  KT_TRY(KT_NEW(self->couplings, radial->count * polar->count));
  KT_TRY(KT_NEW(self->spherical, polar->count * KT_RAISED * rungs));
  KT_TRY(KT_NEW(self->angular, polar->count));
  self->tortoise = self->radii + radii;
  self->twist = self->tortoise + radii;
  for (size_t i = 0; i < radii; i++) {
    self->radii[i] = kt_orbit_r(orbit, radial->nodes[i].angle);
    self->tortoise[i] = kt_tortoise(hole->background, self->radii[i] - hole->r_plus);
    self->twist[i] = kt_varphi_minus_phi(hole->background, self->radii[i] - hole->r_plus);
  }
  for (size_t i = 0; i < radial->count; i++)
    for (size_t j = 0; j < polar->count; j++) {
      kt_moment event =
          kt_orbit_event(orbit, (double[]){radial->nodes[i].angle, polar->nodes[j].angle});
      self->couplings[i * polar->count + j] = kt_coupling_at(self->s, hole->a, &event);
      for (int raised = 0; raised < KT_RAISED && i == 0; raised++)
        kt_raised_harmonics_at(&self->harmonics, raised, event.cosine, event.sine, self->rungs,
                               self->spherical + (j * KT_RAISED + (size_t)raised) * rungs);
    }
  return KT_OK;
}

/* The trapezoidal rule needs the fastest turning of its integrand, and then enough nodes for the
 * digits. */
static double nodes_for(const kt_torus *self, int motion, const kt_radial_mode *mode, int index) {
  const kt_orbit *orbit = self->orbit;
  const double *means = orbit->means[motion];
  double size = motion == KT_RADIAL ? orbit->e : orbit->z, fastest = 0;
  for (int end = 0; end <= 2; end++) {
    double slopes[KT_PARTS];
    kt_orbit_slopes(orbit, motion, end * M_PI / 2, slopes);
    double ratio = slopes[KT_MINO] / means[KT_MINO];
    fastest = fmax(fastest, fabs(index * ratio +
                                 mode->omega * (slopes[KT_T_PART] - means[KT_T_PART] * ratio) -
                                 mode->m * (slopes[KT_PHI_PART] - means[KT_PHI_PART] * ratio)));
  }
  /* The solutions turn too, and grow as a power l. */
  fastest += motion == KT_RADIAL ? size * (2 * fabs(mode->omega) * kt_orbit_r(orbit, M_PI / 2) +
                                           mode->l / sqrt(1 - size * size))
                                 : mode->l + abs(mode->m) + 2 * fabs(orbit->hole.a * mode->omega);
  double decay = M_LN10 * self->digits / fmin(kt_orbit_strip(orbit, motion), M_E);
  return size == 0 ? 1 : 2 * ceil(fastest / 2 + decay);
}

static kt_status fit_grid(kt_torus *self, const kt_orbit_harmonic *harmonic, const int *indices) {
  bool stale = harmonic->count > self->rungs;
  self->rungs = stale ? KT_MIN(harmonic->count + GUARDS / 2, KT_MOST_RUNGS - KT_MAX_SPIN_WEIGHT)
                      : self->rungs;
  for (int motion = 0; motion < KT_MOTIONS; motion++) {
    double wanted = nodes_for(self, motion, &harmonic->mode, indices[motion]);
    KT_REQUIRE_OF("orbit", wanted <= MOST_NODES,
                  "a harmonic of this orbit needs %.3g points, and the limit is %d; move it from "
                  "the separatrix, or lower e",
                  wanted, MOST_NODES);
    if (wanted > (double)self->circles[motion].count) {
      self->circles[motion].count = wanted > 1 ? 2 * (size_t)ceil(GROWTH * wanted / 2) : 1;
      stale = true;
    }
  }
  return stale ? fill_grid(self) : KT_OK;
}

static double complex turn_by(double angle) { return cos(angle) + I * sin(angle); }

static double phase_at(const node *at, const kt_radial_mode *mode, int index) {
  return index * at->mean_angle + mode->omega * at->t - mode->m * at->phi;
}

static void fill_angular(kt_torus *self, const kt_orbit_harmonic *harmonic, int k) {
  const circle *polar = &self->circles[KT_POLAR];
  const kt_orbit *orbit = self->orbit;
  for (size_t j = 0; j < polar->count; j++) {
    const node *at = &polar->nodes[j];
    /* b d/dv is real. */
    double Y[KT_RAISED] = {0}, b = -orbit->hole.a * harmonic->mode.omega *
                                   hypot(orbit->x * cos(at->angle), sin(at->angle));
    for (size_t raised = 0; raised < KT_RAISED; raised++)
      for (int i = 0; i < harmonic->count; i++)
        Y[raised] += harmonic->parts[i] *
                     self->spherical[(j * KT_RAISED + raised) * (size_t)self->rungs + (size_t)i];
    double complex front = at->weight * turn_by(phase_at(at, &harmonic->mode, k));
    self->angular[j][0] = front * Y[0];
    self->angular[j][1] = front * (Y[1] - b * Y[0]);
    self->angular[j][2] = front * (Y[2] - b * (2 * Y[1] - b * Y[0]));
  }
}

/* The factors of y, Dy and D^2 y at one radial node. Returns the size of what was summed. */
static double sum_polar(const kt_torus *self, size_t i, double complex sums[3]) {
  size_t count = self->circles[KT_POLAR].count;
  double size = 0;
  for (size_t j = 0; j < count; j++) {
    const kt_coupling *own = &self->couplings[i * count + j];
    const double complex *Z = self->angular[j];
    double complex plain = own->twice * Z[2] + own->once * Z[1];
    sums[0] += plain;
    sums[1] += own->once_D * Z[1] + own->D * Z[0];
    sums[2] += own->DD * Z[0];
    size += fabs(creal(plain)) + fabs(cimag(plain));
  }
  return size;
}

/* The logarithmic derivative of Delta^-s exp(-2 i chi). */
static double complex steepness(const kt_radial_mode *mode, double r) {
  return -2 * (mode->s * (r - 1) + I * kt_radial_K(mode, r)) / kt_delta(mode->hole, r);
}

/* Turns the "in" solution into its y, but for the phase. */
static void weigh_in(const kt_radial_mode *mode, double r, double complex y[3]) {
  double delta = kt_delta(mode->hole, r), power = mode->s == 0 ? 1 : delta * delta;
  double complex g = steepness(mode, r),
                 g_r = -2 * (mode->s + 2 * I * mode->omega * r + g * (r - 1)) / delta;
  y[2] = power * (y[2] + 2 * g * y[1] + (g_r + g * g) * y[0]);
  y[1] = power * (y[1] + g * y[0]);
  y[0] *= power;
}

/* The amplitude of each solution is the mean against the other, over their Wronskian. */
static void find_amplitudes(const kt_torus *self, int n, kt_orbit_harmonic *harmonic) {
  const kt_radial_mode *mode = &harmonic->mode;
  const circle *radial = &self->circles[KT_RADIAL];
  size_t radii = count_radii(self);
  const kt_radial_value *first[] = {self->solutions, self->solutions + radii};
  const double complex *in = first[KT_IN]->of, *up = first[KT_UP]->of;
  double complex means[KT_SOLUTIONS] = {0},
                 wronskian =
                     kt_delta(mode->hole, self->radii[0]) *
                     (in[0] * (up[1] - steepness(mode, self->radii[0]) * up[0]) - up[0] * in[1]);
  double sizes[KT_SOLUTIONS] = {0};
  for (size_t i = 0; i < radial->count; i++) {
    const node *at = &radial->nodes[i];
    size_t place = i < radii ? i : radial->count - 1 - i;
    double complex sums[3] = {0};
    double size = sum_polar(self, i, sums), phase = phase_at(at, mode, n),
           chi = mode->omega * self->tortoise[place] - mode->m * self->twist[place];
    for (int which = 0; which < KT_SOLUTIONS; which++) {
      kt_radial_value y = first[which][place];
      if (which == KT_IN)
        weigh_in(mode, self->radii[place], y.of);
      double weight = ldexp(at->weight, y.exponent - first[which]->exponent);
      double complex term = sums[0] * y.of[0] + sums[1] * y.of[1] + sums[2] * y.of[2];
      means[!which] += weight * turn_by(which == KT_IN ? phase - chi : phase + chi) * term;
      sizes[!which] += weight * (1 + fabs(phase) + fabs(chi)) *
                       (size * (fabs(creal(y.of[0])) + fabs(cimag(y.of[0]))) + fabs(creal(term)) +
                        fabs(cimag(term)));
    }
  }
  for (int which = 0; which < KT_SOLUTIONS; which++) {
    harmonic->amplitude[which] =
        -means[which] / (wronskian * self->orbit->Gamma) * ldexp(1, -first[which]->exponent);
    harmonic->lost[which] = cabs(means[which]) < ROUNDING * sizes[which];
  }
}

kt_status kt_torus_harmonic(kt_torus *torus, int l, int k, int n, kt_orbit_harmonic *harmonic) {
  const kt_orbit *orbit = torus->orbit;
  const kt_ladder *ladder = &torus->harmonics.ladders[0];
  kt_radial_mode *mode = &harmonic->mode;
  double omega =
      torus->m * orbit->Omega_phi + k * orbit->Omega[KT_POLAR] + n * orbit->Omega[KT_RADIAL];
  /* Without spin two frequencies are the same, up to their rounding. */
  omega = fabs(omega) < 8 * ROUNDING * abs(torus->m) * orbit->Omega[KT_POLAR] ? 0 : omega;
  double c = orbit->hole.a * omega;
  harmonic->count = l - ladder->l_min + 1 + (c != 0) * (GUARDS + (int)(GUARDS_PER_UNIT * fabs(c))) +
                    !torus->is_check;
  KT_REQUIRE_OF("orbit", harmonic->count <= KT_MAX_MODES,
                "the field of this orbit has not converged by l = %d, the limit for m = %d", l,
                torus->m);
  *mode = (kt_radial_mode){&orbit->hole,
                           torus->s,
                           l,
                           torus->m,
                           omega,
                           kt_ladder_spheroidal(ladder, l, c, harmonic->count, harmonic->parts),
                           torus->is_check};
  KT_TRY(fit_grid(torus, harmonic, (int[]){n, k}));
  for (size_t which = 0, radii = count_radii(torus); which < KT_SOLUTIONS; which++)
    kt_homogeneous(mode, (kt_solution)which, torus->radii, radii, torus->solutions + which * radii);
  fill_angular(torus, harmonic, k);
  find_amplitudes(torus, n, harmonic);
  return KT_OK;
}

double complex kt_harmonic_at(const kt_orbit_harmonic *harmonic, const kt_orbit *orbit, double r) {
  const kt_radial_mode *mode = &harmonic->mode;
  const kt_hole *hole = mode->hole;
  kt_solution which = kt_solution_at(orbit, r);
  double outside = r - hole->r_plus;
  if (isinf(r))
    return kt_reaches_end(mode, KT_UP) * harmonic->amplitude[KT_UP];
  double complex front =
      r * harmonic->amplitude[which] * turn_by(-mode->omega * (r + kt_height(r)));
  if (outside < KT_NEAREST_OUTSIDE)
    return kt_reaches_end(mode, KT_IN) * front;
  kt_radial_value own;
  kt_homogeneous(mode, which, &r, 1, &own);
  if (which == KT_UP)
    front *= pow(kt_delta(hole, r), mode->s) *
             turn_by(2 * (mode->omega * kt_tortoise(hole->background, outside) -
                          mode->m * kt_varphi_minus_phi(hole->background, outside)));
  return front * own.of[0] * ldexp(1, own.exponent);
}

/* Into the horizon, by the identity of Teukolsky and Starobinsky, as Hughes (2000) writes it. */
double kt_harmonic_power(const kt_orbit_harmonic *harmonic, kt_solution which) {
  const kt_radial_mode *mode = &harmonic->mode;
  double omega = mode->omega, a = mode->hole->a, area = 2 * mode->hole->r_plus,
         k = omega - a * mode->m / area,
         square = pow(cabs(harmonic->amplitude[which]), 2) / (4 * M_PI);
  if (omega == 0)
    return 0;
  if (which == KT_UP)
    return square * (mode->s == 0 ? omega * omega : 1 / (omega * omega));
  if (mode->s == 0)
    return square * area * omega * k;
  double c = a * omega, mixed = c * (mode->m - c), lambda = mode->lambda,
         epsilon = (1 - a) * (1 + a) / (4 * area * area),
         starobinsky = (pow(lambda + 2, 2) + 4 * mixed) * (lambda * lambda + 36 * mixed) +
                       48 * (2 * lambda + 3) * c * (2 * c - mode->m) +
                       144 * (omega * omega - c * c);
  return square * 256 * pow(area, 5) * k * (k * k + 4 * epsilon) * (k * k + 16 * epsilon) * omega /
         starobinsky;
}
