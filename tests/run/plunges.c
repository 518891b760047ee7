/* Evolutions of a point on a worldline. */
#include "runs.h"

static kt_worldline *fall(double mass, double spin, double L, double theta) {
  kt_background *hole;
  kt_worldline *line;
  OK(kt_background_create(mass, mass * spin, &hole));
  OK(kt_worldline_create_tilted_geodesic(hole, 10 * mass, 1, mass * L, theta, &line));
  kt_background_free(hole);
  return line;
}

/* A short one, on a hole without spin, where a single mode is evolved. */
static kt_run *quick_plunge(kt_worldline *line, double tolerance) {
  return RUN(.s = -2, .m = 2, .source = particle(line, -30, 8), .tolerance = tolerance);
}

/* The quick cases are the radial fall, and then l = 2 with spin. */
TESTS(a_plunge_is_the_reference, CASES(12, 2, 1)) {
  enum { A, L, M, MODE, U, RE, IM, TIMES = 19 };
  const int block = (const int[]){2, 0, 1, 4, 5, 3}[_i % 6];
  const double tolerance = !thorough() ? (_i ? 1e-3 : UNLESS_SANITIZED(1e-8, 1e-4))
                           : _i < 6    ? 1e-6
                                       : 1e-8;
  double known[TIMES][IM + 1], times[TIMES], peak = 0, *own = known[0];
  for (int i = 0; i < TIMES; i++) {
    ck_assert(read_numbers(TEST_DATA "/plunge.csv", TIMES * block + i, known[i], IM + 1));
    times[i] = known[i][U];
    peak = fmax(peak, hypot(known[i][RE], known[i][IM]));
  }
  kt_result *rows = evolve(RUN(.spin = own[A], .s = -2, .m = (int)own[M], .tolerance = tolerance,
                               .source = particle(fall(1, own[A], own[L], M_PI / 2), -200, 15)),
                           times, TIMES, (int)own[MODE], LIST(KT_SCRI));
  for (size_t i = 0; i < TIMES; i++)
    CLOSE(psi_in(rows, i), known[i][RE] + I * known[i][IM], tolerance * peak);
  kt_result_free(rows);
}

/* Davis, Ruffini, Press and Price (1971). */
TESTS(the_radial_fall_radiates_the_classic_energy, UNLESS_SANITIZED(1, 0)) {
  kt_result *rows = balance(RUN(.s = -2, .source = particle(fall(1, 0, 0, 0), 0, 0),
                                .tolerance = thorough() ? 1e-3 : 1e-2),
                            LIST(-40, 70));
  CLOSE(kt_result_value(rows, 1, "energy_scri"), 0.0104, 5e-5);
  AT_MOST(kt_result_value(rows, 0, "energy_scri"), 1e-5);
  AT_MOST(strtod(kt_result_setting(rows, "counted_from"), NULL), -40);
  kt_result_free(rows);
}

/* Without spin a fall along the axis has only m = 0, and one in the equator is that, turned. */
TEST(a_fall_from_any_direction_and_onto_any_mass_is_the_same) {
  kt_result *equator = evolve(quick_plunge(fall(1, 0, 0, M_PI / 2), 1e-4), LIST(-10, 20), 2,
                              LIST(KT_SCRI)),
            *axis = evolve(
                RUN(2, .s = -2, .source = particle(fall(2, 0, 0, 0), -60, 16), .tolerance = 1e-4),
                LIST(-20, 40), 2, LIST(KT_SCRI));
  for (size_t row = 0; row < 2; row++)
    CLOSE(psi_in(equator, row) / psi_in(axis, row), 4 * sqrt(3.0 / 8), 1e-3);
  kt_result_free(equator);
  kt_result_free(axis);
}

static kt_worldline *sampled(kt_worldline *geodesic, double spacing, double until, double grain) {
  enum { MOST = 1000 };
  double t[MOST] = {0}, r[MOST], phi[MOST];
  size_t count = (size_t)((until + 90) / spacing);
  kt_background *hole;
  kt_worldline *line;
  for (size_t i = 0; i < count; i++)
    t[i] = -90 + spacing * (double)i;
  OK(kt_worldline_position(geodesic, t, r, NULL, phi, count));
  for (size_t i = 0; i < count; i++) {
    r[i] = grain * rint(r[i] / grain);
    phi[i] = grain * rint(remainder(phi[i], 2 * M_PI) / grain);
  }
  OK(kt_background_create(1, 0, &hole));
  OK(kt_worldline_create_from_arrays(hole, t, r, phi, NULL, count, &line));
  kt_background_free(hole);
  kt_worldline_free(geodesic);
  return line;
}

