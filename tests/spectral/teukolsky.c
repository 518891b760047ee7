/* The operator and the harmonics of a spin weight, against Teukolsky's master equation in
 * Boyer-Lindquist coordinates, by differences. */
#include "harness.h"

enum { TIME, RADIUS, THETA, PHI, NOWHERE };
enum { L_MAX = 12, CELLS = 512 };

static const int WEIGHTS[] = {-2, -1, 1, 2};
static const double SLOPE = 2.5;
static const double complex RATE = 0.4 - 0.7 * I;

/* Psi starts as exp(SLOPE R) in one mode, with RATE times that, and accelerates as the library
 * says. */
typedef struct {
  kt_background *background;
  int s, m, l;
  double complex accelerations[L_MAX + 1];
} probe;

static double complex field(const probe *self, const double x[4]) {
  double T, R, varphi, r = x[RADIUS], a = kt_background_spin(self->background);
  OK(kt_background_from_boyer_lindquist(self->background, x[TIME], r, x[PHI], &T, &R, &varphi));
  double complex sum =
      (1 + RATE * (T - 3)) * exp(SLOPE * R) * spin_harmonic(self->s, self->l, self->m, x[THETA]);
  for (int l = 0; l <= L_MAX; l++)
    sum += (T - 3) * (T - 3) / 2 * self->accelerations[l] *
           spin_harmonic(self->s, l, self->m, x[THETA]);
  return sum * cexp(I * self->m * varphi) / (r * pow(r * r - 2 * r + a * a, self->s));
}

static double complex derivative(const probe *self, const double x[4], int along, int then) {
  static const double weights[] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}, h = 0.01;
  if (along == NOWHERE)
    return field(self, x);
  double complex sum = 0;
  for (int i = 1; i <= 4; i++)
    for (int side = -1; side <= 1; side += 2) {
      double y[4] = {x[0], x[1], x[2], x[3]};
      y[along] += side * i * h;
      sum += side * weights[i - 1] * derivative(self, y, then, NOWHERE);
    }
  return sum / h;
}

/* Equation (4.7) of Teukolsky, ApJ 185, 635 (1973), relative to its largest term. */
static double master_residual(const probe *self, const double x[4]) {
  double a = kt_background_spin(self->background), r = x[RADIUS], s = self->s,
         Delta = r * r - 2 * r + a * a, sine = sin(x[THETA]), cosine = cos(x[THETA]), largest = 0;
  const struct {
    double complex factor;
    int along, then;
  } terms[] = {{pow(r * r + a * a, 2) / Delta - a * a * sine * sine, TIME, TIME},
               {4 * a * r / Delta, TIME, PHI},
               {a * a / Delta - 1 / (sine * sine), PHI, PHI},
               {-Delta, RADIUS, RADIUS},
               {-2 * (s + 1) * (r - 1), RADIUS, NOWHERE},
               {-1, THETA, THETA},
               {-cosine / sine, THETA, NOWHERE},
               {-2 * s * (a * (r - 1) / Delta + I * cosine / (sine * sine)), PHI, NOWHERE},
               {-2 * s * ((r * r - a * a) / Delta - r - I * a * cosine), TIME, NOWHERE},
               {pow(s * cosine / sine, 2) - s, NOWHERE, NOWHERE}};
  double complex sum = 0;
  for (int i = 0; i < LENGTH(terms); i++) {
    double complex term = terms[i].factor * derivative(self, x, terms[i].along, terms[i].then);
    sum += term;
    largest = fmax(largest, cabs(term));
  }
  return cabs(sum) / largest;
}

