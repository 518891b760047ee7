/* Densities from a callback, and circular orbits. */
#include "runs.h"

#include <pthread.h>

typedef double complex (*in_time)(double T);

static double hump(double x, double centre, double width) {
  return exp(-pow((x - centre) / width, 2) / 2);
}

static pthread_t caller;

static int shell(double T, int l, const double *r, double *re, double *im, size_t count,
                 void *user) {
  double complex factor = (*(const in_time *)user)(T);
  (void)l;
  for (size_t i = 0; i < count; i++) {
    re[i] = creal(factor) * hump(r[i], 10, 1);
    im[i] = cimag(factor) * hump(r[i], 10, 1);
  }
  return !pthread_equal(pthread_self(), caller);
}

/* A test has one shape in time at once. */
static kt_source *flash(in_time shape, int l, size_t l_count, double start, double end,
                        double time_scale) {
  static in_time kept;
  kt_source *source;
  kept = shape;
  caller = pthread_self();
  OK(kt_source_create((int[]){l, l + 1}, l_count, 2.5, 18, start, end, time_scale, shell, &kept,
                      &source));
  return source;
}

static kt_source *orbit(double r) {
  kt_source *source;
  OK(kt_source_create_orbit(r, &source));
  return source;
}

static int rising(double T, int l, const double *r, double *re, double *im, size_t count,
                  void *user) {
  (void)l, (void)r, (void)user;
  for (size_t i = 0; i < count; i++) {
    re[i] = pow(erf(T / 80), 2);
    im[i] = 0;
  }
  return 0;
}

TEST(a_static_charge_obeys_gauss_law_for_any_mass_and_spin) {
  kt_source *source;
  OK(kt_source_create(&(int){0}, 1, 12, 15, 0, KT_AUTO, 50, rising, NULL, &source));
  kt_result *rows =
      evolve(RUN(2, 1.6, .source = source, .tolerance = 1e-4), LIST(0, 4000), 0, LIST(KT_SCRI));
  CLOSE(psi_in(rows, 0), 0, 0);
  /* The tail of switching it on is 2 M / T of the charge. */
  CLOSE(psi_in(rows, 1) / (4 * M_PI * 3 * (1 + 4.0 / 4000)), 1, 1e-4);
  kt_result_free(rows);
}

static double complex early(double T) { return hump(T, 8, 1.5) * cexp(-0.5 * I * T); }

static kt_result *early_wave(run_recipe wish, bool driven) {
  wish.spin = UNLESS_SANITIZED(0.5, 0);
  wish.m = wish.lprime = 1;
  wish.source = driven ? flash(early, 1, 2, 0, 16, 3) : NULL;
  return evolve(make_run(wish), LIST(12, 25), 1, LIST(compactified(12)));
}

TEST(both_engines_agree_and_data_add_to_a_source) {
  kt_result *alone = early_wave((run_recipe){.tolerance = 1e-5}, true),
            *both = early_wave((run_recipe){.type = 4, .tolerance = 1e-5}, true),
            *data = early_wave((run_recipe){.type = 4, .tolerance = 1e-5}, false);
  for (size_t row = 0; row < 2; row++)
    CLOSE((psi_in(both, row) - psi_in(data, row)) / psi_in(alone, row), 1, 1e-4);
  expect_same_modes(early_wave((run_recipe){.cells = 512, .modes = 4}, true), alone, 2e-3);
  kt_result_free(both);
  kt_result_free(data);
}

static double complex one(double T) { return 1 + 0 * T; }

TEST(a_source_that_is_switched_abruptly_may_start_at_any_time) {
  kt_result *waves[2];
  for (int i = 0; i < 2; i++)
    waves[i] = evolve(RUN(.source = flash(one, 0, 1, i * M_PI, i * M_PI + 7, 7), .tolerance = 1e-5),
                      LIST(0, i * M_PI + 5, i * M_PI + 40), 0, LIST(KT_SCRI));
  WITHIN(creal(psi_in(waves[0], 1)), 1, INFINITY);
  expect_same_modes(waves[1], waves[0], 1e-5);
}

static double complex fast(double T) { return hump(T, 30, 4) * cos(T); }

TEST(a_time_scale_that_is_too_long_is_corrected) {
  kt_result *waves[2];
  for (int i = 0; i < 2; i++)
    waves[i] = evolve(RUN(.source = flash(fast, 0, 1, 0, 60, i ? 50 : 1), .tolerance = 1e-4),
                      LIST(30, 45), 0, LIST(KT_SCRI));
  CLOSE(strtod(strrchr(kt_result_setting(waves[1], "source"), ' '), NULL), 1, 0.3);
  expect_same_modes(waves[1], waves[0], 1e-3);
}

