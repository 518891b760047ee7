/* What an observer sees of a mass on a wide circle, against the quadrupole formula. */
#include "run/runs.h"

static const double RADIUS = 1e4;

static kt_result *strain_of(bool all_m) {
  kt_run *run = RUN(.s = -2, .m = 2, .tolerance = 1e-4);
  kt_background *hole;
  kt_worldline *circle;
  OK(kt_run_background(run, &hole));
  OK(kt_worldline_create_circle(hole, RADIUS, 1, &circle));
  OK(kt_run_set_worldline(run, circle));
  OK(kt_run_set_strain(run, 1));
  OK(all_m ? kt_run_set_all_m(run) : KT_OK);
  kt_worldline_free(circle);
  kt_background_free(hole);
  return evolve(run, LIST(0, 4e5, 9e5), 2, LIST(KT_SCRI));
}

TESTS(the_polarizations_have_the_signs_of_the_quadrupole_formula, 3) {
  kt_result *modes = strain_of(true), *waves;
  double theta = 1.1 * _i, phi = 0.4, c = cos(theta);
  OK(kt_result_polarizations(modes, theta, phi, &waves));
  ck_assert_uint_eq(kt_result_rows(waves), 3);
  for (size_t row = 0; row < 3; row++) {
    double phase = 2 * (kt_result_value(waves, row, "T") * pow(RADIUS, -1.5) - phi);
    /* The next order, in m = 1, is down by the speed of the mass, 0.01. */
    CLOSE(RADIUS * kt_result_value(waves, row, "plus"), -2 * (1 + c * c) * cos(phase), 0.02);
    CLOSE(RADIUS * kt_result_value(waves, row, "cross"), -4 * c * sin(phase), 0.02);
  }
  REFUSED(kt_result_polarizations(waves, 1, 0, &(kt_result *){NULL}), "rows of a waveform");
  kt_result_free(waves);
  kt_result_free(modes);
}

TEST(one_sign_of_m_is_refused) {
  kt_result *modes = strain_of(false);
  REFUSED(kt_result_polarizations(modes, 1, 0, &(kt_result *){NULL}), "m = -2 is missing");
  kt_result_free(modes);
}
