/* Bound orbits as sums of harmonics, against an independent solver and against evolutions. */
#include "runs.h"

/* The columns that the tables start with. Circles have no e. */
enum { A, P, E, X, M, L, U, RE, IM };

static kt_source *orbit_of(double mass, double spin, double p, double e, double x, double width) {
  kt_background *hole;
  kt_worldline *line;
  OK(kt_background_create(mass, mass * spin, &hole));
  OK(e > 0 ? kt_worldline_create_orbit(hole, mass * p, e, x, &line)
           : kt_worldline_create_circle(hole, mass * p, x, &line));
  kt_background_free(hole);
  return particle(line, -500, width);
}

static kt_run *mass_on(double spin, int m, double p, double e, double x, double tolerance) {
  return RUN(.spin = spin, .s = -2, .m = m, .source = orbit_of(1, spin, p, e, x, 0),
             .tolerance = tolerance);
}

static kt_result *flux_of(kt_run *run) {
  kt_result *rows;
  OK(kt_run_orbit_flux(run, &rows));
  kt_run_free(run);
  return rows;
}

TESTS(the_waves_of_an_orbit_are_the_reference, CASES(10, 6, 1)) {
  enum { TIMES = 31 };
  double known[TIMES][IM + 1], times[TIMES], peak = 0, *own = known[0];
  for (int i = 0; i < TIMES; i++) {
    ck_assert(read_numbers(TEST_DATA "/bound_waves.csv", TIMES * _i + i, known[i], IM + 1));
    times[i] = known[i][U];
    peak = fmax(peak, hypot(known[i][RE], known[i][IM]));
  }
  kt_result *rows = evolve(mass_on(own[A], (int)own[M], own[P], own[E], own[X], 1e-8), times, TIMES,
                           (int)own[L], LIST(KT_SCRI));
  for (size_t i = 0; i < TIMES; i++)
    CLOSE(psi_in(rows, i), known[i][RE] + I * known[i][IM], 1e-8 * peak);
  kt_result_free(rows);
}

TESTS(the_fluxes_of_an_orbit_are_the_reference, CASES(5, 4, 1)) {
  enum { POWER = 11, COLUMNS = 15 };
  double own[COLUMNS];
  ck_assert(read_numbers(TEST_DATA "/bound_flux.csv", _i, own, COLUMNS));
  kt_result *rows = flux_of(mass_on(own[A], (int)own[M], own[P], own[E], own[X], 1e-8));
  for (size_t place = 0; place < 2; place++) {
    const double *known = own + POWER + 2 * place;
    CLOSE(kt_result_value(rows, place, "power"), known[0], 1e-8 * fabs(known[0]));
    CLOSE(kt_result_value(rows, place, "torque"), known[1], 1e-8 * fabs(known[1]));
  }
  kt_result_free(rows);
}

TESTS(a_circle_has_the_reference_modes_and_fluxes, 8) {
  enum { R = 1, SENSE, ORDER, MODE, AT_SCRI = 5, MODES = 5 };
  double own[8];
  ck_assert(read_numbers(TEST_DATA "/circular_flux.csv", _i, own, 7));
  kt_result *rows = flux_of(mass_on(own[A], (int)own[ORDER], own[R], 0, own[SENSE], 0));
  for (size_t place = 0; place < 2; place++)
    CLOSE(kt_result_value(rows, place, "power") / own[AT_SCRI + place], 1, 1e-10);
  kt_result_free(rows);
  for (int i = 0; i < MODES; i++) {
    ck_assert(read_numbers(TEST_DATA "/circular_modes.csv", MODES * _i + i, own, 8));
    rows = evolve(mass_on(own[A], (int)own[ORDER], own[R], 0, own[SENSE], 0), LIST(-700),
                  (int)own[MODE], LIST(KT_SCRI));
    CLOSE(psi_in(rows, 0) / (own[6] + I * own[7]), cexp(700 * I * own[5]), 1e-10);
    kt_result_free(rows);
  }
}

/* Of the Black Hole Perturbation Toolkit. */
TESTS(the_totals_over_m_are_the_published_ones, 2) {
  static const double known[][4] = {{0.9, 9.999558431332, 5.0501625146e-5, -1.2237488259e-7},
                                    {0.5, 5.999289468752, 6.8813855325e-4, -1.2163228156e-6}};
  kt_source *circle;
  OK(kt_source_create_orbit(3 * known[_i][1], &circle));
  kt_run *run = RUN(3, 3 * known[_i][0], .s = -2, .source = circle, .threads = 2);
  OK(kt_run_set_all_m(run));
  kt_result *rows = flux_of(run);
  size_t totals = kt_result_rows(rows) - 2;
  for (size_t place = 0; place < 2; place++) {
    double sum = 0, total = kt_result_value(rows, totals + place, "power");
    for (size_t row = place; row < totals; row += 2)
      sum += kt_result_value(rows, row, "power");
    ck_assert_str_eq(kt_result_text(rows, totals + place, "m"), "all");
    CLOSE(9 * total / known[_i][2 + place], 1, 1e-9);
    CLOSE(sum / total, 1, 1e-14);
  }
  kt_result_free(rows);
}

