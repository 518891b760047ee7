#include "flux/work.h"

#include <string.h>

kt_status kt_work_create(const kt_slice *slice, const kt_state *layout, double R1, double R2,
                         kt_work **work) {
  KT_TRY(KT_NEW(*work, 1));
  kt_work *self = *work;
  self->slice = slice;
  KT_TRY(kt_grid_locate(layout->grid, "R1", R1, &self->R1));
  KT_TRY(kt_grid_locate(layout->grid, "R2", R2, &self->R2));
  KT_TRY(KT_NEW(self->S, layout->components));
  return kt_forces_init(&self->forces, layout, layout->precision, KT_MAX_STAGES);
}

void kt_work_free(kt_work *work) {
  if (!work)
    return;
  kt_forces_free(&work->forces);
  kt_dealloc(work->S);
  kt_dealloc(work);
}

typedef struct {
  kt_work *work;
  kt_stepper *stepper;
  int state;
  const kt_integrand *integrand;
} integration;

/* Adds one radius, where S is interpolated by the probe, or else is the drop at the boundary. */
static void add_radius(integration self, const kt_probe *probe, bool at_boundary,
                       kt_scalar weight) {
  const kt_scalar_kernels *scalar = self.integrand->scalar;
  const kt_forces *forces = &self.work->forces;
  kt_trace trace = {
      .modes = forces->modes, .fields = KT_FIELD_PSI_T + 1, .samples = self.integrand->samples};
  self.stepper->method->trace(self.stepper->engine, &self.stepper->step, self.state, probe, &trace);
  for (size_t node = 0; node < (size_t)trace.nodes; node++) {
    for (size_t row = 0; row < forces->modes * self.integrand->parts; row++)
      self.work->S[row] =
          at_boundary ? forces->drops[node * forces->components + row]
                      : scalar->dot(probe->value,
                                    (kt_span){kt_forces_row(forces, node, row) + probe->first, 1,
                                              forces->plane},
                                    probe->count);
    kt_scalar rate[KT_QUANTITIES], both = scalar->multiply(&weight, &trace.weights[node]);
    kt_integrand_work(self.integrand, self.work->S, forces->modes,
                      trace.samples + node * KT_FIELDS * forces->components, rate);
    kt_accumulate(self.integrand->scalar, &both, rate, self.work->side);
  }
}

/* A drop in Psi_R is the delta function S = a_RR times it. */
static void add_boundary(integration self, const kt_probe *probe) {
  const kt_state *layout = self.stepper->layout;
  big R = kt_grid_radius(layout->grid, probe->first), terms[KT_TERMS];
  if (big_less(R, self.work->R1) || big_less(self.work->R2, R))
    return;
  kt_operator_terms(self.stepper->op, R, terms);
  kt_scalar a_RR = kt_scalar_of(layout->precision, terms[KT_RR]),
            factor = kt_density_factors_at(self.stepper->op, layout->precision, R).work;
  add_radius(self, probe, true, self.integrand->scalar->multiply(&a_RR, &factor));
}

void kt_work_integrate(kt_work *work, kt_stepper *stepper, int state,
                       const kt_integrand *integrand) {
  integration self = {work, stepper, state, integrand};
  const kt_step *step = &stepper->step;
  const kt_forces *forces = &work->forces;
  kt_probe point = {.count = 1, .value = {kt_scalar_of(integrand->precision, kt_big(1))}};
  kt_trace rule = {0};
  big times[KT_MAX_STAGES];
  memset(work->side, 0, sizeof work->side);
  stepper->method->trace(stepper->engine, step, state, &point, &rule);
  for (int node = 0; node < rule.nodes; node++)
    times[node] = big_mac(step->from[state]->time, rule.fractions[node], step->part);
  work->lost |= kt_forcing_evaluate(&step->forcing, stepper->layout, times, (size_t)rule.nodes,
                                    &work->forces) != KT_OK;
  size_t count;
  for (const kt_slice_node *at = kt_slice_nodes(work->slice, &count); count > 0; count--, at++) {
    point.first = at->point;
    const kt_probe *probe = at->probe ? at->probe : &point;
    if (probe->first < forces->end && probe->first + probe->count > forces->first)
      add_radius(self, probe, false, integrand->scalar->multiply(&at->weight, &at->factors.work));
  }
  point.first = forces->boundary;
  if (forces->boundary > 0)
    add_boundary(self, &point);
}
