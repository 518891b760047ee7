/* The amplitudes of given modes in the ringing of an evolution. */
#include "spectroscopy/amplitudes.h"
#include "observable/ringing.h"

typedef struct {
  kt_ringing ringing;
  kt_mode_list modes;
} measurement;

static kt_status open_state(void *state, const kt_request *request) {
  const kt_equation *equation = request->equation;
  KT_TRY(kt_mode_list_make(equation->background, equation->s, equation->m, request->labels,
                           request->label_count, &((measurement *)state)->modes));
  return kt_ringing_open(state, request);
}

static kt_status add_modes(kt_ringing *self, int l, const kt_scan_request *signal, kt_ringdown *fit,
                           const kt_keyed_tables *tables) {
  (void)l, (void)fit;
  return kt_add_amplitudes(signal, &((measurement *)self)->modes, tables);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"l", "R", KT_AMPLITUDE_COLUMNS, NULL};
  size_t count = ((measurement *)state)->modes.count;
  return kt_ringing_tabulate(
      state,
      &(kt_ringing_rows){columns, "scan", columns, count, KT_MOST_STARTS * count, false, add_modes},
      table);
}

static const kt_observable observable = {
    .size = sizeof(measurement), .open = open_state, .tabulate = tabulate, KT_OF_RINGING};

kt_status kt_run_amplitudes(kt_run *run, const int *labels, size_t label_count, double start,
                            double end, const int *l, size_t l_count, const double *radii,
                            size_t radius_count, kt_result **result) {
  return kt_run_measure(run, &observable,
                        (kt_request){{radii, radius_count, l, l_count},
                                     .start = start,
                                     .until = end,
                                     .labels = labels,
                                     .label_count = label_count},
                        result);
}
