/* Finding rows, series and settings. */
#include "run/runs.h"

/* l = 1 and 3, at r = 9 and scri. */
static kt_result *waveform(kt_precision precision) {
  kt_run *run = RUN(.spin = 0.5, .m = 1, .type = 4, .lprime = 1, .cells = 32, .modes = 2,
                    .precision = precision);
  return evolve(run, LIST(1, 2, 3), -1, LIST(compactified(9), KT_SCRI));
}

TEST(a_row_is_found_by_its_mode_and_place) {
  kt_result *wave = waveform(KT_PRECISION_DOUBLE);
  size_t row;
  OK(kt_result_row(wave, 3, 1, "r=9", &row));
  ck_assert_uint_eq(row, 1);
  OK(kt_result_row(wave, 1, KT_ANY, "scri", &row));
  ck_assert_uint_eq(row, 2);
  REFUSED(kt_result_row(wave, 2, 1, "scri", &row), "l = 2; there are 1, 3");
  REFUSED(kt_result_row(wave, 1, 2, "scri", &row), "m = 2 must be 1 or KT_ANY");
  REFUSED(kt_result_row(wave, 1, 1, "horizon", &row), "no row has R = 0.59");
  REFUSED(kt_result_row(wave, 1, 1, "skri", &row), "skri");
  REFUSED(kt_result_row(wave, KT_ANY, 1, "scri", &row), "l is left open");
  REFUSED(kt_result_row(wave, 1, 1, NULL, &row), "place is left open");
  ck_assert(row == 2 && strcmp(kt_error_parameter(), "place") == 0);
  kt_result_free(wave);
}

TEST(a_selection_keeps_its_digits_and_settings) {
  kt_result *wave = waveform(KT_PRECISION_DD), *rows;
  char whole[256], own[256];
  OK(kt_result_select(wave, 3, KT_ANY, NULL, &rows));
  OK(kt_result_format(wave, 11, "re", whole, sizeof whole));
  kt_result_free(wave);
  OK(kt_result_format(rows, 5, "re", own, sizeof own));
  ck_assert(kt_result_rows(rows) == 6 && strlen(own) > 30 && strcmp(own, whole) == 0);
  ck_assert(kt_result_setting_value(rows, "spin") == 0.5);
  ck_assert(isnan(kt_result_setting_value(rows, "method")));
  ck_assert(isnan(kt_result_setting_value(rows, "nothing")));
  kt_result_free(rows);
}

TEST(a_series_comes_from_the_rows_of_a_waveform) {
  kt_result *wave = waveform(KT_PRECISION_DOUBLE);
  kt_signal *signal;
  double T[3], re[3], im[3];
  OK(kt_result_signal(wave, 3, KT_ANY, "scri", &signal));
  OK(kt_signal_read(signal, T, re, im, 3));
  for (int i = 0; i < 3; i++)
    ck_assert(T[i] == i + 1 && re[i] + I * im[i] == psi_in(wave, 4 * i + 3));
  kt_signal_free(signal);
  kt_result_free(wave);
}

TEST(a_tail_has_messages_and_a_history) {
  kt_result *fits = tail(RUN(.type = 4, .cells = 32, .modes = 1), 20, 0, LIST(HORIZON, KT_SCRI));
  kt_result *rows;
  kt_signal *signal;
  const kt_result *history = kt_result_part(fits, "history");
  OK(kt_result_signal(fits, KT_ANY, KT_ANY, "horizon", &signal));
  ck_assert_uint_eq(2 * kt_signal_count(signal), kt_result_rows(history));
  ck_assert(kt_result_setting_value(history, "cells") == 32);
  kt_signal_free(signal);
  OK(kt_result_select(fits, 0, 0, "scri", &rows));
  char message[256];
  OK(kt_result_format(fits, 1, "message", message, sizeof message));
  kt_result_free(fits);
  ck_assert(*message && strcmp(kt_result_text(rows, 0, "message"), message) == 0);
  REFUSED(kt_result_signal(rows, 0, 0, "scri", &signal), "no time series");
  kt_result_free(rows);
}

TEST(an_open_m_finds_the_total_of_a_flux) {
  kt_source *orbit;
  kt_result *flux;
  size_t total, one;
  OK(kt_source_create_orbit(10, &orbit));
  kt_run *run = RUN(.s = -2, .source = orbit, .tolerance = 1e-3);
  OK(kt_run_set_all_m(run));
  OK(kt_run_orbit_flux(run, &flux));
  OK(kt_result_row(flux, KT_ANY, KT_ANY, "scri", &total));
  OK(kt_result_row(flux, KT_ANY, -2, "scri", &one));
  ck_assert_str_eq(kt_result_text(flux, total, "m"), "all");
  WITHIN(kt_result_value(flux, one, "power") / kt_result_value(flux, total, "power"), 0.4, 0.5);
  REFUSED(kt_result_row(flux, 2, 2, "scri", &one), "no column l");
  kt_result_free(flux);
  kt_run_free(run);
}
