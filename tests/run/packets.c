/* Gaussians in r, and packets. */
#include "runs.h"

TEST(lengths_and_frequency_scale_with_the_mass) {
  kt_result *waves[2];
  for (int i = 0; i < 2; i++) {
    double M = 1 + 3 * i;
    waves[i] = evolve(RUN(M, UNLESS_SANITIZED(M / 2, 0), .m = 1,
                          .data = gaussian(1, 8 * M, 1.5 * M, KT_DIRECTION_INGOING, 0.5 / M),
                          .tolerance = 1e-4),
                      LIST(20 * M), 1, LIST(KT_SCRI));
  }
  expect_same_modes(waves[0], waves[1], 0);
}

TESTS(an_ingoing_packet_has_its_frequency_and_sends_nothing_out, UNLESS_SANITIZED(2, 1)) {
  double omega = _i ? -0.6 : 0.6;
  kt_result *rows =
      balance(RUN(.spin = 0.5, .m = 1, .data = gaussian(1, 150, 20, KT_DIRECTION_INGOING, omega),
                  .tolerance = 1e-5),
              LIST(0, 30));
  double energy = kt_result_value(rows, 0, "energy");
  CLOSE(energy / kt_result_value(rows, 0, "angmom") / omega, 1, 2e-3);
  AT_MOST(kt_result_value(rows, 1, "energy_scri"), 1e-7 * energy);
  kt_result_free(rows);
}

TESTS(what_the_potential_scatters_at_once_is_resolved, UNLESS_SANITIZED(1, 0)) {
  kt_result *waves[2];
  for (int i = 0; i < 2; i++)
    waves[i] = evolve(RUN(.s = 1, .m = 4, .data = gaussian(4, 100, 2, KT_DIRECTION_INGOING, 0),
                          .tolerance = i ? 1e-8 : 1e-4),
                      LIST(1, 3), 4, LIST(KT_SCRI));
  expect_same_modes(waves[0], waves[1], 1e-4);
}

TEST(an_outgoing_gaussian_leaves_at_once) {
  kt_result *rows = balance(
      RUN(.spin = 0.5, .data = gaussian(0, 30, 2, KT_DIRECTION_OUTGOING, 0), .tolerance = 1e-5),
      LIST(3));
  AT_MOST(kt_result_value(rows, 0, "energy"), 1e-5 * kt_result_value(rows, 0, "energy_scri"));
  kt_result_free(rows);
}

TEST(a_real_field_takes_the_real_part_of_a_packet) {
  kt_result *rows[2];
  for (int m = 0; m < 2; m++)
    rows[m] = evolve(
        RUN(.spin = 0.5, .m = m, .data = gaussian(1, 9, 2, KT_DIRECTION_INGOING, 1), .cells = 512),
        LIST(0), 1, LIST(compactified(8)));
  CLOSE(psi_in(rows[0], 0), creal(psi_in(rows[1], 0)), 0);
  WITHIN(fabs(cimag(psi_in(rows[1], 0))), 0.1, 1);
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}

TEST(a_fast_packet_settles_to_its_faint_tail) {
  expect_exponents(tail(RUN(.data = gaussian(0, 12, 2, KT_DIRECTION_INGOING, 1.3)), KT_AUTO, -1,
                        LIST(compactified(20), KT_SCRI)),
                   LIST(3, 2), 1e-3);
}