TEST(a_charge_has_the_same_flux_by_both_solvers) {
  kt_source *circle;
  OK(kt_source_create_orbit(4, &circle));
  kt_result *one = flux_of(RUN(.spin = 0.99, .m = 3, .source = circle)),
            *other = flux_of(RUN(.spin = 0.99, .m = 3, .source = orbit_of(1, 0.99, 4, 0, 1, 0)));
  for (size_t place = 0; place < 2; place++)
    CLOSE(kt_result_value(one, place, "power") / kt_result_value(other, place, "power"), 1, 1e-8);
  kt_result_free(one);
  kt_result_free(other);
}

TESTS(without_spin_the_total_flux_does_not_depend_on_the_inclination, UNLESS_SANITIZED(2, 1)) {
  kt_result *rows[2];
  double x = _i ? 0 : -0.6;
  for (int tilted = 0; tilted < 2; tilted++) {
    kt_run *run =
        RUN(.s = -2 * !_i, .source = orbit_of(1, 0, 30, 0, tilted ? x : 1, 0), .tolerance = 1e-6);
    OK(kt_run_set_all_m(run));
    rows[tilted] = flux_of(run);
  }
  for (size_t back = 1; back <= 2; back++) {
    size_t flat = kt_result_rows(rows[0]) - back, tilted = kt_result_rows(rows[1]) - back;
    CLOSE(kt_result_value(rows[1], tilted, "power") / kt_result_value(rows[0], flat, "power"), 1,
          1e-6);
    CLOSE(kt_result_value(rows[1], tilted, "torque") / kt_result_value(rows[0], flat, "torque"), x,
          1e-6);
  }
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}

/* The two methods share only the source's term. The switch leaves a tail. */
TESTS(an_orbit_that_was_switched_on_long_ago_is_steady, CASES(4, 3, 1)) {
  const int s = _i == 1 ? 0 : -2;
  const double mass = 1 + _i % 2, spin = _i ? 0.3 : 0, x = _i == 3 ? 0.7 : 1;
  const double radii[] = {KT_SCRI, HORIZON, compactified(4), compactified(30)};
  kt_result *rows[2];
  for (int evolved = 0; evolved < 2; evolved++) {
    kt_run *run =
        RUN(mass, mass * spin, s, 2, .source = orbit_of(mass, spin, 9, 0.1, x, 40 * evolved * mass),
            .tolerance = 1e-4);
    OK(kt_run_set_strain(run, _i == 2));
    rows[evolved] = evolve(run, LIST(400 * mass, 430 * mass), 2, radii, _i == 2 ? 1 : 4);
  }
  expect_same_modes(rows[1], rows[0], 2e-4);
}

TEST(each_of_several_m_is_what_it_is_alone_and_mirrors_its_opposite) {
  kt_run *run = mass_on(0.5, 0, 8, 0.05, 1, 1e-4);
  kt_result *rows,
      *alone = evolve(mass_on(0.5, -1, 8, 0.05, 1, 1e-4), LIST(-3, 20), 3, LIST(KT_SCRI));
  OK(kt_run_set_all_m(run));
  OK(kt_run_evolve_modes(run, LIST(-3, 20), (int[]){2, 3}, 2, LIST(KT_SCRI), &rows));
  ck_assert_uint_eq(kt_result_rows(rows), 24);
  for (size_t row = 0; row < 24; row++)
    for (size_t other = row / 12 * 12; other < row / 12 * 12 + 12; other++) {
      double l = kt_result_value(rows, row, "l"), m = kt_result_value(rows, row, "m");
      if (kt_result_value(rows, other, "l") == l && kt_result_value(rows, other, "m") == -m)
        CLOSE(psi_in(rows, other), pow(-1, l) * conj(psi_in(rows, row)), 1e-6);
      if (l == 3 && m == -1)
        CLOSE(psi_in(rows, row) / psi_in(alone, row / 12), 1, 1e-4);
    }
  kt_result_free(rows);
  kt_result_free(alone);
  REFUSED(kt_run_evolve(run, LIST(0), LIST(compactified(8)), &rows), "no field converges near it");
  OK(kt_run_set_m_list(run, (int[]){2, 4}, 2));
  REFUSED(kt_run_evolve_modes(run, LIST(0), &(int){2}, 1, LIST(KT_SCRI), &rows), "m = 4 has none");
  REFUSED(kt_run_balance(run, LIST(0), &rows), "without end");
  REFUSED(kt_run_evolve_modes(run, LIST(0), &(int){1}, 1, LIST(KT_SCRI), &rows),
          "l = 1 is outside");
  kt_run_free(run);
}
