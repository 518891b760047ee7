/* The coefficients against the wave operator of the Boyer-Lindquist metric, by differences. */
#include "harness.h"

enum { TIME, RADIUS, THETA, PHI };

typedef struct {
  kt_background *background;
  double rates[3], origin[3]; /* Psi is exp(rates . ((T, R, varphi) - origin)) P_2(cos theta). */
} probe;

typedef double (*function)(const probe *self, const double x[4], int index);

static double derivative(function f, const probe *self, const double x[4], int index, int along) {
  static const double weights[] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
  double h = along <= RADIUS ? 0.01 * kt_background_mass(self->background) : 0.02, sum = 0;
  for (int i = 1; i <= 4; i++)
    for (int side = -1; side <= 1; side += 2) {
      double y[4] = {x[0], x[1], x[2], x[3]};
      y[along] += side * i * h;
      sum += side * weights[i - 1] * f(self, y, index);
    }
  return sum / h;
}

static double legendre(double theta) { return 1.5 * cos(theta) * cos(theta) - 0.5; }

static double field(const probe *self, const double x[4], int unused) {
  (void)unused;
  double y[3], exponent = 0;
  OK(kt_background_from_boyer_lindquist(self->background, x[TIME], x[RADIUS], x[PHI], &y[0], &y[1],
                                        &y[2]));
  for (int i = 0; i < 3; i++)
    exponent += self->rates[i] * (y[i] - self->origin[i]);
  return exp(exponent) * legendre(x[THETA]) / x[RADIUS];
}

/* sqrt(-g) g^{mu nu} d_nu Phi, from the paper's equation (2). */
static double current(const probe *self, const double x[4], int mu) {
  double M = kt_background_mass(self->background), a = kt_background_spin(self->background),
         r = x[RADIUS], s2 = pow(sin(x[THETA]), 2);
  double Sigma = r * r + a * a * (1 - s2), Delta = r * r - 2 * M * r + a * a;
  double tt = 2 * M * r / Sigma - 1, tphi = -2 * a * r * M * s2 / Sigma,
         phiphi = (pow(r * r + a * a, 2) - a * a * Delta * s2) * s2 / Sigma;
  double block = tt * phiphi - tphi * tphi, volume = sqrt(-block * Sigma / Delta * Sigma);
  if (mu == RADIUS || mu == THETA)
    return volume * (mu == RADIUS ? Delta : 1) / Sigma * derivative(field, self, x, 0, mu);
  return volume / block *
         ((mu == TIME ? phiphi : tt) * derivative(field, self, x, 0, mu) -
          tphi * derivative(field, self, x, 0, PHI - mu));
}

TESTS(coefficients_follow_from_the_metric, 12) {
  static const double spins[] = {0, 0.5, -0.9, 1};
  seed(_i);
  double M = _i < 8 ? 1 : 100, R = uniform(0.7, 0.9), theta = uniform(0.4, 0.8),
         x[4] = {0, 0, theta, 0}, a[KT_A_TT2 + 1];
  probe self = {NULL, {uniform(0.3, 1) / M, uniform(1, 4), uniform(0.5, 1)}, {3, R, 1}};
  OK(kt_background_create(M, M * spins[_i % 4], &self.background));
  OK(kt_background_to_boyer_lindquist(self.background, 3, R, 1, &x[TIME], &x[RADIUS], &x[PHI]));
  double divergence = 0;
  for (int mu = TIME; mu <= PHI; mu++)
    divergence += derivative(current, &self, x, mu, mu);
  for (int i = 0; i <= KT_A_TT2; i++)
    OK(kt_background_coefficient(self.background, (kt_coefficient)i, R, &a[i]));
  double T = self.rates[0] * M, r = self.rates[1], p = self.rates[2];
  double equation = a[KT_A_RR] * r * r + a[KT_A_TR] * T * r + a[KT_A_TPHI] * T * p +
                    a[KT_A_RPHI] * r * p + a[KT_A_T] * T + a[KT_A_R] * r + a[KT_A_PHI] * p +
                    a[KT_A_0] + a[KT_A_DELTA] * (pow(p / sin(theta), 2) - 6) -
                    (a[KT_A_TT0] + a[KT_A_TT2] * sqrt(5 / (4 * M_PI)) * legendre(theta)) * T * T;
  CLOSE(a[KT_A_DELTA] * x[RADIUS] * divergence / sin(theta) / legendre(theta), equation, 1e-7);
  kt_background_free(self.background);
}

TEST(horizons_speeds_and_series_bounds) {
  const double cases[][4] = {{0.5, 0.59864, 0.081, 0.00773}, {1, M_SQRT2 - 1, 0.1114, 0.06145}};
  for (int i = 0; i < LENGTH(cases); i++) {
    kt_background *background;
    double ingoing, outgoing, bound, fastest = 0, RR;
    OK(kt_background_create(2, 2 * cases[i][0], &background));
    double horizon = kt_background_horizon(background);
    CLOSE(horizon, cases[i][1], 1e-5);
    for (int j = 0; j <= 20; j++) {
      double edge = i == 0 ? 0.58 : horizon;
      OK(kt_background_speeds(background, edge + (1 - edge) * j / 20, &ingoing, &outgoing));
      fastest = fmax(fastest, fmax(outgoing, -ingoing));
    }
    OK(kt_background_speeds(background, horizon, &ingoing, &outgoing));
    CLOSE(outgoing, 0, 1e-15);
    CLOSE(fastest, cases[i][2], 1e-3);
    OK(kt_background_series_bound(background, KT_AUTO, &bound));
    CLOSE(bound / cases[i][3], 1, 0.01);
    OK(kt_background_coefficient(background, KT_A_RR, horizon, &RR));
    CLOSE(RR, 0, 1e-90);
    kt_background_free(background);
  }
}

TESTS(maps_invert_each_other, 12) {
  seed(_i);
  kt_background *background;
  double M = uniform(0.1, 50), T = uniform(0, 50), R = uniform(0.05, 0.99), tau, r, t, phi, back[3];
  OK(kt_background_create(M, _i % 3 ? M * uniform(-1, 1) : M, &background));
  OK(kt_background_to_ingoing(background, T, R, &tau, &r));
  CLOSE(tau / M, T / M + (1 + R * R) / (1 - R * R) - 4 * log(1 - R * R), 1e-11);
  OK(kt_background_to_boyer_lindquist(background, T, R, 0.3, &t, &r, &phi));
  OK(kt_background_from_boyer_lindquist(background, t, r, phi, &back[0], &back[1], &back[2]));
  CLOSE(back[0], T, 1e-9);
  CLOSE(back[1], R, 1e-14);
  CLOSE(back[2], 0.3, 1e-11);
  REFUSED(kt_background_to_boyer_lindquist(background, T, kt_background_horizon(background), 0, &t,
                                           &r, &phi),
          "horizon");
  kt_background_free(background);
}