TESTS(the_right_hand_side_solves_the_master_equation, 16) {
  static const double spins[] = {0, 0.5, -0.9, 1};
  seed(_i);
  probe self = {.s = WEIGHTS[_i % 4], .m = (int)uniform(-2.9, 2.9), .l = (int)uniform(2, 4)};
  setup it = make((recipe){.spin = spins[_i / 4],
                           .s = self.s,
                           .m = self.m,
                           .lprime = self.l,
                           .l_max = L_MAX,
                           .cells = CELLS});
  self.background = it.background;
  double radii[CELLS + 1], re[CELLS + 1], im[CELLS + 1];
  OK(kt_grid_radii(it.grid, radii, CELLS + 1));
  const double complex factors[] = {1, RATE, SLOPE};
  for (kt_field which = KT_FIELD_PSI; which <= KT_FIELD_PSI_R; which++) {
    for (int i = 0; i <= CELLS; i++) {
      re[i] = creal(factors[which]) * exp(SLOPE * radii[i]);
      im[i] = cimag(factors[which]) * exp(SLOPE * radii[i]);
    }
    OK(kt_state_write(it.state, which, self.l, re, im, CELLS + 1));
  }
  kt_state *rate;
  OK(kt_state_create_copy(it.state, &rate));
  OK(kt_stepper_rhs(it.stepper, it.state, rate));
  double R = uniform(0.7, 0.9), x[4] = {0, 0, uniform(0.5, 2.6), 0};
  for (int k = 0; k < kt_modes_count(it.modes); k++) {
    OK(kt_state_value(rate, KT_FIELD_PSI_T, kt_modes_l(it.modes, k), R, re, im));
    self.accelerations[kt_modes_l(it.modes, k)] = re[0] + I * im[0];
  }
  OK(kt_background_to_boyer_lindquist(it.background, 3, R, 1, &x[TIME], &x[RADIUS], &x[PHI]));
  AT_MOST(master_residual(&self, x), 1e-8);
  kt_state_free(rate);
  release(&it);
}

TESTS(harmonics_keep_their_digits_at_the_poles, 28) {
  static const double thetas[] = {0, 1e-40, 1e-8, 0.3, 1.2, 2.9, M_PI - 1e-9, M_PI};
  int s = WEIGHTS[_i % 4], m = _i / 4 - 3, l = 3 + _i % 3;
  setup it = make((recipe){.s = s, .m = m, .lprime = l, .type = 4, .cells = 16});
  for (int i = 0; i < LENGTH(thetas); i++) {
    double re, im, expected = spin_harmonic(s, l, m, thetas[i]);
    OK(kt_state_psi(it.state, KT_SCRI, thetas[i], 2, &re, &im));
    CLOSE(re + I * im, expected * cexp(2 * I * m), 1e-12 * fabs(expected));
  }
  release(&it);
}

TESTS(teukolskys_field_is_rebuilt_where_it_is_finite, 4) {
  int s = WEIGHTS[_i];
  setup it =
      make((recipe){.mass = 2, .spin = 1.2, .s = s, .m = 1, .lprime = 2, .type = 4, .cells = 16});
  double R, re, im, r = 7;
  OK(kt_background_compactify(it.background, r, &R));
  OK(kt_state_teukolsky(it.state, R, 1, 0, &re, &im));
  CLOSE(re * r * pow(r * r - 4 * r + 1.44, s), spin_harmonic(s, 2, 1, 1), 1e-14);
  OK(kt_state_teukolsky(it.state, s > 0 ? KT_SCRI : it.horizon, 1, 0, &re, &im));
  ck_assert(re == 0 && im == 0);
  REFUSED(kt_state_teukolsky(it.state, s < 0 ? KT_SCRI : it.horizon, 1, 0, &re, &im), "infinite");
  release(&it);
}

TEST(what_only_the_scalar_field_has_is_refused_by_name) {
  setup it = make((recipe){.spin = 1, .s = 1, .lprime = 1, .cells = 128}),
        scalar = make((recipe){.spin = 1, .lprime = 1, .both_parities = true, .cells = 128});
  double value;
  REFUSED(kt_state_phi(it.state, 0.8, 1, 0, &value, NULL), "spin weight = 1");
  REFUSED(kt_operator_density(it.op, it.state, KT_ENERGY, 0.8, &value), "spin weight = 1");
  REFUSED(kt_operator_flux(it.op, it.state, KT_ENERGY, 1, &value), "spin weight = 1");
  REFUSED(kt_operator_newman_penrose(it.op, it.state, 1, &value, NULL), "spin weight = 1");
  REFUSED(kt_operator_aretakis(it.op, it.state, 1, &value), "spin weight = 1");
  REFUSED(kt_slice_create(it.op, it.state, 0.7, 1, &(kt_slice *){NULL}), "spin weight = 1");
  REFUSED(kt_flux_create(it.stepper, it.state, 1, &(kt_flux *){NULL}), "spin weight = 1");
  REFUSED(kt_balance_create(it.stepper, it.state, 0.7, 1, &(kt_balance *){NULL}),
          "spin weight = 1");
  REFUSED(kt_state_value(it.state, KT_FIELD_PSI, 0, 1, &value, NULL), "|spin weight| = 1");
  REFUSED(kt_modes_create_spin_weighted(3, 0, 5, &(kt_modes *){NULL}), "-2 to 2");
  FAILS(kt_stepper_create(scalar.op, it.state, &(kt_stepper *){NULL}), KT_ERROR_MISMATCH,
        "spin weights");
  release(&it);
  release(&scalar);
}