static double complex jump(double T) { return T < 1.3; }

TESTS(a_source_that_jumps_in_time_is_not_passed_off_as_accurate, UNLESS_SANITIZED(1, 0)) {
  kt_run *run = RUN(.source = flash(jump, 0, 1, 0, 4, 2), .tolerance = 1e-5, .modes = 1);
  kt_result *rows;
  FAILS(kt_run_evolve_modes(run, LIST(3), &(int){0}, 1, LIST(KT_SCRI), &rows), KT_ERROR_ACCURACY,
        "source that is not smooth");
  kt_result_free(rows);
  kt_run_free(run);
}

static double complex even(double T) { return hump(T, 30, 3); }
static double complex odd(double T) { return (T - 30) * hump(T, 30, 3); }

TESTS(a_source_leaves_a_tail_that_is_faster_if_its_mean_is_zero, 2) {
  kt_run *run =
      RUN(.spin = UNLESS_SANITIZED(0.5, 0), .source = flash(_i ? odd : even, 0, 1, 0, 60, 3));
  expect_exponents(tail(run, KT_AUTO, -1, LIST(HORIZON, KT_SCRI)), LIST(3 + _i, 2 + _i), 1e-4);
}

static double complex brief(double T) { return hump(T, 20, 2.5); }

TEST(a_source_rings_the_hole) {
  double miss;
  miss_frequencies(RUN(.source = flash(brief, 2, 1, 0, 40, 3)),
                   &(double complex){0.4836438722 - 0.0967587760 * I}, 1, &miss);
  AT_MOST(miss, 1e-8);
}

static double complex turning(double T) { return hump(T, 30, 4) * cexp(-0.4 * I * T); }

TEST(a_balance_counts_the_work_and_calls_back_on_the_calling_thread) {
  static const char *const names[][4] = {
      {"energy", "energy_horizon", "energy_scri", "energy_work"},
      {"angmom", "angmom_horizon", "angmom_scri", "angmom_work"}};
  kt_result *rows = balance(RUN(.spin = 0.9, .m = 1, .source = flash(turning, 1, 1, 0, 60, 3),
                                .tolerance = 1e-7, .threads = 2),
                            LIST(0, 31, 150));
  for (size_t i = 0; i < 6; i++) {
    const char *const *name = names[i % 2];
    double work = kt_result_value(rows, i / 2, name[3]);
    CLOSE(kt_result_value(rows, i / 2, name[0]) + kt_result_value(rows, i / 2, name[1]) +
              kt_result_value(rows, i / 2, name[2]),
          work, 1e-6 * work);
    CLOSE(kt_result_value(rows, i / 2, "delta_energy"), 0, 1e-7);
    ck_assert(i < 4 || work > 1);
  }
  kt_result_free(rows);
}

static kt_result *flux_of(double spin, double r, int m) {
  kt_run *run = RUN(.spin = spin, .m = m, .source = orbit(r));
  kt_result *rows;
  OK(kt_run_orbit_flux(run, &rows));
  kt_run_free(run);
  return rows;
}

TESTS(an_orbit_radiates_what_a_frequency_domain_solver_finds, UNLESS_SANITIZED(2, 1)) {
  double own[5]; /* The spin, r, m, and the power at scri and into the horizon. */
  ck_assert(read_numbers(TEST_DATA "/orbit_fluxes.csv", _i, own, 5));
  kt_result *rows = flux_of(own[0], own[1], (int)own[2]);
  for (size_t row = 0; row < 2; row++) {
    CLOSE(kt_result_value(rows, row, "power") / own[3 + row], 1, 1e-8);
    CLOSE(kt_result_value(rows, row, "torque") / own[3 + row] / (pow(own[1], 1.5) + own[0]), 1,
          1e-8);
    AT_MOST(kt_result_value(rows, row, "error"), 1e-8);
  }
  kt_result_free(rows);
}

/* Release 1.1 found these by evolving until the flux was steady. */
TESTS(so_it_does_for_high_m_near_the_light_ring_and_against_the_spin, UNLESS_SANITIZED(3, 1)) {
  static const double cases[][5] = {{-0.7, 5, -2, 1.2434335e-04, 2.6886568e-05},
                                    {0.99, 1.6, 2, 7.4187426e-04, -2.6960913e-04},
                                    {0, 3.1, 8, 4.2912608e-04, 2.9398268e-04}};
  const double *own = cases[_i];
  kt_result *rows = flux_of(own[0], own[1], (int)own[2]);
  for (size_t row = 0; row < 2; row++)
    CLOSE(kt_result_value(rows, row, "power") / own[3 + row], 1, 1e-6);
  kt_result_free(rows);
}

