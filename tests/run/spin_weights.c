/* Runs with a spin weight, against an independent solver and published values. */
#include "runs.h"

/* s, m and l'. Each has all four types, and a quick run one of them. */
static const int WAVEFORMS[][3] = {{-1, 0, 2}, {-2, 2, 2}, {2, 2, 2}, {1, 1, 1}, {2, 0, 3}};

TESTS(reference_waveforms, CASES(20, 3, 1)) {
  const int *own = WAVEFORMS[_i % 5],
            type = 1 + ((const int[]){3, 1, 2, 2, 3}[_i % 5] + _i / 5) % 4;
  const double tolerance = thorough() || _i == 0 ? UNLESS_SANITIZED(1e-8, 1e-4) : 1e-5;
  reference_row rows[64];
  double times[64];
  int count = read_waveforms(own[0], own[1], type, own[2], INFINITY, rows), compared = 0;
  size_t time_count = 0;
  for (int i = 0; i < count; i++)
    if (i == 0 || rows[i].T > rows[i - 1].T)
      times[time_count++] = rows[i].T;
  kt_result *result = evolve(RUN(.spin = 0.5, .s = own[0], .m = own[1], .type = type,
                                 .lprime = own[2], .tolerance = tolerance),
                             times, time_count, -1, LIST(HORIZON, 0.9, KT_SCRI));
  for (size_t row = 0; row < kt_result_rows(result); row++)
    for (const reference_row *at = rows; at < rows + count; at++) {
      double R = kt_result_value(result, row, "R");
      if (at->T == kt_result_value(result, row, "T") && at->R == (R < 0.9 ? HORIZON : R) &&
          at->l == kt_result_value(result, row, "l")) {
        CLOSE(psi_in(result, row) / at->psi, 1, tolerance);
        compared++;
      }
    }
  ck_assert_int_eq(compared, count);
  kt_result_free(result);
}

/* The rows of data/teukolsky_exponents.csv that have the same data. */
typedef struct {
  run_recipe wish;
  size_t count;
  int l[8];
  double exponents[8 * 3]; /* At the horizon, at R = 0.7 and at scri. */
} reference;

enum { REFERENCES = 16 };

static reference read_exponents(int wanted) {
  reference found = {0};
  double row[8], last[4] = {NAN};
  for (int i = 0, index = -1; read_numbers(TEST_DATA "/teukolsky_exponents.csv", i, row, 8); i++) {
    index += row[0] != last[0] || row[1] != last[1] || row[2] != last[2] || row[3] != last[3];
    memcpy(last, row, sizeof last);
    if (index != wanted)
      continue;
    found.wish = (run_recipe){.spin = 0.5,
                              .s = (int)row[0],
                              .m = (int)row[1],
                              .type = (int)row[2],
                              .lprime = (int)row[3]};
    memcpy(found.exponents + 3 * found.count, row + 5, 3 * sizeof *row);
    found.l[found.count++] = (int)row[4];
  }
  ck_assert_uint_gt(found.count, 0);
  return found;
}

static kt_result *exponents_of(const reference *own, kt_run *run, double until) {
  kt_result *result;
  OK(kt_run_tail(run, until, own->l, own->count, LIST(kt_run_horizon(run), 0.7, KT_SCRI), &result));
  kt_run_free(run);
  return result;
}

TESTS(reference_exponents, CASES(REFERENCES, 2, 1)) {
  reference own = read_exponents(thorough() ? _i : (const int[]){14, 8}[_i]);
  expect_exponents(exponents_of(&own, make_run(own.wish), KT_AUTO), own.exponents, 3 * own.count,
                   0.01);
}

TESTS(poor_runs_of_them_are_never_settled_and_wrong, thorough() ? REFERENCES : 0) {
  static const struct {
    double until;
    kt_precision precision;
    int nodes, elements, stages, modes, cells;
  } poor[] = {
#define POOR(time, name, ...) {.until = (time), .precision = KT_PRECISION_##name, __VA_ARGS__}
      POOR(30, DD),
      POOR(100, DD),
      POOR(300, DD),
      POOR(1e3, DD),
      POOR(3e3, DD),
      POOR(1e4, DD),
      POOR(1e5, DD),
      POOR(1e6, DD),
      POOR(1e3, DOUBLE),
      POOR(1e4, DOUBLE),
      POOR(1e6, DOUBLE),
      POOR(1e6, TD),
      POOR(1e4, TD, .nodes = 6),
      POOR(1e4, TD, .nodes = 8),
      POOR(1e4, TD, .elements = 14),
      POOR(1e4, TD, .stages = 2),
      POOR(1e4, TD, .modes = 3),
      POOR(3e3, AUTO, .modes = 4, .cells = 64),
      POOR(1e3, AUTO, .modes = 4, .cells = 128),
      POOR(300, AUTO, .modes = 4, .cells = 256)};
  reference own = read_exponents(_i);
  int settled = 0;
  for (int i = 0; i < LENGTH(poor); i++) {
    kt_run *run = make_run(own.wish);
    OK(kt_run_set_method(run, poor[i].cells ? KT_METHOD_FD : KT_METHOD_ELEMENTS));
    OK(kt_run_set_precision(run, poor[i].precision));
    OK(kt_run_set_nodes(run, poor[i].nodes));
    OK(kt_run_set_cells(run, poor[i].cells + poor[i].elements));
    OK(kt_run_set_stages(run, poor[i].stages));
    OK(kt_run_set_modes(run, poor[i].modes));
    kt_result *rows = exponents_of(&own, run, poor[i].until);
    for (size_t row = 0; row < 3 * own.count; row++)
      if (kt_result_value(rows, row, "status") == KT_VERDICT_SETTLED) {
        CLOSE(kt_result_value(rows, row, "exponent"), own.exponents[row], 0.02);
        settled++;
      }
    kt_result_free(rows);
  }
  ck_assert_int_gt(settled, 0);
}

