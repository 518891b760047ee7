/* Names, amplitudes and remnants of sums of modes. */
#include "run/runs.h"

enum { SAMPLES = 240 };

/* A label and an amplitude. */
typedef struct {
  int l, n, mirror;
  double complex amplitude;
} term;

typedef struct {
  double mass, chi, noise;
  int s, m;
  bool real;
  term terms[4];
} ringing;

static kt_background *hole_of(const ringing *wish) {
  kt_background *hole;
  OK(kt_background_create(wish->mass, wish->mass * wish->chi, &hole));
  return hole;
}

static double complex omega_of(const ringing *wish, term own) {
  kt_background *hole = hole_of(wish);
  double re, im, error;
  OK(kt_qnm_frequency(hole, wish->s, own.l, own.mirror ? -wish->m : wish->m, own.n, &re, &im,
                      &error));
  kt_background_free(hole);
  return (own.mirror ? -re : re) + I * im;
}

static kt_signal *signal_of(const ringing *wish) {
  double T[SAMPLES], re[SAMPLES], im[SAMPLES];
  seed(1);
  for (int i = 0; i < SAMPLES; i++) {
    T[i] = 0.4 * wish->mass * i;
    re[i] = wish->noise * uniform(-1, 1);
    im[i] = wish->noise * uniform(-1, 1);
  }
  for (const term *own = wish->terms; own < wish->terms + 4 && own->amplitude != 0; own++) {
    double complex omega = omega_of(wish, *own);
    for (int i = 0; i < SAMPLES; i++) {
      re[i] += (1 + wish->real) * creal(own->amplitude * cexp(-I * omega * T[i]));
      im[i] += cimag(own->amplitude * cexp(-I * omega * T[i]));
    }
  }
  kt_signal *signal;
  OK(kt_signal_create(T, re, wish->real ? NULL : im, SAMPLES, &signal));
  return signal;
}

static const ringing SUMS[] = {
    {1,
     0.69,
     1e-9,
     -2,
     2,
     false,
     {{2, 0, 0, 1}, {2, 1, 0, -2 + I}, {3, 0, 0, 0.1}, {2, 0, 1, 0.02}}},
    {30, -0.4, 1e-9, 1, 1, false, {{1, 0, 1, I}, {1, 0, 0, 0.3}, {1, 1, 1, 0.5}}},
    {0.1, 0.9, 1e-9, -2, 2, true, {{2, 0, 0, 1}, {2, 0, 1, 0.2 * I}, {2, 1, 0, 0.5}}},
    {1, 0.8, 1e-9, 0, 0, true, {{2, 0, 0, 1}, {2, 1, 0, 0.7}}}};

static bool has_label(const kt_result *table, size_t row, term own) {
  return kt_result_value(table, row, "mode_l") == own.l &&
         kt_result_value(table, row, "mode_n") == own.n &&
         kt_result_value(table, row, "mirror") == own.mirror;
}

static double complex cell(const kt_result *table, size_t row, const char *re, const char *im) {
  return kt_result_value(table, row, re) + I * kt_result_value(table, row, im);
}

static kt_result *names_of(const ringing *wish, const ringing *assumed) {
  kt_signal *signal = signal_of(wish);
  kt_background *hole = hole_of(assumed);
  kt_result *table;
  OK(kt_signal_named_ringdown(signal, NULL, hole, wish->s, wish->m, 0, 100 * wish->mass, &table));
  kt_background_free(hole);
  kt_signal_free(signal);
  return table;
}

TESTS(each_term_gets_its_name_and_its_exact_frequency, LENGTH(SUMS)) {
  const ringing *wish = &SUMS[_i];
  kt_result *table = names_of(wish, wish);
  for (const term *own = wish->terms; own < wish->terms + 4 && own->amplitude != 0; own++) {
    size_t row = 0;
    while (row < kt_result_rows(table) && !has_label(table, row, *own))
      row++;
    double complex omega = omega_of(wish, *own);
    ck_assert(cell(table, row, "exact_re", "exact_im") ==
              (wish->real && own->mirror ? -conj(omega) : omega));
  }
  kt_result_free(table);
}

TEST(a_term_with_no_mode_or_with_two_within_its_uncertainty_has_no_name) {
  ringing other = SUMS[0], noisy = {1, 1e-4, 0.01, -2, 2, true, {{2, 0, 0, 1}}};
  other.chi += 1e-3;
  /* So slow a spin hardly parts a mode from the conjugate of its mirror. */
  kt_result *tables[] = {names_of(&SUMS[0], &other), names_of(&noisy, &noisy)};
  for (int i = 0; i < 2; i++) {
    ck_assert(kt_result_rows(tables[i]) > 0 && isnan(kt_result_value(tables[i], 0, "mode_l")) &&
              isnan(kt_result_value(tables[i], 0, "exact_im")));
    kt_result_free(tables[i]);
  }
}

