/* Derivatives along ingoing rays, and the constants of Aretakis and of Newman and Penrose. */
#include "runs.h"

#include "number/polynomial.h"

TESTS(a_derivative_is_that_of_the_field_along_the_ray, UNLESS_SANITIZED(1, 0)) {
  enum { POINTS = 11 };
  kt_background *hole;
  kt_lagrange along = {.count = POINTS};
  double tau, r, T[POINTS], R[POINTS], here = compactified(4.5);
  OK(kt_background_create(2, 1.2, &hole));
  OK(kt_background_to_ingoing(hole, 12, here, &tau, &r));
  for (int i = 0; i < POINTS; i++) {
    double step = 0.8 - 0.16 * i;
    along.nodes[i] = kt_big(step);
    OK(kt_background_from_ingoing(hole, tau - step, r + step, &T[i], &R[i]));
  }
  kt_lagrange_prepare(&along);
  kt_result *field = evolve(
      RUN(2, 1.2, .m = 1, .data = gaussian(1, 14, 4, KT_DIRECTION_STATIC, 0), .tolerance = 1e-11),
      T, POINTS, 1, R, POINTS);
  for (int order = 1; order <= 4; order++) {
    double complex expected = 0;
    for (int i = 0; i < POINTS; i++) {
      kt_taylor_series weights;
      kt_lagrange_taylor(&along, i, BIG_ZERO, order, weights);
      expected += tgamma(order + 1) * kt_big_double(weights[order]) *
                  psi_in(field, (size_t)i * (POINTS + 1));
    }
    kt_result *found =
        evolve(RUN(2, 1.2, .m = 1, .data = gaussian(1, 14, 4, KT_DIRECTION_STATIC, 0),
                   .derivative = order, .tolerance = 1e-5),
               LIST(0, 12), 1, LIST(here));
    CLOSE(psi_in(found, 1) / expected, 1, 1e-4);
    kt_result_free(found);
  }
  kt_result_free(field);
  kt_background_free(hole);
}

TEST(at_the_start_and_at_many_radii_an_ingoing_gaussian_has_no_derivative) {
  double radii[20];
  for (int i = 0; i < LENGTH(radii); i++)
    radii[i] = 1 - 0.021 * i;
  kt_result *rows =
      evolve(RUN(.spin = 0.5, .data = gaussian(0, 9, 2, KT_DIRECTION_INGOING, 0), .derivative = 1),
             LIST(0), 0, radii, LENGTH(radii));
  for (size_t row = 0; row < LENGTH(radii); row++)
    CLOSE(psi_in(rows, row), 0, 1e-8);
  kt_result_free(rows);
}

static kt_result *constants(kt_run *run, const double *times, size_t count) {
  kt_result *rows;
  OK(kt_run_constants(run, times, count, NULL, 0, &rows));
  kt_run_free(run);
  return rows;
}

static kt_data *mixture(void) {
  kt_data *sum, *terms[2];
  OK(kt_data_create(4, 0, &sum));
  OK(kt_data_create(6, 0, &terms[0]));
  OK(kt_data_set_amplitude(terms[0], 20, 0));
  OK(kt_data_create(3, 2, &terms[1]));
  for (int i = 0; i < 2; i++) {
    OK(kt_data_add(sum, terms[i]));
    kt_data_free(terms[i]);
  }
  return sum;
}

TEST(both_constants_are_conserved_and_the_second_derivative_grows_as_T) {
  const double tolerance = thorough() ? 1e-12 : UNLESS_SANITIZED(1e-7, 1e-4);
  kt_result *rows = constants(RUN(.spin = 1, .data = mixture(), .tolerance = tolerance),
                              LIST(0, 3, UNLESS_SANITIZED(1e4, 5)));
  for (size_t row = 0; row < 6; row++) {
    ck_assert_str_eq(kt_result_text(rows, row, "constant"),
                     row % 2 ? "aretakis" : "newman-penrose");
    WITHIN(cabs(psi_in(rows, row)), 0.1, INFINITY);
    CLOSE(psi_in(rows, row), psi_in(rows, row % 2), tolerance);
  }
  for (int order = 1; order <= CASES(2, 1, 0); order++) {
    kt_result *found =
        tail(RUN(2, -2, .data = mixture(), .derivative = order), KT_AUTO, -1, LIST(HORIZON));
    CLOSE(kt_result_value(found, 0, "amplitude") / cabs(psi_in(rows, 1)) * 2 * pow(8, order - 1), 1,
          1e-3);
    expect_exponents(found, LIST(1 - order), 1e-4);
  }
  kt_result_free(rows);
}

static int multipole(double R, double psi[2], double psi_T[2], void *l) {
  psi[0] = pow((1 - R * R) / 2 / R, *(int *)l + 1);
  psi_T[0] = 0;
  return 0;
}

TESTS(a_field_that_falls_as_r_to_the_minus_l_minus_1_has_that_factor, UNLESS_SANITIZED(3, 1)) {
  double mass = (double[]){1, 2, 0.5}[_i];
  kt_data *data;
  OK(kt_data_create_from_callback(_i, 0.5, KT_SCRI, multipole, &_i, &data));
  kt_result *rows =
      constants(RUN(mass, 0.8 * mass, .m = _i, .data = data, .tolerance = 1e-5), LIST(0, 9 * mass));
  for (size_t row = 0; row < 2; row++) {
    CLOSE(kt_result_value(rows, row, "l"), _i, 0);
    CLOSE(psi_in(rows, row) / pow(mass, _i + 1), 1, 1e-5);
  }
  kt_result_free(rows);
}

TESTS(rounding_beside_an_extremal_horizon_is_planned_for, CASES(3, 1, 0)) {
  run_recipe wish = {
      .spin = 1, .s = (int[]){0, -1, 2}[_i], .m = -2, .type = 4, .lprime = 2, .tolerance = 1e-4};
  kt_result *planned = evolve(make_run(wish), LIST(120, 200), 2, LIST(KT_SCRI));
  wish.tolerance = 1e-5;
  wish.precision = KT_PRECISION_TD;
  expect_same_modes(planned, evolve(make_run(wish), LIST(120, 200), 2, LIST(KT_SCRI)), 1e-4);
}
