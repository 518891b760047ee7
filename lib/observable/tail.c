/* The decay exponents of modes. */
#include "observable/modes.h"
#include "verify/decay.h"

static kt_status open_state(void *state, const kt_request *request) {
  return kt_decay_add(state, request, &kt_mode_meter, &request->drives->terms, 1,
                      kt_request_outputs(request));
}

/* Elements resolve a signal only once its ringing has died. */
static double resolved_time(const kt_search *search) {
  const kt_outputs *outputs = &search->outputs;
  const kt_plan *plan = &search->pair.result.plan;
  double time = 0;
  for (size_t i = 0; i < outputs->l_count && plan->method == KT_METHOD_ELEMENTS; i++)
    for (size_t radius = 0; radius < outputs->radius_count; radius++)
      time = fmax(time, kt_pair_resolved_time(&search->pair, radius,
                                              kt_range_mode(&plan->modes, outputs->l[i])));
  return time;
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"l", "R", KT_TAIL_COLUMNS, NULL};
  const kt_search *search = ((kt_decay *)state)->searches;
  kt_outputs outputs = search->outputs;
  size_t radii = outputs.radius_count;
  KT_TRY(kt_result_create(columns, outputs.l_count * radii, true, table));
  for (size_t i = 0; i < outputs.l_count; i++)
    for (size_t r = 0; r < radii; r++)
      kt_result_add_tail(*table, (double[]){outputs.l[i], outputs.radii[r]}, 2,
                         &search->tails[i * radii + r]);
  kt_decay_describe(state, *table);
  return kt_add_history(&search->pair, outputs, resolved_time(search), *table);
}

static const kt_observable observable = {.call = KT_CALL_TAIL,
                                         .feature = {"a tail", .excludes = {KT_NEEDS_AN_END}},
                                         .takes =
                                             KT_TAKES_DRIVES | KT_TAKES_RADII | KT_TAKES_DERIVATIVE,
                                         .size = sizeof(kt_decay),
                                         .open = open_state,
                                         .tabulate = tabulate,
                                         .close = kt_decay_close,
                                         KT_BY_DECAY};

kt_status kt_run_tail(kt_run *run, double until, const int *l, size_t l_count, const double *radii,
                      size_t radius_count, kt_result **result) {
  return kt_run_measure(run, &observable,
                        (kt_request){{radii, radius_count, l, l_count}, .until = until}, result);
}
