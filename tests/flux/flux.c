#include "harness.h"

static const recipe REFERENCE = {.spin = 0.5, .m = 1, .lprime = 4, .type = 2, .l_max = 10};

static double entry(kt_balance *balance, kt_quantity quantity, kt_balance_term term) {
  double value;
  OK(kt_balance_value(balance, quantity, term, &value));
  return value;
}

static kt_balance *open_balance(const setup *it, double R1, double R2) {
  kt_balance *balance;
  OK(kt_balance_create(it->stepper, it->state, R1, R2, &balance));
  return balance;
}

TESTS(the_balances_converge_at_fourth_order, UNLESS_SANITIZED(1, 0)) {
  double worst[3][2] = {{0}};
  for (int i = 0; i < 3; i++) {
    recipe wish = REFERENCE;
    wish.cells = 1024 << i;
    wish.l_max = thorough() ? 16 : 4;
    setup it = make(wish);
    kt_balance *balance = open_balance(&it, it.horizon, KT_SCRI);
    for (int T = 1; T <= (thorough() ? 6 : 2); T++) {
      OK(kt_stepper_advance(it.stepper, T));
      for (int q = 0; q < 2; q++)
        worst[i][q] = fmax(worst[i][q], fabs(entry(balance, (kt_quantity)q, KT_BALANCE_DELTA)));
    }
    kt_balance_free(balance);
    release(&it);
  }
  for (int i = 0; i < 4; i++)
    WITHIN(log2(worst[i / 2][i % 2] / worst[i / 2 + 1][i % 2]), 3.95, 6);
}

TESTS(the_reference_fractions, 2) {
  static const double fractions[][3] = {
      {4, 0.578970, 0.183945}, {8, 0.027848, 0.312138}, {10, 0.011114, 0.166467}};
  recipe wish = REFERENCE;
  wish.cells = _i ? 1024 : 0;
  wish.tolerance = 1e-7;
  wish.precision = _i ? KT_PRECISION_DOUBLE : KT_PRECISION_DD;
  setup it = make(wish);
  kt_balance *balance = open_balance(&it, it.horizon, KT_SCRI);
  double E = entry(balance, KT_ENERGY, KT_BALANCE_INITIAL),
         J = entry(balance, KT_ANGMOM, KT_BALANCE_INITIAL), allowed = _i ? 2e-5 : 2e-6;
  CLOSE(E / 34.92744, 1, allowed);
  CLOSE(J, -0.213563, 1e-6);
  for (int i = 0; i < UNLESS_SANITIZED(LENGTH(fractions), 1); i++) {
    OK(kt_stepper_advance(it.stepper, fractions[i][0]));
    CLOSE(entry(balance, KT_ENERGY, KT_BALANCE_CURRENT) / E, fractions[i][1], allowed);
    CLOSE(entry(balance, KT_ANGMOM, KT_BALANCE_CURRENT) / J, fractions[i][2], allowed);
    for (int q = 0; q < 2; q++)
      CLOSE(entry(balance, (kt_quantity)q, KT_BALANCE_DELTA), 0, _i ? 1e-4 : 1e-12);
  }
  kt_balance_free(balance);
  release(&it);
}

