/* Implicit steps on spectral elements: spreads the kernels over threads, and keeps the factors for
 * as long as the step keeps its size. */
#include "stepper/elements/system.h"

typedef struct {
  const kt_operator *op;
  const kt_state *layout;
  const kt_element_kernels *kernels;
  kt_radau radau;
  double rotation;
  kt_element_system system;
  size_t states, scratch_size;
  double *scratch, *norms;

  const kt_step *step;
  big factored;                 /* The size of step that the factors are for. */
  unsigned long solved;         /* The serial of the step that the solutions are for. */
  big output_size, output_part; /* The step that `output` is prepared for. */
  kt_element_output output;

  big traced_size, traced_part; /* The step that the rest is prepared for. */
  kt_scalar trace_weights[KT_MAX_STAGES];
  /* [node][field][part]: the weights of that part at the start, of the re and im of each z_j, and
   * with a rotation of the other part at the start. */
  kt_scalar trace_rows[KT_MAX_STAGES][2][2][2 * KT_MAX_STAGES + 2];
} engine;

static void destroy(void *handle) {
  engine *self = handle;
  if (!self)
    return;
  kt_element_system_free(&self->system);
  kt_dealloc(self->scratch);
  kt_dealloc(self->norms);
  kt_dealloc(self);
}

static kt_status create(const kt_operator *op, const kt_state *layout,
                        const kt_engine_options *options, void **handle) {
  engine *self;
  KT_TRY(KT_NEW(self, 1));
  *handle = self;
  self->op = op;
  self->layout = layout;
  self->rotation = options->rotation;
  self->states = (size_t)options->states;
  self->kernels = kt_element_kernels_for(layout->precision, options->isa);
  KT_TRY(kt_radau_build(options->stages, kt_modes_parts(op->modes) == 1, &self->radau));
  KT_TRY(kt_element_system_build(op, layout, options, (size_t)self->radau.poles,
                                 (size_t)self->kernels->lanes, &self->system));
  self->scratch_size =
      kt_element_scratch_size(&self->system) * 2 * self->system.pack + KT_SCRATCH_GAP;
  KT_TRY(KT_NEW(self->scratch, self->scratch_size * (size_t)options->threads));
  return KT_NEW(self->norms, self->system.blocks * self->states);
}

static double *scratch_of(const engine *self, int thread) {
  return self->scratch + (size_t)thread * self->scratch_size;
}

static void factor_block(void *context, int task, int thread) {
  const engine *self = context;
  self->kernels->factor_block(&self->system, (size_t)task / self->system.poles,
                              (size_t)task % self->system.poles, scratch_of(self, thread));
}

static void factor_boundaries(void *context, int task, int thread) {
  const engine *self = context;
  (void)thread;
  self->kernels->factor_boundaries(&self->system, (size_t)task);
}

/* The states run fastest, so that a block's factors stay in the cache for all of them. */
static void solve_block(void *context, int task, int thread) {
  const engine *self = context;
  size_t state = (size_t)task % self->states;
  self->kernels->solve_block(&self->system, state, self->step->from[state],
                             (size_t)task / self->states, scratch_of(self, thread));
}

static void solve_boundaries(void *context, int task, int thread) {
  const engine *self = context;
  (void)thread;
  self->kernels->solve_boundaries(&self->system, (size_t)task % self->states,
                                  (size_t)task / self->states);
}

static void emit_block(void *context, int task, int thread) {
  const engine *self = context;
  size_t state = (size_t)task % self->states, block = (size_t)task / self->states;
  if (self->solved != self->step->serial)
    self->kernels->complete_block(&self->system, state, block, scratch_of(self, thread));
  self->norms[task] =
      self->kernels->emit_block(&self->system, &self->output, state, self->step->from[state],
                                self->step->to[state], block, scratch_of(self, thread));
}

static kt_status factorise(engine *self, const kt_step *step) {
  self->factored = BIG_ZERO;
  KT_TRY(kt_element_system_shift(self->op, self->layout,
                                 &(kt_frame_step){&self->radau, self->rotation, step->size},
                                 &self->system));
  kt_pool_run(step->pool, (int)(self->system.blocks * self->system.poles), factor_block, self);
  kt_pool_run(step->pool, (int)self->system.poles, factor_boundaries, self);
  self->factored = step->size;
  return KT_OK;
}

static kt_status solve(engine *self, const kt_step *step) {
  const kt_element_system *system = &self->system;
  if (!big_equal(self->factored, step->size))
    KT_TRY(factorise(self, step));
  big times[KT_MAX_STAGES];
  for (size_t i = 0; system->forces.values && i < system->stages; i++)
    times[i] = big_mac(step->from[0]->time, self->radau.times.nodes[i + 1], step->size);
  if (system->forces.values)
    KT_TRY(kt_forcing_evaluate(&step->forcing, self->layout, times, system->stages,
                               &self->system.forces));
  kt_pool_run(step->pool, (int)(system->blocks * self->states), solve_block, self);
  kt_pool_run(step->pool, (int)(system->poles * self->states), solve_boundaries, self);
  return KT_OK;
}