static kt_status fit_amplitudes(const ringing *wish, size_t count, double start,
                                kt_result **table) {
  int labels[4][3];
  for (size_t i = 0; i < count; i++)
    memcpy(labels[i], (int[]){wish->terms[i].l, wish->terms[i].n, wish->terms[i].mirror},
           sizeof *labels);
  kt_signal *signal = signal_of(wish);
  kt_background *hole = hole_of(wish);
  kt_status status = kt_signal_amplitudes(signal, signal, hole, wish->s, wish->m, *labels, count,
                                          start, 100 * wish->mass, table);
  kt_background_free(hole);
  kt_signal_free(signal);
  return status;
}

TESTS(the_amplitudes_of_a_complete_list_hold_still_from_every_early_start, LENGTH(SUMS)) {
  const ringing *wish = &SUMS[_i];
  size_t count = (const size_t[]){4, 3, 3, 2}[_i];
  kt_result *table;
  OK(fit_amplitudes(wish, count, 0, &table));
  const kt_result *scan = kt_result_part(table, "scan");
  for (size_t row = 0; row < 10 * count; row++) {
    const kt_result *own = row < count ? table : scan;
    ck_assert(has_label(own, row, wish->terms[row % count]));
    ck_assert_str_eq(kt_result_text(own, row, "status"), "settled");
    CLOSE(cell(own, row, "amplitude_re", "amplitude_im"), wish->terms[row % count].amplitude,
          kt_result_value(own, row, "amplitude_uncertainty"));
  }
  AT_MOST(kt_result_value(table, 0, "amplitude_uncertainty"), 1e-7);
  WITHIN(kt_result_value(table, 0, "mismatch"), 1e-20, 1e-16);
  kt_result_free(table);
}

TEST(an_amplitude_that_stands_in_for_an_overtone_is_marked_until_that_has_faded) {
  const ringing wish = {1, 0.69, 1e-7, -2, 2, false, {{2, 0, 0, 1}, {2, 1, 0, -3}}};
  kt_result *early, *chosen;
  OK(fit_amplitudes(&wish, 1, 0, &early));
  OK(fit_amplitudes(&wish, 1, NAN, &chosen));
  ck_assert_str_eq(kt_result_text(early, 0, "status"), "drifting");
  WITHIN(kt_result_value(early, 0, "mismatch"), 0.01, 1);
  ck_assert_str_eq(kt_result_text(chosen, 0, "status"), "settled");
  double complex truth =
      cexp(-I * omega_of(&wish, wish.terms[0]) * kt_result_value(chosen, 0, "start"));
  CLOSE(cell(chosen, 0, "amplitude_re", "amplitude_im"), truth,
        kt_result_value(chosen, 0, "amplitude_uncertainty"));
  AT_MOST(kt_result_value(chosen, 0, "amplitude_uncertainty"), 2e-3 * cabs(truth));
  kt_result_free(early);
  kt_result_free(chosen);
}

TEST(a_list_that_cannot_be_fitted_is_refused) {
  kt_result *table;
  ringing wish = SUMS[3];
  wish.terms[1] = wish.terms[0];
  REFUSED(fit_amplitudes(&wish, 2, 0, &table), "listed twice");
  wish.terms[1].mirror = 1;
  REFUSED(fit_amplitudes(&wish, 2, 0, &table), "its own mirror");
  REFUSED(fit_amplitudes(&wish, 1, 90, &table), "samples");
  ck_assert_str_eq(kt_error_parameter(), "signal");
}

static kt_result *remnant_of(const ringing *wish, int l) {
  kt_signal *signal = signal_of(wish);
  kt_result *table;
  OK(kt_signal_remnant(signal, NULL, wish->s, l, wish->m, 0, 100 * wish->mass, &table));
  kt_signal_free(signal);
  return table;
}

static void expect_hole(kt_result *table, double mass, double chi, double within) {
  ck_assert_msg(kt_result_value(table, 0, "status") == KT_VERDICT_SETTLED, "%s",
                kt_result_text(table, 0, "message"));
  CLOSE(kt_result_value(table, 0, "mass"), mass, kt_result_value(table, 0, "mass_uncertainty"));
  CLOSE(kt_result_value(table, 0, "chi"), chi, kt_result_value(table, 0, "chi_uncertainty"));
  CLOSE(kt_result_value(table, 0, "spin"), mass * chi,
        kt_result_value(table, 0, "spin_uncertainty"));
  CLOSE(kt_result_value(table, 0, "spin") / mass, chi, within);
  CLOSE(kt_result_value(table, 0, "mass") / mass, 1, within);
  kt_result_free(table);
}

TESTS(the_remnant_is_the_hole, UNLESS_SANITIZED(LENGTH(SUMS), 1)) {
  expect_hole(remnant_of(&SUMS[_i], SUMS[_i].terms[0].l), SUMS[_i].mass, SUMS[_i].chi, 1e-6);
}

TEST(in_noise_tied_overtones_do_better_than_free_frequencies) {
  kt_result *table = remnant_of(
      &(ringing){2, 0.7, 3e-3, -2, 2, false, {{2, 0, 0, 1}, {2, 1, 0, -4}, {2, 2, 0, 5}}}, 2);
  WITHIN(kt_result_value(table, 0, "overtones"), 1, 3);
  expect_hole(table, 2, 0.7, 0.01);
}

