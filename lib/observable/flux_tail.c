/* The decay exponents of the fluxes of energy and angular momentum. */
#include "evolution/recorder.h"
#include "verify/decay.h"

static const int quantities[] = {KT_ENERGY, KT_ANGMOM};

static size_t row_bytes(const kt_pass *pass) {
  return pass->problem->radius_count * sizeof(kt_density_sample);
}

/* Nothing reads the last radius, which is the reference for modes. */
static kt_status record(const kt_recorder *self, size_t time) {
  const kt_problem *problem = self->pass->problem;
  for (size_t r = 0; r + 1 < problem->radius_count; r++)
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++)
      KT_TRY(kt_operator_flux(self->stepper->op, self->stepper->layout, q, problem->radii[r],
                              &kt_pass_density(self->pass, time, r)->flux[q]));
  return KT_OK;
}

static kt_reading read_flux(const kt_pass *pass, size_t time, size_t set, size_t radius,
                            int quantity) {
  (void)set;
  return (kt_reading){.value = kt_pass_density(pass, time, radius)->flux[quantity]};
}

static const kt_meter meter = {.rows = KT_ROWS_DENSITIES,
                               .demands.sums_modes = true,
                               .row_bytes = row_bytes,
                               .record = record,
                               .read = read_flux};

static kt_status open_state(void *state, const kt_request *request) {
  const kt_equation *equation = request->equation;
  kt_outputs outputs = request->outputs;
  for (size_t i = 0; i < outputs.radius_count; i++)
    KT_TRY(kt_check_radiation(
        equation->s, kt_big_double(kt_background_radius(equation->background, outputs.radii[i]))));
  outputs.l = quantities;
  outputs.l_count = equation->m == 0 ? 1 : 2;
  return kt_decay_add(state, request, &meter, &request->drives->terms, 1, outputs);
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"quantity", "R", KT_TAIL_COLUMNS, NULL};
  const kt_search *search = ((kt_decay *)state)->searches;
  size_t radii = search->outputs.radius_count, rows = search->outputs.l_count * radii;
  KT_TRY(kt_result_create(columns, rows, true, table));
  for (size_t i = 0; i < rows; i++) {
    int quantity = quantities[i / radii];
    kt_result_add_tail(*table, (double[]){quantity, search->outputs.radii[i % radii]}, 2,
                       &search->tails[i]);
    kt_result_label(*table, 0, quantity == KT_ENERGY ? "energy" : "angmom");
  }
  kt_decay_describe(state, *table);
  return KT_OK;
}

static const kt_observable observable = {.call = KT_CALL_FLUX_TAIL,
                                         .feature = {"a tail", .excludes = {KT_NEEDS_AN_END}},
                                         .takes = KT_TAKES_DRIVES | KT_TAKES_RADII,
                                         .size = sizeof(kt_decay),
                                         .open = open_state,
                                         .tabulate = tabulate,
                                         .close = kt_decay_close,
                                         KT_BY_DECAY};

kt_status kt_run_flux_tail(kt_run *run, double until, const double *radii, size_t radius_count,
                           kt_result **result) {
  return kt_run_measure(run, &observable,
                        (kt_request){{radii, .radius_count = radius_count}, .until = until},
                        result);
}
