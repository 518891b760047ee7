#include "run/tracer.h"

#include "run/samples.h"

kt_status kt_tracer_prepare(kt_tracer *tracer, const kt_problem *problem, const kt_state *layout) {
  kt_tracer_free(tracer);
  KT_TRY(KT_NEW(tracer->probes, problem->radius_count));
  for (size_t i = 0; i < problem->radius_count; i++) {
    big radius;
    KT_TRY(kt_grid_locate(layout->grid, "R", problem->radii[i], &radius));
    kt_grid_probe(layout->grid, radius, layout->precision, &tracer->probes[i]);
  }
  return KT_NEW(tracer->samples, (KT_MAX_STAGES + 2) * kt_state_rows(layout));
}

void kt_tracer_free(kt_tracer *tracer) {
  kt_dealloc(tracer->probes);
  kt_dealloc(tracer->samples);
  *tracer = (kt_tracer){0};
}

/* The weights of the start of the latest step and of its stages, at one time. */
typedef struct {
  kt_scalar of[KT_MAX_STAGES + 1];
} dense_weights;

static void weigh(const kt_pass *pass, const kt_stepper *stepper, const kt_lagrange *times,
                  size_t time, dense_weights *weights) {
  const kt_state *start = kt_stepper_previous(stepper, 0);
  big exact[KT_MAX_STAGES + 1], elapsed = big_sub(kt_pass_time(pass, time), start->time);
  kt_lagrange_weights(times, big_div(elapsed, stepper->step.size), exact, NULL);
  for (int i = 0; i < times->count; i++)
    weights->of[i] = kt_scalar_of(start->precision, exact[i]);
}

static void record_some(const kt_tracer *self, const kt_pass *pass, kt_stepper *stepper,
                        size_t first, size_t end, dense_weights *weights) {
  const kt_state *layout = stepper->layout;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(layout->precision);
  size_t rows = kt_state_rows(layout), radii = pass->problem->radius_count,
         wanted = (size_t)pass->plan.modes.reported * (size_t)kt_modes_parts(layout->modes);
  kt_scalar *values = self->samples, *start = values + rows;
  for (size_t place = 0; place < pass->problem->sets * radii; place++) {
    int set = (int)(place / radii);
    const kt_probe *probe = &self->probes[place % radii];
    kt_trace trace = {.modes = (size_t)pass->plan.modes.reported,
                      .fields = KT_FIELD_PSI_T + 1,
                      .samples = start + rows};
    kt_state_sample(kt_stepper_previous(stepper, set), probe, start);
    kt_stepper_trace(stepper, set, probe, &trace);
    for (size_t time = first; time < end; time++) {
      if (place == 0)
        weigh(pass, stepper, trace.times, time, &weights[time - first]);
      for (size_t i = 0; i < trace.fields * wanted; i++) {
        size_t row = i / wanted * layout->components + i % wanted;
        values[row] = scalar->dot(weights[time - first].of, kt_span_of(start + row, rows),
                                  (size_t)trace.nodes + 1);
      }
      for (int k = 0; k < pass->plan.modes.reported; k++)
        kt_keep_mode(layout, values, k, kt_pass_mode(pass, time, (size_t)set, place % radii, k));
    }
  }
  for (size_t set = 0; set < pass->problem->sets; set++)
    kt_keep_burst_sizes(pass, stepper->shown[set], first, end, set);
}

void kt_tracer_record(const kt_tracer *tracer, const kt_pass *pass, kt_stepper *stepper,
                      size_t first, size_t end) {
  enum { TIMES_AT_ONCE = 64 };
  dense_weights weights[TIMES_AT_ONCE];
  for (; first < end; first += TIMES_AT_ONCE)
    record_some(tracer, pass, stepper, first, KT_MIN(first + TIMES_AT_ONCE, end), weights);
}