/* Against the spin, the mode l = 2, m = 1 has the same quality at two spins. */
TEST(a_frequency_that_two_holes_have_needs_another_term) {
  ringing wish = {1, -0.9, 1e-7, -2, 1, false, {{2, 0, 0, 1}}};
  kt_result *table = remnant_of(&wish, 2);
  ck_assert_ptr_nonnull(strstr(kt_result_text(table, 0, "message"), "2 holes"));
  CLOSE(kt_result_value(table, 0, "chi"), -0.9, kt_result_value(table, 0, "chi_uncertainty"));
  kt_result_free(table);
  wish.terms[1] = (term){2, 0, 1, 0.01};
  expect_hole(remnant_of(&wish, 2), 1, -0.9, 1e-4);
}

TEST(the_wrong_l_shows_in_the_other_terms) {
  kt_result *table =
      remnant_of(&(ringing){1, 0.9, 1e-9, -2, 2, false, {{2, 0, 0, 1}, {2, 0, 1, 0.5}}}, 3);
  ck_assert_ptr_nonnull(strstr(kt_result_text(table, 0, "message"), "no mode of this hole"));
  kt_result_free(table);
}

TESTS(a_run_shows_its_own_hole, CASES(3, 1, 1)) {
  kt_background *hole;
  kt_worldline *line = NULL;
  OK(kt_background_create(2, 1.4, &hole));
  if (_i == 2)
    OK(kt_worldline_create_tilted_geodesic(hole, 20, 1, 4, M_PI / 2, &line));
  kt_run *run = _i == 0   ? RUN(2, UNLESS_SANITIZED(1.4, 0), .m = -2, .type = 1, .lprime = 2)
                : _i == 1 ? RUN(2, 1.4, .s = 1, .m = 1, .type = 1, .lprime = 1)
                          : RUN(2, 1.4, .s = -2, .m = 2, .source = particle(line, 0, 0));
  kt_result *table;
  OK(kt_run_remnant(run, KT_AUTO, KT_AUTO, NULL, 0, LIST(KT_SCRI), &table));
  expect_hole(table, 2, _i ? 0.7 : UNLESS_SANITIZED(0.7, 0), 1e-6);
  kt_background_free(hole);
  kt_run_free(run);
}

TEST(the_amplitudes_of_a_run_are_those_of_its_free_terms) {
  kt_run *run = RUN(.m = 2, .type = 1, .lprime = 2, .tolerance = 1e-6);
  kt_result *terms, *table;
  OK(kt_run_ringdown(run, 50, 120, NULL, 0, LIST(KT_SCRI), &terms));
  OK(kt_run_amplitudes(run, (int[]){2, 0, 0, 2, 0, 1, 2, 1, 0, 2, 1, 1}, 4, 50, 120, NULL, 0,
                       LIST(KT_SCRI), &table));
  for (size_t row = 0; row < 2; row++) {
    size_t own = (size_t)kt_result_value(terms, row, "mirror");
    ck_assert(has_label(terms, row, (term){2, 0, (int)own, 0}));
    CLOSE(cell(table, own, "amplitude_re", "amplitude_im"),
          cell(terms, row, "amplitude_re", "amplitude_im"),
          kt_result_value(table, own, "amplitude_uncertainty"));
    ck_assert_str_eq(kt_result_text(table, own, "status"), "settled");
  }
  kt_result_free(terms);
  kt_result_free(table);
  kt_run_free(run);
}

TEST(a_fit_in_one_call_chooses_its_window_and_keeps_its_signal) {
  kt_signal *signal = signal_of(SUMS), *kept;
  kt_result *table;
  OK(kt_signal_ringdown(signal, NULL, NAN, NAN, &table));
  kt_result *named = names_of(SUMS, SUMS);
  CLOSE(cell(table, 0, "omega_re", "omega_im"), cell(named, 0, "exact_re", "exact_im"),
        kt_result_value(table, 0, "uncertainty"));
  OK(kt_result_signal(table, KT_ANY, KT_ANY, NULL, &kept));
  ck_assert_uint_eq(kt_signal_count(kept), kt_signal_count(signal));
  kt_result_free(named);
  kt_result_free(table);
  REFUSED(kt_signal_ringdown(signal, NULL, KT_AUTO, KT_AUTO, &table), "NAN");
  kt_signal_free(kept);
  kt_signal_free(signal);
}

TEST(a_tail_in_one_call) {
  double T[100], re[100];
  kt_signal *signal;
  kt_result *table;
  for (int i = 0; i < LENGTH(T); i++)
    re[i] = 7 * pow(T[i] = 100 * pow(1.05, i), -3);
  OK(kt_signal_create(T, re, NULL, LENGTH(T), &signal));
  OK(kt_signal_tail(signal, signal, &table));
  CLOSE(kt_result_value(table, 0, "exponent"), 3, 1e-8);
  CLOSE(kt_result_value(kt_result_part(table, "history"), 50, "lpi"), -3, 1e-8);
  kt_result_free(table);
  kt_signal_free(signal);
}