TESTS(the_total_over_m_is_that_of_warburton_and_barack, UNLESS_SANITIZED(1, 0)) {
  double total = 0;
  for (int m = 1; m < 14; m++) {
    kt_result *rows = flux_of(0, 10, m);
    total += 2 * (kt_result_value(rows, 0, "power") + kt_result_value(rows, 1, "power"));
    kt_result_free(rows);
  }
  CLOSE(total / 3.13766525e-5, 1, 1e-8);
}

TEST(the_balance_of_an_orbit_has_its_flux_in_the_units_of_the_paper) {
  kt_result *rows =
      balance(RUN(2, 1.8, .m = -2, .source = orbit(12), .tolerance = UNLESS_SANITIZED(1e-8, 1e-5)),
              LIST(1600, 2000));
  double rates[3];
  for (int i = 0; i < 3; i++) {
    const char *name = (const char *[]){"energy_scri", "energy_horizon", "energy_work"}[i];
    rates[i] = (kt_result_value(rows, 1, name) - kt_result_value(rows, 0, name)) / 400;
  }
  CLOSE(rates[0] / (8 * M_PI * 2.4937953800e-5 / 4), 1, UNLESS_SANITIZED(1e-5, 1e-2));
  CLOSE(rates[2] / (rates[0] + rates[1]), 1, UNLESS_SANITIZED(1e-5, 1e-2));
  kt_result_free(rows);
}

TESTS(the_field_of_a_far_orbit_is_newtonian_and_where_the_charge_is, UNLESS_SANITIZED(2, 1)) {
  kt_background *hole;
  double t, r, phi, R = compactified(500),
                    harmonic = _i ? -sqrt(3 / 8.0 / M_PI) : sqrt(1 / 4.0 / M_PI);
  OK(kt_background_create(1, 0.9, &hole));
  OK(kt_background_to_boyer_lindquist(hole, 1e5, R, 0, &t, &r, &phi));
  kt_result *rows = evolve(RUN(.spin = 0.9, .m = _i, .source = orbit(500), .tolerance = 1e-4),
                           LIST(1e5), _i, LIST(R));
  double complex ratio = psi_in(rows, 0) / (4 * M_PI / (2 * _i + 1) * harmonic *
                                            cexp(-I * _i * (t / (pow(500, 1.5) + 0.9) - phi)));
  CLOSE(creal(ratio), 1, 5e-3);
  CLOSE(cimag(ratio), 0, 1e-4);
  kt_result_free(rows);
  kt_background_free(hole);
}

static kt_run *driven(int which) {
  return RUN(.spin = 0.5, .m = 1,
             .source = which == 0 ? flash(even, 1, 1, 0, 60, 3) : orbit(6 + which),
             .tolerance = 1e-4);
}

TESTS(a_stopped_balance_resumes_bit_for_bit_and_only_with_its_own_source, 2) {
  kt_result *whole = balance(driven(_i), LIST(25, 300)), *rows;
  kt_run *runs[] = {driven(_i), driven(_i), driven(2)};
  OK(kt_run_set_checkpoint(runs[0], scratch_path("run"), KT_AUTO));
  OK(kt_run_set_progress(runs[0], stop_past, &(double){0.1}));
  FAILS(kt_run_balance(runs[0], LIST(25, 300), &rows), KT_STOPPED, "stopped");
  OK(kt_run_resume(runs[1], scratch_path("run")));
  OK(kt_run_resume(runs[2], scratch_path("run")));
  FAILS(kt_run_balance(runs[2], LIST(25, 300), &rows), KT_ERROR_MISMATCH, "source");
  rows = balance(runs[1], LIST(25, 300));
  expect_same_table(rows, whole);
  kt_result_free(rows);
  kt_result_free(whole);
  kt_run_free(runs[0]);
  kt_run_free(runs[2]);
}

TEST(a_flux_says_what_a_fixed_cutoff_leaves_out_and_has_the_settings_of_an_evolution) {
  kt_result *rows[2];
  for (int fixed = 0; fixed < 2; fixed++) {
    kt_run *run = RUN(.spin = 0.9, .m = 2, .source = orbit(6), .modes = fixed);
    OK(kt_run_orbit_flux(run, &rows[fixed]));
    ck_assert_int_eq(kt_result_setting(rows[fixed], "error_estimate_omits") != NULL, fixed);
    kt_run_free(run);
  }
  WITHIN(kt_result_value(rows[1], 0, "power") / kt_result_value(rows[0], 0, "power") - 1, 1e-5,
         1e-3);
  const char *const names[] = {"cells",  "inner_edge",       "step",      "nodes",
                               "stages", "steps_per_octave", "burst_end", "until"};
  for (int i = 0; i < LENGTH(names); i++)
    ck_assert_ptr_nonnull(kt_result_setting(rows[0], names[i]));
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}
