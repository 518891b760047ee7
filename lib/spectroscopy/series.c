/* Spectroscopy of a caller's own signal. */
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

kt_status kt_ringdown_name(const kt_ringdown *ringdown, const kt_background *background, int s,
                           int m, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(ringdown);
  KT_NOT_NULL(background);
  KT_TRY(kt_check_mode_field(s, m));
  KT_TRY(kt_check_mode_spin(background, &(double){0}));
  kt_ringdown *named;
  kt_catalogue *catalogue = NULL;
  KT_TRY(KT_NEW(named, 1));
  *named = *ringdown;
  kt_status status = kt_catalogue_create(s, m, &catalogue);
  KT_THEN(status, kt_catalogue_name(catalogue, background, named));
  KT_THEN(status, kt_result_create_from_ringdown(named, result));
  if (status == KT_OK)
    describe_field(background, s, m, *result);
  kt_catalogue_free(catalogue);
  kt_dealloc(named);
  return status;
}

/* `start` becomes that of a free fit. The scan begins at the caller's, or else at the peak. */
static kt_status choose_window(const kt_signal *signal, const kt_signal *check, double *start,
                               double end, kt_scan_request *request) {
  KT_TRY(isnan(*start) ? KT_OK : kt_check_finite("start", *start));
  KT_TRY(isnan(end) ? KT_OK : kt_check_finite("end", end));
  KT_REQUIRE_OF("end", !(end <= *start), "end = %s must be later than start = %s", KT_NUMBER(end),
                KT_NUMBER(*start));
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

static kt_status hand_over(kt_status status, const kt_scan_request *request, kt_result *table,
                           kt_result **result) {
  if (status != KT_OK) {
    kt_result_free(table);
    return status;
  }
  kt_result_stamp(table, "ringdown", status);
  kt_result_add_text(table, "version", kt_version());
  kt_result_add_number(table, "start", kt_result_value(table, 0, "start"));
  kt_result_add_number(table, "until", request->end);
  kt_result_describe_sources(table, &request->signal->source,
                             request->check ? &request->check->source : NULL);
  *result = table;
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
  KT_TRY(hand_over(status, &request, tables.main, result));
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
  KT_TRY(hand_over(status, &request, tables.main, result));
  describe_field(NULL, s, m, *result);
  kt_result_add_number(*result, "l", l);
  return KT_OK;
}
