#include "table/fits.h"

#include "support/environment.h"

#include <math.h>

void kt_result_add_ringdown(const kt_keyed_tables *tables, const kt_ringdown *fit) {
  for (const kt_ringdown_term *term = fit->terms; term < fit->terms + fit->count; term++) {
    const kt_mode_name *name = &term->name;
    double blank = name->known ? 0 : NAN;
    kt_result_add_keyed_row(
        tables->main, tables->keys, tables->key_count,
        (double[]){creal(term->omega), cimag(term->omega), term->omega_error,
                   creal(term->amplitude), cimag(term->amplitude), term->amplitude_error,
                   term->resolution, fit->unexplained, NAN, NAN, name->l + blank, name->n + blank,
                   name->mirror + blank, creal(name->omega) + blank, cimag(name->omega) + blank});
    kt_result_judge_row(tables->main, fit->verdict, fit->message);
  }
  kt_result_add_keyed_row(tables->part, tables->keys, tables->key_count,
                          (double[]){fit->count, fit->noise, fit->unexplained, NAN, NAN});
  kt_result_judge_row(tables->part, fit->verdict, fit->message);
}

static kt_status hand_over(kt_result *table, const char *measurement, kt_status status,
                           kt_result **result) {
  if (status == KT_OK) {
    kt_result_stamp(table, measurement, status);
    kt_result_add_text(table, "version", kt_version());
    *result = table;
  } else {
    kt_result_free(table);
  }
  return status;
}

void kt_result_describe_sources(kt_result *table, const kt_signal_source *signal,
                                const kt_signal_source *check) {
  double origin = signal->origin;
  kt_result_add_provenance(table, &signal->table, false);
  if (check)
    kt_result_add_provenance(table, &check->table, true);
  if (origin != 0)
    kt_result_add_number(table, "origin", origin);
}

kt_status kt_result_create_from_tail(const kt_tail *tail, kt_result **result) {
  static const char *const columns[] = {KT_TAIL_COLUMNS, NULL};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(tail);
  kt_result *table = NULL;
  kt_status status = kt_result_create(columns, 1, true, &table);
  KT_TRY(hand_over(table, "tail", status, result));
  kt_result_add_tail(table, NULL, 0, tail);
  kt_result_describe_sources(table, tail->sources, tail->sources + 1);
  return KT_OK;
}

kt_status kt_result_create_from_ringdown(const kt_ringdown *ringdown, kt_result **result) {
  static const char *const columns[] = {KT_TERM_COLUMNS, NULL}, *const summary_columns[] = {
                                                                    KT_SUMMARY_COLUMNS, NULL};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(ringdown);
  kt_result *table = NULL, *summary = NULL;
  kt_status status = kt_result_create(columns, KT_MOST_TERMS, true, &table);
  KT_THEN(status, kt_result_add_part(table, "fits", summary_columns, 1, true, &summary));
  KT_TRY(hand_over(table, "ringdown", status, result));
  kt_result_add_ringdown(&(kt_keyed_tables){table, .part = summary}, ringdown);
  kt_result_add_number(table, "start", ringdown->start);
  kt_result_add_number(table, "until", ringdown->end);
  kt_result_describe_sources(table, ringdown->sources, ringdown->sources + 1);
  return KT_OK;
}
