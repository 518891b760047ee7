#include "table/fits.h"

#include "support/environment.h"

#include <math.h>

void kt_result_add_ringdown(kt_result *table, kt_result *summary, const double *keys,
                            size_t key_count, const kt_ringdown *fit) {
  for (const kt_ringdown_term *term = fit->terms; term < fit->terms + fit->count; term++) {
    kt_result_add_keyed_row(table, keys, key_count,
                            (double[]){creal(term->omega), cimag(term->omega), term->omega_error,
                                       creal(term->amplitude), cimag(term->amplitude),
                                       term->amplitude_error, term->resolution, fit->unexplained,
                                       NAN, NAN});
    kt_result_judge_row(table, fit->verdict, fit->message);
  }
  kt_result_add_keyed_row(summary, keys, key_count,
                          (double[]){fit->count, fit->noise, fit->unexplained, NAN, NAN});
  kt_result_judge_row(summary, fit->verdict, fit->message);
}

static kt_status hand_over(kt_result *table, kt_status status, kt_result **result) {
  if (status == KT_OK) {
    kt_result_add_text(table, "version", kt_version());
    *result = table;
  } else {
    kt_result_free(table);
  }
  return status;
}

static void describe_sources(kt_result *table, const kt_signal_source *sources) {
  kt_result_add_provenance(table, &sources[0].table, false);
  kt_result_add_provenance(table, &sources[1].table, true);
  if (sources[0].origin != 0)
    kt_result_add_number(table, "origin", sources[0].origin);
}

kt_status kt_result_create_from_tail(const kt_tail *tail, kt_result **result) {
  static const char *const columns[] = {KT_TAIL_COLUMNS, NULL};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_NOT_NULL(tail);
  kt_result *table = NULL;
  kt_status status = kt_result_create(columns, 1, true, &table);
  KT_TRY(hand_over(table, status, result));
  kt_result_add_tail(table, NULL, 0, tail);
  describe_sources(table, tail->sources);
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
  KT_TRY(hand_over(table, status, result));
  kt_result_add_ringdown(table, summary, NULL, 0, ringdown);
  kt_result_add_number(table, "start", ringdown->start);
  kt_result_add_number(table, "until", ringdown->end);
  describe_sources(table, ringdown->sources);
  return KT_OK;
}
