/* The terms in the ringing of an evolution, with their names. */
#include "observable/ringing.h"
#include "table/fits.h"

static kt_status add_terms(kt_ringing *self, int l, const kt_scan_request *signal, kt_ringdown *fit,
                           const kt_keyed_tables *tables) {
  (void)l, (void)signal;
  KT_TRY(kt_catalogue_name(self->catalogue, self->convergence.problem.equation->background, fit));
  kt_result_add_ringdown(tables, fit);
  return KT_OK;
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"l", "R", KT_TERM_COLUMNS, NULL};
  static const char *const summary[] = {"l", "R", KT_SUMMARY_COLUMNS, NULL};
  static const kt_ringing_rows rows = {columns, "fits", summary, KT_MOST_TERMS, 1, true, add_terms};
  return kt_ringing_tabulate(state, &rows, table);
}

static const kt_observable observable = {
    .size = sizeof(kt_ringing), .open = kt_ringing_open, .tabulate = tabulate, KT_OF_RINGING};

kt_status kt_run_ringdown(kt_run *run, double start, double end, const int *l, size_t l_count,
                          const double *radii, size_t radius_count, kt_result **result) {
  return kt_run_measure(
      run, &observable,
      (kt_request){{radii, radius_count, l, l_count}, .start = start, .until = end}, result);
}