static void prepare_output(engine *self, const kt_step *step) {
  kt_precision precision = self->layout->precision;
  const kt_frame_step frame = {&self->radau, self->rotation, step->size};
  big fraction = big_div(step->part, step->size);
  kt_frame_weights weights[2];
  kt_frame_dense(&frame, fraction, weights);
  kt_frame_turn_back(&frame, fraction, weights);
  for (int field = 0; field < 2; field++)
    self->output.start[field] = kt_complex_scalar_of(precision, weights[field].start);
  for (size_t j = 0; j < self->system.poles; j++) {
    self->output.psi[j] = kt_complex_scalar_of(precision, weights[0].of[j]);
    self->output.psi_T[j] = kt_complex_scalar_of(precision, weights[1].of[j]);
  }
  self->output.turns = self->rotation != 0;
  self->output.keeps_start = !big_equal(step->part, step->size);
  self->output_size = step->size;
  self->output_part = step->part;
}

static kt_status take_step(void *handle, const kt_step *step) {
  engine *self = handle;
  self->step = step;
  if (self->solved != step->serial)
    KT_TRY(solve(self, step));
  if (!big_equal(self->output_size, step->size) || !big_equal(self->output_part, step->part))
    prepare_output(self, step);
  self->output.with_slope = !step->without_slope;
  kt_pool_run(step->pool, (int)(self->system.blocks * self->states), emit_block, self);
  self->solved = step->serial;
  kt_sum_norms(step, (int)self->states, self->norms, (int)self->system.blocks);
  return KT_OK;
}

/* The Radau rule on the part of the step taken. For a full step its nodes are the stages. */
static void prepare_trace(engine *self, const kt_step *step) {
  kt_precision precision = self->layout->precision;
  big fraction = big_div(step->part, step->size);
  for (int node = 0; node < self->radau.stages; node++) {
    kt_frame_weights weights[2];
    kt_frame_dense(&(kt_frame_step){&self->radau, self->rotation, step->size},
                   big_mul(fraction, self->radau.times.nodes[node + 1]), weights);
    self->trace_weights[node] =
        kt_scalar_of(precision, big_mul(step->part, self->radau.weights[node]));
    for (int field = 0; field < 2; field++) {
      kt_scalar *re = self->trace_rows[node][field][0], *im = self->trace_rows[node][field][1];
      re[0] = im[0] = kt_scalar_of(precision, weights[field].start.re);
      re[2 * self->system.poles + 1] = kt_scalar_of(precision, big_neg(weights[field].start.im));
      im[2 * self->system.poles + 1] = kt_scalar_of(precision, weights[field].start.im);
      for (size_t j = 0; j < self->system.poles; j++) {
        re[2 * j + 1] = im[2 * j + 2] = kt_scalar_of(precision, weights[field].of[j].re);
        im[2 * j + 1] = kt_scalar_of(precision, weights[field].of[j].im);
        re[2 * j + 2] = kt_scalar_of(precision, big_neg(weights[field].of[j].im));
      }
    }
  }
  self->traced_size = step->size;
  self->traced_part = step->part;
}

static void trace_step(void *handle, const kt_step *step, int state, const kt_probe *probe,
                       kt_trace *trace) {
  engine *self = handle;
  const kt_element_system *system = &self->system;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(self->layout->precision);
  if (!big_equal(self->traced_size, step->size) || !big_equal(self->traced_part, step->part))
    prepare_trace(self, step);
  size_t lanes = (size_t)self->kernels->lanes, element = probe->first / (system->nodes - 1),
         per_node = 2 * system->poles * system->pack, components = self->layout->components;
  kt_scalar values[2 * KT_MAX_STAGES + 2];
  for (size_t k = 0; k < trace->modes; k++)
    for (size_t field = 0; field < trace->fields; field++) {
      const kt_scalar *weights = field == KT_FIELD_PSI_R ? probe->slope : probe->value;
      const double *z = kt_element_solution(system, (size_t)state, element / lanes, k) +
                        probe->first % (system->nodes - 1) * per_node + element % lanes;
      size_t kind = field == KT_FIELD_PSI_T;
      /* Psi_T comes from the same z_j as Psi. */
      for (size_t j = 0; j < 2 * system->poles && field != KT_FIELD_PSI_T; j++)
        values[j + 1] =
            scalar->dot(weights, (kt_span){z + j * system->pack, per_node, lanes}, probe->count);
      for (size_t part = 0, row = k * system->parts; part < system->parts; part++, row++) {
        values[0] = scalar->dot(
            weights, kt_state_span(step->from[state], kind * components + row, probe->first),
            probe->count);
        if (self->rotation != 0)
          values[2 * system->poles + 1] = scalar->dot(
              weights,
              kt_state_span(step->from[state], kind * components + (row ^ 1), probe->first),
              probe->count);
        for (size_t node = 0; node < system->stages; node++)
          trace->samples[(node * KT_FIELDS + field) * components + row] =
              scalar->dot(self->trace_rows[node][kind][part], kt_span_of(values, 1),
                          2 * system->poles + 1 + (self->rotation != 0));
      }
    }
  trace->nodes = self->radau.stages;
  trace->weights = self->trace_weights;
  trace->fractions = self->radau.times.nodes + 1;
  trace->times = &self->radau.times;
}

const kt_engine kt_element_engine = {create, destroy, take_step, trace_step};
