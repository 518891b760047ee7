/* The hole that the ringing of an evolution shows. */
#include "spectroscopy/remnant.h"
#include "observable/ringing.h"

static kt_status open_state(void *state, const kt_request *request) {
  const kt_ringing *self = state;
  const kt_equation *equation = request->equation;
  KT_TRY(kt_check_mode_spin(equation->background, &(double){0}));
  KT_TRY(kt_ringing_open(state, request));
  for (size_t i = 0; i < self->outputs.l_count; i++)
    KT_TRY(kt_check_mode_label((kt_mode_label){equation->s, self->outputs.l[i], equation->m, 0}));
  return KT_OK;
}

static kt_status add_hole(kt_ringing *self, int l, const kt_scan_request *signal, kt_ringdown *fit,
                          const kt_keyed_tables *tables) {
  return kt_add_remnant(signal, fit, self->catalogue, l, tables);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"l", "R", KT_REMNANT_COLUMNS, NULL};
  static const kt_ringing_rows rows = {columns, "scan",  columns, 1, KT_REMNANT_SCAN_ROWS,
                                       true,    add_hole};
  return kt_ringing_tabulate(state, &rows, table);
}

static const kt_observable observable = {
    .size = sizeof(kt_ringing), .open = open_state, .tabulate = tabulate, KT_OF_RINGING};

kt_status kt_run_remnant(kt_run *run, double start, double end, const int *l, size_t l_count,
                         const double *radii, size_t radius_count, kt_result **result) {
  return kt_run_measure(
      run, &observable,
      (kt_request){{radii, radius_count, l, l_count}, .start = start, .until = end}, result);
}