/* Harms, Bernuzzi and Bruegmann, arXiv:1301.1591, as quoted by the GRTools project, for s = -2: the
 * exponents at finite R and at scri from l = 2 on. They leave one open. */
static const struct {
  int m, type, lprime;
  double exponents[8];
} PUBLISHED[] = {{0, 2, 2, {7, 6, 8, 7, 9, 8, 10, 9}},  {0, 2, 3, {7, 6, 8, 7, 9, 8, 10, 9}},
                 {0, 2, 4, {8, 7, 9, 7, 10, 8, 11, 9}}, {0, 2, 5, {9, 8, 10, 8, 11, 8, NAN, 9}},
                 {2, 1, 2, {7, 6, 8, 7, 9, 8, 10, 9}},  {2, 1, 3, {7, 6, 8, 7, 9, 8, 10, 9}}};

TESTS(published_exponents, thorough() ? LENGTH(PUBLISHED) : 0) {
  kt_run *run = RUN(.spin = 0.5, .s = -2, .m = PUBLISHED[_i].m, .type = PUBLISHED[_i].type,
                    .lprime = PUBLISHED[_i].lprime);
  kt_result *rows;
  OK(kt_run_tail(run, KT_AUTO, (int[]){2, 3, 4, 5}, 4, LIST(0.7, KT_SCRI), &rows));
  for (size_t row = 0; row < 8; row++) {
    ck_assert_str_eq(kt_result_text(rows, row, "status"), "settled");
    ck_assert(
        !(fabs(kt_result_value(rows, row, "exponent") - PUBLISHED[_i].exponents[row]) >= 0.01));
  }
  kt_result_free(rows);
  kt_run_free(run);
}

TESTS(a_steep_mode_is_confirmed_by_a_driver_that_settles_after_it_is_lost, thorough()) {
  kt_run *run = RUN(.spin = 0.5, .s = -2, .type = 3, .lprime = 4);
  kt_result *rows;
  OK(kt_run_tail(run, KT_AUTO, (int[]){3, 6}, 2, LIST(KT_SCRI), &rows));
  expect_exponents(rows, LIST(6, 9), 0.01);
  kt_run_free(run);
}

TESTS(the_horizon_decays_faster_only_for_positive_s_and_no_rotation, UNLESS_SANITIZED(5, 1)) {
  static const struct {
    double spin;
    int s, m, horizon;
  } cases[] = {{0, 2, 2, 8}, {0.5, 2, 2, 7}, {0.9, 1, -1, 5}, {0.9, 1, 0, 6}, {0.9, -1, 0, 5}};
  int s = cases[_i].s;
  kt_run *run = RUN(.spin = cases[_i].spin, .s = s, .m = cases[_i].m, .type = 1, .lprime = abs(s));
  expect_exponents(tail(run, KT_AUTO, -1, LIST(HORIZON, 0.8)),
                   LIST(cases[_i].horizon, 2 * abs(s) + 3), 0.01);
}

static void expect_plateau(const kt_result *rows, size_t row, double exponent, const char *words) {
  CLOSE(kt_result_value(rows, row, "exponent"), exponent, 0.02);
  ck_assert_str_eq(kt_result_text(rows, row, "status"), "drifting");
  ck_assert_ptr_nonnull(strstr(kt_result_text(rows, row, "message"), words));
}

TESTS(the_faster_decay_is_a_false_plateau_close_by, UNLESS_SANITIZED(2, 1)) {
  kt_run *run = RUN(.spin = _i ? 1e-9 : 0.5, .s = 1, .m = _i, .type = 1, .lprime = 1);
  kt_result *rows = tail(run, 1e4, -1, LIST(kt_run_horizon(run) + (_i ? 0 : 1e-9)));
  expect_plateau(rows, 0, 6, "near the hole");
  kt_result_free(rows);
}

static const run_recipe SLOWLY_SPINNING = {.spin = 0.01, .s = -2, .type = 4, .lprime = 4};