TESTS(any_cylinder_from_any_time, 2) {
  setup it = make((recipe){.mass = 3,
                           .spin = -2.7,
                           .m = 2,
                           .lprime = 2,
                           .type = 5,
                           .l_max = 6,
                           .both_parities = true,
                           .cells = _i ? 512 : 0,
                           .tolerance = 1e-6,
                           .precision = _i ? KT_PRECISION_DOUBLE : KT_PRECISION_DD});
  double R1 = 0.7123, R2 = 0.9317, values[4];
  OK(kt_stepper_advance(it.stepper, 1.234));
  kt_balance *balance = open_balance(&it, R1, R2);
  kt_flux *flux;
  kt_slice *thin;
  OK(kt_flux_create(it.stepper, it.state, R2, &flux));
  OK(kt_slice_create(it.op, it.state, R2 - 1e-5, R2 + 1e-5, &thin));
  OK(kt_flux_integral(flux, KT_ENERGY, &values[0]));
  ck_assert(values[0] == 0);
  for (int q = 0; q < 2; q++) {
    kt_quantity quantity = (kt_quantity)q;
    for (int i = 0; i < 3; i++) {
      OK(kt_stepper_advance(it.stepper, 5.67 + q + 1e-3 * i));
      OK(i == 1 ? kt_flux_rate(flux, quantity, &values[i])
                : kt_flux_integral(flux, quantity, &values[i]));
    }
    CLOSE((values[2] - values[0]) / 2e-3 / values[1], 1, 1e-4);
    CLOSE(entry(balance, quantity, KT_BALANCE_OUTER), values[2], 0);
    CLOSE(entry(balance, quantity, KT_BALANCE_DELTA), 0, _i ? 1e-5 : 1e-9);
    OK(kt_slice_integral(thin, quantity, &values[0]));
    OK(kt_operator_density(it.op, it.state, quantity, R2, &values[1]));
    CLOSE(values[0] / 2e-5 / values[1], 1, 1e-5);
    OK(kt_operator_density(it.op, it.state, quantity, KT_SCRI, &values[1]));
    ck_assert(isfinite(values[1]));
  }
  release(&it);
  kt_slice_free(thin);
  kt_flux_free(flux);
  kt_balance_free(balance);
}

TEST(nothing_to_start_with_gives_no_nan) {
  for (int m = 0; m <= 2; m++) {
    setup it =
        make((recipe){.spin = 0.5, .m = m, .lprime = 2, .type = 1, .l_max = 4, .cells = 256});
    OK(kt_data_set_amplitude(it.data, m == 2 ? 0 : 1, 0));
    OK(kt_state_set_data(it.state, it.data));
    kt_balance *balance = open_balance(&it, it.horizon, KT_SCRI);
    OK(kt_stepper_advance(it.stepper, 2));
    ck_assert(entry(balance, KT_ANGMOM, KT_BALANCE_INITIAL) == 0);
    for (int q = 0; q < 2; q++)
      CLOSE(entry(balance, (kt_quantity)q, KT_BALANCE_DELTA), 0, 1e-2);
    kt_balance_free(balance);
    release(&it);
  }
}

/* An ingoing packet of frequency *user, whose middle reaches the hole at about T = 220. */
static int packet(double R, double psi[2], double psi_T[2], void *user) {
  double omega = *(double *)user, r = 2 * R / (1 - R * R), width = 25;
  double v = r + (1 + R * R) / (1 - R * R) - 4 * log(1 - R * R) - 220;
  double complex value = cexp(-v * v / (2 * width * width) - I * omega * v),
                 rate = (-v / (width * width) - I * omega) * value;
  memcpy(psi, &value, sizeof value);
  memcpy(psi_T, &rate, sizeof rate);
  return 0;
}

TESTS(superradiance, 2) {
  double spin = 0.99, threshold = spin / (2 * (1 + sqrt(1 - spin * spin))),
         omega = threshold * (_i ? 1.3 : 0.7), outward;
  kt_data *data;
  OK(kt_data_create_from_callback(1, 0.92, 0.995, packet, &omega, &data));
  setup it =
      make((recipe){.spin = spin, .m = 1, .lprime = 1, .l_max = 3, .until = 400, .data = data});
  CLOSE(kt_background_angular_velocity(it.background), threshold, 1e-15);
  kt_flux *flux;
  OK(kt_flux_create(it.stepper, it.state, it.horizon, &flux));
  OK(kt_stepper_set_steps_per_octave(it.stepper, 0));
  OK(kt_stepper_set_step(it.stepper, 2));
  OK(kt_stepper_advance(it.stepper, 400));
  OK(kt_flux_integral(flux, KT_ENERGY, &outward));
  WITHIN(_i ? -outward : outward, 1e-3, INFINITY);
  kt_flux_free(flux);
  kt_data_free(data);
  release(&it);
}
