/* Fits to a caller's own signal. */
#include "spectroscopy/amplitudes.h"
#include "spectroscopy/remnant.h"
#include "support/environment.h"
#include "table/fits.h"

static void describe_field(const kt_background *hole, int s, int m, kt_result *table) {
  if (hole) {
    kt_result_add_number(table, "mass", hole->mass);
    kt_result_add_number(table, "spin", hole->spin);
  }
  kt_result_add_number(table, "spin_weight", s);
  kt_result_add_number(table, "m", m);
}

static kt_status check_window(double start, double end) {
  KT_TRY(isnan(start) ? KT_OK : kt_check_finite("start", start));
  KT_TRY(isnan(end) ? KT_OK : kt_check_finite("end", end));
  KT_REQUIRE_OF("end", !(end <= start), "end = %s must be later than start = %s%s", KT_NUMBER(end),
                KT_NUMBER(start), end == KT_AUTO ? "; in C, NAN has either chosen" : "");
  return KT_OK;
}

static kt_status add_history(const kt_signal *signal, kt_result *table) {
  static const char *const columns[] = {"T", "re", "im", "lpi", NULL};
  kt_result *history;
  KT_TRY(kt_result_add_part(table, "history", columns, signal->count, false, &history));
  for (size_t i = 0; i < signal->count; i++)
    kt_result_add_row(history, (double[]){signal->T[i], creal(signal->value[i]),
                                          cimag(signal->value[i]), kt_signal_index_at(signal, i)});
  return KT_OK;
}

static kt_status hand_over(kt_status status, const kt_signal *signal, kt_result *table,
                           kt_result **result) {
  KT_THEN(status, add_history(signal, table));
  if (status == KT_OK)
    *result = table;
  else
    kt_result_free(table);
  return status;
}

kt_status kt_signal_tail(const kt_signal *signal, const kt_signal *check, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(signal);
  kt_tail *fit = NULL;
  kt_result *table = NULL;
  kt_status status = kt_tail_create(signal, check, &fit);
  KT_THEN(status, kt_result_create_from_tail(fit, &table));
  kt_tail_free(fit);
  return hand_over(status, signal, table, result);
}

/* Without a catalogue the terms get no names. */
static kt_status fit_terms(const kt_signal *signal, const kt_signal *check, double start,
                           double end, kt_catalogue *catalogue, const kt_background *hole,
                           kt_result **result) {
  KT_NOT_NULL(signal);
  kt_ringdown *fit = NULL;
  kt_result *table = NULL;
  kt_status status = check_window(start, end);
  KT_THEN(status, kt_ringdown_choose_window(signal, &start, &end));
  KT_THEN(status, kt_ringdown_create(signal, check, start, end, &fit));
  KT_THEN(status, catalogue ? kt_catalogue_name(catalogue, hole, fit) : KT_OK);
  KT_THEN(status, kt_result_create_from_ringdown(fit, &table));
  kt_ringdown_free(fit);
  return hand_over(status, signal, table, result);
}

kt_status kt_signal_ringdown(const kt_signal *signal, const kt_signal *check, double start,
                             double end, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  return fit_terms(signal, check, start, end, NULL, NULL, result);
}

kt_status kt_signal_named_ringdown(const kt_signal *signal, const kt_signal *check,
                                   const kt_background *background, int s, int m, double start,
                                   double end, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(background);
  KT_TRY(kt_check_mode_field(s, m));
  KT_TRY(kt_check_mode_spin(background, &(double){0}));
  kt_catalogue *catalogue = NULL;
  kt_status status = kt_catalogue_create(s, m, &catalogue);
  KT_THEN(status, fit_terms(signal, check, start, end, catalogue, background, result));
  if (status == KT_OK)
    describe_field(background, s, m, *result);
  kt_catalogue_free(catalogue);
  return status;
}

/* `start` becomes that of a free fit. The scan begins at the caller's, or else at the peak. */
static kt_status choose_window(const kt_signal *signal, const kt_signal *check, double *start,
                               double end, kt_scan_request *request) {
  KT_TRY(check_window(*start, end));
  bool free_start = isnan(*start);
  KT_TRY(kt_ringdown_choose_window(signal, start, &end));
  size_t count, peak = kt_signal_window(signal, signal->T[0], *start, &count);
  for (size_t i = peak; i < count; i++)
    peak = cabs(signal->value[i]) > cabs(signal->value[peak]) ? i : peak;
  *request =
      (kt_scan_request){signal, check, free_start ? signal->T[peak] : *start, end, free_start};
  return KT_OK;
}

static kt_status open_tables(const char *const *columns, size_t rows, size_t scan_rows,
                             kt_keyed_tables *tables) {
  KT_TRY(kt_result_create(columns, rows, true, &tables->main));
  return kt_result_add_part(tables->main, "scan", columns, scan_rows, true, &tables->part);
}

static kt_status finish_scan(kt_status status, const kt_scan_request *request, kt_result *table,
                             kt_result **result) {
  KT_TRY(hand_over(status, request->signal, table, result));
  kt_result_stamp(table, "ringdown", KT_OK);
  kt_result_add_text(table, "version", kt_version());
  kt_result_add_number(table, "start", kt_result_value(table, 0, "start"));
  kt_result_add_number(table, "until", request->end);
  kt_result_describe_sources(table, &request->signal->source,
                             request->check ? &request->check->source : NULL);
  return KT_OK;
}

kt_status kt_signal_amplitudes(const kt_signal *signal, const kt_signal *check,
                               const kt_background *background, int s, int m, const int *labels,
                               size_t label_count, double start, double end, kt_result **result) {
  static const char *const columns[] = {KT_AMPLITUDE_COLUMNS, NULL};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(signal);
  KT_NOT_NULL(background);
  kt_mode_list modes;
  kt_scan_request request;
  kt_keyed_tables tables = {0};
  KT_TRY(kt_check_mode_field(s, m));
  KT_TRY(kt_mode_list_make(background, s, m, labels, label_count, &modes));
  KT_TRY(choose_window(signal, check, &start, end, &request));
  kt_status status = open_tables(columns, modes.count, KT_MOST_STARTS * modes.count, &tables);
  KT_THEN(status, kt_add_amplitudes(&request, &modes, &tables));
  KT_TRY(finish_scan(status, &request, tables.main, result));
  describe_field(background, s, m, *result);
  return KT_OK;
}

kt_status kt_signal_remnant(const kt_signal *signal, const kt_signal *check, int s, int l, int m,
                            double start, double end, kt_result **result) {
  static const char *const columns[] = {KT_REMNANT_COLUMNS, NULL};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(signal);
  kt_scan_request request;
  kt_keyed_tables tables = {0};
  kt_ringdown *fit = NULL;
  kt_catalogue *catalogue = NULL;
  KT_TRY(kt_check_mode_label((kt_mode_label){s, l, m, 0}));
  KT_TRY(choose_window(signal, check, &start, end, &request));
  kt_status status = kt_ringdown_create(signal, check, start, request.end, &fit);
  KT_THEN(status, kt_catalogue_create(s, m, &catalogue));
  KT_THEN(status, open_tables(columns, 1, KT_REMNANT_SCAN_ROWS, &tables));
  KT_THEN(status, kt_add_remnant(&request, fit, catalogue, l, &tables));
  kt_catalogue_free(catalogue);
  kt_ringdown_free(fit);
  KT_TRY(finish_scan(status, &request, tables.main, result));
  describe_field(NULL, s, m, *result);
  kt_result_add_number(*result, "l", l);
  return KT_OK;
}