TESTS(a_plateau_that_a_small_spin_makes_endless_is_withheld, UNLESS_SANITIZED(1, 0)) {
  kt_result *rows = tail(make_run(SLOWLY_SPINNING), 1e4, -1, LIST(0.75, KT_SCRI));
  expect_plateau(rows, 0, 8, "T^-7.00");
  expect_plateau(rows, 1, 7, "T^-6.00");
  kt_result_free(rows);
}

TESTS(so_is_that_of_its_flux, thorough()) {
  kt_result *rows;
  kt_run *run = make_run(SLOWLY_SPINNING);
  OK(kt_run_flux_tail(run, 1e4, LIST(KT_SCRI), &rows));
  expect_plateau(rows, 0, 12, "T^-10.00");
  kt_result_free(rows);
  kt_run_free(run);
}

static int narrow_hump(double R, double psi[2], double psi_T[2], void *user) {
  (void)user;
  psi[0] = exp(-pow((R - 0.7) / 0.03, 2));
  psi_T[0] = 0;
  return 0;
}

TEST(a_small_spin_still_settles) {
  kt_data *data;
  OK(kt_data_create_from_callback(2, 0.5, 0.9, narrow_hump, NULL, &data));
  expect_exponents(
      tail(RUN(.spin = -0.1, .s = 1, .data = data), KT_AUTO, -1, LIST(HORIZON, KT_SCRI)),
      LIST(6, 2), 0.01);
}

/* The fundamental and the first overtone, from Justin Ripley's table, made with Leo Stein's qnm. */
static const struct {
  double spin;
  int s, m;
  double parts[4];
} FREQUENCIES[] = {{0, 2, 2, {0.3736716844, -0.0889623157, 0.3467109969, -0.2739148753}},
                   {0.7, -2, 2, {0.5326002436, -0.0807928732, 0.5211607653, -0.2442383158}},
                   {0.7, 2, -2, {0.3098081304, -0.0887171911, 0.2720358992, -0.2773329847}},
                   {0.99, 2, 2, {0.8708926587, -0.0293904242, 0.8706451641, -0.0881753833}},
                   {0.7, 1, 1, {0.3266553583, -0.0818689611, 0.3124997456, -0.2513711544}}};

TESTS(published_frequencies, CASES(2 * LENGTH(FREQUENCIES), 1, 1)) {
  int i = _i % LENGTH(FREQUENCIES), s = FREQUENCIES[i].s * (i == _i ? 1 : -1);
  const double *parts = FREQUENCIES[i].parts;
  double misses[2];
  miss_frequencies(
      RUN(.spin = FREQUENCIES[i].spin, .s = s, .m = FREQUENCIES[i].m, .type = 1, .lprime = abs(s)),
      (double complex[]){parts[0] + I * parts[1], parts[2] + I * parts[3]}, 2, misses);
  AT_MOST(misses[0], 1e-8);
  AT_MOST(misses[1], 1e-5);
}

TEST(modes_do_not_mix_without_spin) {
  kt_result *rows = evolve(RUN(.s = -2, .m = 1, .type = 4, .lprime = 3, .tolerance = 1e-4), LIST(5),
                           -1, LIST(KT_SCRI));
  ck_assert_uint_eq(kt_result_rows(rows), 4);
  for (size_t row = 0; row < 4; row++)
    ck_assert(kt_result_value(rows, row, "l") == 2 + row && (psi_in(rows, row) != 0) == (row == 1));
  kt_result_free(rows);
}

TEST(m_0_alternates_between_real_and_imaginary_and_takes_complex_data) {
  kt_result *rows =
      evolve(RUN(.spin = 0.5, .s = 1, .type = 4, .lprime = 1), LIST(5), -1, LIST(KT_SCRI));
  ck_assert_uint_eq(kt_result_rows(rows), 3);
  for (size_t row = 0; row < 3; row++)
    CLOSE(cimag(psi_in(rows, row) / cpow(I, (double)row)) / cabs(psi_in(rows, row)), 0, 1e-9);
  kt_result_free(rows);
  rows = evolve(RUN(.spin = 0.5, .s = 1, .data = gaussian(1, 10, 2, KT_DIRECTION_INGOING, 0.5)),
                LIST(0), 1, LIST(compactified(11)));
  CLOSE(cabs(psi_in(rows, 0)), exp(-1 / 8.0), 1e-8);
  kt_result_free(rows);
}

TEST(a_wave_that_grows_on_its_way_in_has_not_blown_up) {
  double times[30], largest = 0;
  for (int i = 0; i < LENGTH(times); i++)
    times[i] = 1150 + 5 * i;
  kt_result *rows = evolve(
      RUN(.s = -2, .data = gaussian(2, 600, 12, KT_DIRECTION_INGOING, 0.4), .tolerance = 0.01),
      times, LENGTH(times), 2, LIST(HORIZON));
  for (size_t row = 0; row < LENGTH(times); row++)
    largest = fmax(largest, cabs(psi_in(rows, row)));
  WITHIN(largest, 1e8, 1e12);
  kt_result_free(rows);
}
