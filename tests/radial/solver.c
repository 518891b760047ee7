/* The Green function at real and complex frequencies. */
#include "harness.h"

#include "radial/solver.h"

static double complex rough(cbig z) { return kt_big_double(z.re) + I * kt_big_double(z.im); }

static cbig exact(double complex z) { return (cbig){kt_big(creal(z)), kt_big(cimag(z))}; }

/* At scri, at two frequencies of one band. */
static void solve(const kt_equation *equation, int l, const double complex omega[2], bool is_check,
                  double complex at_scri[2]) {
  const kt_choices none = {0};
  kt_band band = {equation, l,
                  2,        (cbig[]){exact(omega[0]), exact(omega[1])},
                  &none,    kt_first_radial_attempt(&none, 1e-11),
                  NULL};
  kt_green_values values[2];
  OK(kt_radial_solve(&band, is_check, KT_ISA_AUTO, values));
  for (int i = 0; i < 2; i++)
    at_scri[i] = rough(values[i].at_scri);
}

TESTS(two_resolutions_agree_for_every_spin_weight_on_and_off_the_real_axis, 15) {
  kt_background *background;
  seed(_i);
  OK(kt_background_create(1, uniform(-0.95, 0.95), &background));
  const kt_equation equation = {background, _i % 5 - 2, .m = _i % 3};
  int side = _i / 5 - 1;
  double complex omega = uniform(0.3, 1) + I * side * uniform(0, 0.15), result[2], check[2];
  solve(&equation, 2 + _i % 2, (double complex[]){omega, 1.1 * omega}, false, result);
  solve(&equation, 2 + _i % 2, (double complex[]){omega, 1.1 * omega}, true, check);
  for (int i = 0; i < 2; i++)
    CLOSE(check[i] / result[i], 1, 1e-10);
  kt_background_free(background);
}

/* By Leaver's method. They are the same for s and -s. */
static const struct {
  double spin;
  int s, l, m;
  double re, im;
} modes[] = {
    {0, -2, 2, 0, 0.3736716844, -0.0889623157},  {0, 2, 2, 2, 0.3736716844, -0.0889623157},
    {0, -2, 2, 2, 0.3467109969, -0.2739148753},  {0, -1, 1, 0, 0.2482632642, -0.0924877180},
    {0, 1, 1, 1, 0.2482632642, -0.0924877180},   {0.5, 0, 1, -1, 0.2615722128, -0.0965054592},
    {0.5, 0, 4, 0, 0.8823367187, -0.0943192851}, {0.7, -2, 2, 2, 0.5326002436, -0.0807928732},
    {0.7, 2, 2, 2, 0.5326002436, -0.0807928732}, {0.999, 0, 2, 2, 0.9780233391, -0.0109796451}};

TESTS(its_poles_are_the_quasinormal_frequencies, LENGTH(modes)) {
  kt_background *background;
  OK(kt_background_create(1, modes[_i].spin, &background));
  const kt_equation equation = {background, modes[_i].s, .m = modes[_i].m};
  double complex pole = modes[_i].re + I * modes[_i].im, omega[] = {pole - 1e-7, pole + 1e-7}, G[2];
  solve(&equation, modes[_i].l, omega, false, G);
  CLOSE((omega[0] * G[0] - omega[1] * G[1]) / (G[0] - G[1]), pole, 2e-10);
  kt_background_free(background);
}

/* On the way the real part of this eigenvalue passes that of another. */
TEST(a_harmonic_keeps_its_label_off_the_real_axis) {
  kt_background *background;
  kt_operator *op;
  OK(kt_background_create(1, 1, &background));
  OK(kt_operator_make(&(kt_equation){background, -2, .m = 0}, KT_PARITY_BOTH, thorough() ? 14 : 9,
                      &op));
  double complex last = NAN;
  for (int i = 0; i <= 12; i++) {
    cbig value;
    OK(kt_operator_eigenvalue(op, 10, exact(3 - 0.25 * I * i), 3, NULL, &value, NULL));
    if (i > 0)
      CLOSE(rough(value), last, 2);
    last = rough(value);
  }
  kt_operator_free(op);
  kt_background_free(background);
}
