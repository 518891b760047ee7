/* A derivative of order N along ingoing rays is a sum of N + 1 parts: the k-th derivative in T of
 * some combination of the nodes. The field itself is the one part of N = 0. Derivatives in T come
 * from the polynomial of Psi_T, since those from the equation would cancel in the tail. */
#include "evolution/tracer.h"

#include "background/rays.h"
#include "evolution/samples.h"

#include <kerrtail/run.h>

/* The samples of one part: at the start of a step and at its stages. */
enum { INSTANTS = KT_MAX_STAGES + 1 };

/* Weights are made for so many pairs of a time and a part at once. */
enum { WEIGHTS_AT_ONCE = 64 };

/* The weights of those samples in the value at one time, or in one of its derivatives. They are
 * complex if the samples are in a rotating frame. */
typedef struct kt_dense_weights {
  kt_scalar of[INSTANTS], im[INSTANTS];
} dense_weights;

static size_t parts_of(const kt_problem *problem) { return (size_t)problem->derivative + 1; }

static void probe_parts(const kt_state *layout, big R, int order, kt_probe *probes) {
  kt_ray_factors factors;
  kt_ray_derivative(R, order, factors);
  for (int i = 0; i < layout->grid->basis.count; i++) {
    kt_taylor_series weights;
    size_t first = kt_grid_taylor(layout->grid, R, i, order, weights);
    for (int k = 0; k <= order; k++) {
      big sum = BIG_ZERO;
      for (int j = 0, factorial = 1; j + k <= order; factorial *= ++j)
        sum = big_mac(sum, factors[j][k], big_times(factorial, weights[j]));
      probes[k].first = first;
      probes[k].count = (size_t)layout->grid->basis.count;
      probes[k].value[i] = kt_scalar_of(layout->precision, sum);
    }
  }
}

kt_status kt_tracer_prepare(kt_tracer *tracer, const kt_problem *problem, const kt_state *layout) {
  size_t parts = parts_of(problem);
  kt_tracer_free(tracer);
  KT_TRY(KT_NEW(tracer->probes, problem->radius_count * parts));
  for (size_t i = 0; i < problem->radius_count; i++) {
    big radius;
    KT_TRY(kt_grid_locate(layout->grid, "R", problem->radii[i], &radius));
    if (problem->derivative > 0)
      probe_parts(layout, radius, problem->derivative, &tracer->probes[i * parts]);
    else
      kt_grid_probe(layout->grid, radius, layout->precision, &tracer->probes[i]);
  }
  KT_TRY(KT_NEW(tracer->weights, WEIGHTS_AT_ONCE));
  return KT_NEW(tracer->samples, (1 + parts * INSTANTS) * kt_state_rows(layout));
}

void kt_tracer_free(kt_tracer *tracer) {
  kt_dealloc(tracer->probes);
  kt_dealloc(tracer->samples);
  kt_dealloc(tracer->weights);
  *tracer = (kt_tracer){0};
}

/* From the derivatives of a turning field to those of the field: each is d/dT - i omega. */
static void turn_back(double omega, cbig phase, int order, cbig weights[KT_MAX_DERIVATIVE + 1]) {
  for (int done = 0; done < order; done++)
    for (int k = order; k > done; k--)
      weights[k] =
          cbig_add(weights[k], cbig_scale(kt_big(omega),
                                          (cbig){weights[k - 1].im, big_neg(weights[k - 1].re)}));
  for (int k = 0; k <= order; k++)
    weights[k] = kt_cbig_mul(phase, weights[k]);
}

static void weigh(const kt_pass *pass, const kt_stepper *stepper, const kt_lagrange *times,
                  size_t time, dense_weights *weights) {
  const kt_state *start = kt_stepper_previous(stepper, 0);
  int order = pass->problem->derivative;
  double omega = stepper->options.rotation;
  big size = stepper->step.size, elapsed = big_sub(kt_pass_time(pass, time), start->time),
      fraction = big_div(elapsed, size), values[INSTANTS];
  cbig phase = kt_cbig_phase(big_times(-omega, elapsed));
  kt_lagrange_weights(times, fraction, values, NULL);
  for (int i = 0; i < times->count; i++) {
    cbig own[KT_MAX_DERIVATIVE + 1] = {cbig_real(values[i])};
    kt_taylor_series exact;
    if (order > 0)
      kt_lagrange_taylor(times, i, fraction, order, exact);
    big scale = kt_big(1);
    for (int k = 1; k <= order; k++) {
      scale = big_div(big_times(k, scale), size);
      own[k] = cbig_real(big_mul(scale, exact[k]));
    }
    if (omega != 0)
      turn_back(omega, phase, order, own);
    for (int k = 0; k <= order; k++) {
      weights[k].of[i] = kt_scalar_of(start->precision, own[k].re);
      if (omega != 0)
        weights[k].im[i] = kt_scalar_of(start->precision, own[k].im);
    }
  }
}