TESTS(samples_give_the_waves_of_their_geodesic_as_well_as_they_claim, CASES(4, 3, 1)) {
  static const double cases[][3] = {
      {3, 90, 1e-15}, {0.5, 90, 1e-7}, {0.3, 20, 1e-15}, {1, 90, 1e-10}};
  kt_worldline *line = sampled(fall(1, 0, 3.5, M_PI / 2), cases[_i][0], cases[_i][1], cases[_i][2]);
  double tolerance =
             fmax(kt_worldline_value(line, KT_WORLDLINE_ACCURACY), thorough() ? 1e-7 : 1e-5),
         peak = 0;
  kt_result *own = evolve(quick_plunge(line, tolerance), LIST(0, 10, 20, 30, 40), 2, LIST(KT_SCRI)),
            *known = evolve(quick_plunge(fall(1, 0, 3.5, M_PI / 2), tolerance),
                            LIST(0, 10, 20, 30, 40), 2, LIST(KT_SCRI));
  for (size_t row = 0; row < 5; row++)
    peak = fmax(peak, cabs(psi_in(known, row)));
  for (size_t row = 0; row < 5; row++)
    CLOSE(psi_in(own, row), psi_in(known, row), tolerance * peak);
  kt_result_free(own);
  kt_result_free(known);
}

TEST(what_samples_cannot_give_is_refused) {
  kt_result *rows;
  kt_run *run = quick_plunge(sampled(fall(1, 0, 3.5, M_PI / 2), 4, 90, 1e-15), 0);
  REFUSED(kt_run_evolve(run, LIST(0), LIST(KT_SCRI), &rows), "the samples allow a tolerance of");
  kt_run_free(run);
  run = quick_plunge(sampled(fall(1, 0, 4.3, M_PI / 2), 0.5, 100, 1e-15), 0);
  REFUSED(kt_run_evolve(run, LIST(100), LIST(KT_SCRI), &rows), "the samples end without a plunge");
  REFUSED(kt_run_tail(run, KT_AUTO, NULL, 0, LIST(KT_SCRI), &rows), "never ends");
  kt_run_free(run);
}

TEST(the_strain_has_half_its_second_derivative_in_psi_4_and_no_drift) {
  const double h = 0.05;
  kt_run *run = quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-6);
  OK(kt_run_set_strain(run, 1));
  kt_result *strain = evolve(run, LIST(20 - h, 20, 20 + h, 200), 2, LIST(KT_SCRI)),
            *psi = evolve(quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-4), LIST(20), 2, LIST(KT_SCRI));
  CLOSE((psi_in(strain, 0) - 2 * psi_in(strain, 1) + psi_in(strain, 2)) / (2 * h * h) /
            psi_in(psi, 0),
        1, 1e-3);
  AT_MOST(cabs(psi_in(strain, 3) / psi_in(strain, 1)), 1e-3);
  kt_result_free(strain);
  kt_result_free(psi);
}

TESTS(a_plunge_rings_and_leaves_a_tail_that_its_waveform_has_too, UNLESS_SANITIZED(1, 0)) {
  double misses[1];
  miss_frequencies(quick_plunge(fall(1, 0, 3, M_PI / 2), 0),
                   &(double complex){0.3736716844 - 0.0889623157 * I}, 1, misses);
  AT_MOST(misses[0], 1e-7);
  const double T = thorough() ? 1e6 : 1e5;
  kt_result *late =
                tail(quick_plunge(fall(1, 0, 3, M_PI / 2), 0), KT_AUTO, 2, LIST(KT_SCRI, HORIZON)),
            *wave = evolve(quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-3), LIST(T), 2, LIST(KT_SCRI));
  CLOSE(
      pow(T, 6) * psi_in(wave, 0) /
          (kt_result_value(late, 0, "amplitude_re") + I * kt_result_value(late, 0, "amplitude_im")),
      1, 3e-3);
  expect_exponents(late, LIST(6, 7), 1e-3);
  kt_result_free(wave);
}