/* The samples of one field in one part. */
typedef struct {
  const kt_stepper *stepper;
  const kt_scalar *first;
  size_t instants;
} samples;

static kt_scalar combine(samples own, const dense_weights *weights, size_t row) {
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(own.stepper->layout->precision);
  size_t rows = kt_state_rows(own.stepper->layout);
  kt_scalar sum = scalar->dot(weights->of, kt_span_of(own.first + row, rows), own.instants);
  if (own.stepper->options.rotation == 0)
    return sum;
  kt_scalar crossed =
      scalar->dot(weights->im, kt_span_of(own.first + (row ^ 1), rows), own.instants);
  crossed = row % 2 ? crossed : scalar->negate(&crossed);
  return scalar->add(&sum, &crossed);
}

/* Sums the parts, into the first of the tracer's samples. */
static void sum_parts(const kt_tracer *self, const kt_pass *pass, const kt_stepper *stepper,
                      const dense_weights *weights, size_t instants) {
  const kt_state *layout = stepper->layout;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(layout->precision);
  size_t rows = kt_state_rows(layout),
         wanted = (size_t)pass->plan.modes.reported * (size_t)kt_modes_parts(layout->modes);
  for (size_t row = 0; row < wanted; row++) {
    kt_scalar *value = &self->samples[row], *rate = value + layout->components;
    samples rates = {stepper, self->samples + rows + layout->components, instants};
    *value = combine((samples){stepper, self->samples + rows, instants}, weights, row);
    *rate = combine(rates, weights, row);
    for (size_t k = 1; k < parts_of(pass->problem); k++) {
      rates.first += INSTANTS * rows;
      kt_scalar in_value = combine(rates, &weights[k - 1], row),
                in_rate = combine(rates, &weights[k], row);
      *value = scalar->add(value, &in_value);
      *rate = scalar->add(rate, &in_rate);
    }
  }
}

static void record_some(const kt_tracer *self, const kt_pass *pass, kt_stepper *stepper,
                        size_t first, size_t end) {
  const kt_state *layout = stepper->layout;
  size_t rows = kt_state_rows(layout), radii = pass->problem->radius_count,
         parts = parts_of(pass->problem);
  for (size_t place = 0; place < pass->problem->sets * radii; place++) {
    int set = (int)(place / radii);
    kt_trace trace = {.modes = (size_t)pass->plan.modes.reported, .fields = KT_FIELD_PSI_T + 1};
    for (size_t k = 0; k < parts; k++) {
      const kt_probe *probe = &self->probes[place % radii * parts + k];
      kt_scalar *start = self->samples + (1 + k * INSTANTS) * rows;
      trace.samples = start + rows;
      kt_state_sample(kt_stepper_previous(stepper, set), probe, start);
      kt_stepper_trace(stepper, set, probe, &trace);
    }
    for (size_t time = first; time < end; time++) {
      dense_weights *own = &self->weights[(time - first) * parts];
      if (place == 0)
        weigh(pass, stepper, trace.times, time, own);
      sum_parts(self, pass, stepper, own, (size_t)trace.nodes + 1);
      for (int k = 0; k < pass->plan.modes.reported; k++)
        kt_keep_mode(layout, self->samples, k,
                     kt_pass_mode(pass, time, (size_t)set, place % radii, k));
    }
  }
  for (size_t set = 0; set < pass->problem->sets; set++)
    kt_keep_burst_sizes(pass, stepper->shown[set], first, end, set);
}

void kt_tracer_record(const kt_tracer *tracer, const kt_pass *pass, kt_stepper *stepper,
                      size_t first, size_t end) {
  for (size_t at_once = WEIGHTS_AT_ONCE / parts_of(pass->problem); first < end; first += at_once)
    record_some(tracer, pass, stepper, first, KT_MIN(first + at_once, end));
}