TEST(a_verdict_quotes_times_on_the_clock_of_the_worldline) {
  kt_result *early = tail(quick_plunge(fall(1, 0, 3, M_PI / 2), 0), 90, 2, LIST(KT_SCRI));
  ck_assert_ptr_nonnull(strstr(kt_result_text(early, 0, "message"), "T = 90;"));
  kt_result_free(early);
}

TEST(a_radius_is_given_while_the_point_is_elsewhere) {
  kt_run *run = quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-3);
  kt_result *rows;
  REFUSED(kt_run_evolve(run, LIST(0), LIST(compactified(10)), &rows), "no field converges near it");
  REFUSED(kt_run_evolve(run, LIST(20), LIST(kt_run_horizon(run)), &rows), "before or after");
  OK(kt_run_evolve_modes(run, LIST(-40), &(int){2}, 1, LIST(kt_run_horizon(run), compactified(60)),
                         &rows));
  kt_result_free(rows);
  OK(kt_run_evolve_modes(run, LIST(80), &(int){2}, 1, LIST(kt_run_horizon(run), compactified(10)),
                         &rows));
  kt_result_free(rows);
  OK(kt_run_set_paper_data(run, 1, 2));
  REFUSED(kt_run_evolve(run, LIST(0), LIST(KT_SCRI), &rows), "add them");
  kt_run_free(run);
}

static kt_status two_m(kt_run *run, kt_result **rows) {
  OK(kt_run_set_m_list(run, (int[]){2, -1}, 2));
  kt_status status = kt_run_evolve_modes(run, LIST(-40, 0, 30), &(int){2}, 1, LIST(KT_SCRI), rows);
  kt_run_free(run);
  return status;
}

TEST(a_stopped_run_resumes_bit_for_bit_and_refuses_another_worldline) {
  kt_result *whole, *pieced;
  OK(two_m(quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-2), &whole));
  kt_run *run = quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-2);
  OK(kt_run_set_checkpoint(run, scratch_path("run"), KT_AUTO));
  OK(kt_run_set_progress(run, stop_past, &(double){0.4}));
  FAILS(two_m(run, &pieced), KT_STOPPED, "stop");
  run = quick_plunge(fall(1, 0, 3.001, M_PI / 2), 1e-2);
  OK(kt_run_resume(run, scratch_path("run")));
  FAILS(two_m(run, &pieced), KT_ERROR_MISMATCH, "differs");
  run = quick_plunge(fall(1, 0, 3, M_PI / 2), 1e-2);
  OK(kt_run_resume(run, scratch_path("run")));
  OK(two_m(run, &pieced));
  expect_same_table(whole, pieced);
  kt_result_free(whole);
  kt_result_free(pieced);
}

/* Against a run that is a hundred times tighter. */
TESTS(the_estimate_covers_the_error_on_seeded_worldlines, CASES(12, 1, 0)) {
  seed(_i);
  double spin = _i < 2 ? 0.99 * (2 * _i - 1) : uniform(-0.99, 0.99), L = uniform(-1.5, 1.5),
         theta = _i % 3 == 2 ? uniform(1, 2) : M_PI / 2, peak = 0;
  int m = _i % 4;
  kt_result *rows[2];
  for (int tight = 0; tight < 2; tight++)
    rows[tight] = evolve(RUN(.spin = spin, .s = -2, .m = m,
                             .source = particle(fall(1, spin, L, theta), -30, 8),
                             .tolerance = (thorough() ? 1e-4 : 1e-2) * pow(100, -tight)),
                         LIST(-10, 0, 10, 15, 20), m < 2 ? 2 : m, LIST(KT_SCRI));
  for (size_t row = 0; row < 5; row++)
    peak = fmax(peak, cabs(psi_in(rows[1], row)));
  for (size_t row = 0; row < 5; row++)
    CLOSE(psi_in(rows[0], row), psi_in(rows[1], row),
          peak * strtod(kt_result_setting(rows[0], "error_estimate"), NULL));
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}
