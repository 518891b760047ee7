/* RK4 on tiles. For a linear equation, the classical method equals the nested form
 *   u + h L (u + h/2 L (u + h/3 L (u + h/4 L u))),
 * which needs no accumulator. The four stages sweep a tile together, a few points apart, so that
 * what they pass on stays in the innermost cache. A tile recomputes a few points of its neighbours,
 * so tiles are independent and any thread may take any. */
#include "stepper/finite_difference/engine.h"

#include "number/variant.h"
#include "stepper/finite_difference/scheme.h"

#include <string.h>

KT_VARIANT_TABLE(KT_EACH_VARIANT, fd_kernels);

enum { STAGES = KT_FD_STAGES, TRACE_NODES = 2 };

/* Of a shorter tile, more than half of the work would be its neighbours'. */
enum { SHORTEST_TILE = 48 };

typedef struct {
  const kt_state *layout;
  const kt_fd_kernels *kernels;
  kt_fd_scheme scheme;
  int states, tiles;
  size_t scratch_size;
  double *scratch;  /* The kernel's work space, for each thread. */
  kt_forces forces; /* In doubles, for each stage; or no values. */
  double *norms;    /* One for each state and tile. */

  const kt_step *step;
  big part; /* The step that the rest is prepared for. */
  double sigma;
  kt_fd_stage stages[STAGES];
  /* At each node: the weights of (start, end, start rate, end rate) in a value and in its rate. */
  kt_scalar hermite[TRACE_NODES][2][4], trace_weights[TRACE_NODES];
  big trace_fractions[TRACE_NODES];
} engine;

static void destroy(void *handle) {
  engine *self = handle;
  if (!self)
    return;
  kt_dealloc(self->scheme.radial);
  kt_dealloc(self->scheme.inverse);
  kt_dealloc(self->scratch);
  kt_forces_free(&self->forces);
  kt_dealloc(self->norms);
  kt_dealloc(self);
}

static ptrdiff_t tile_start(const engine *self, int tile) {
  return (ptrdiff_t)((long long)self->scheme.points / KT_MAX_LANES * tile / self->tiles *
                     KT_MAX_LANES);
}

static kt_status create(const kt_operator *op, const kt_state *layout,
                        const kt_engine_options *options, void **handle) {
  engine *self;
  KT_TRY(KT_NEW(self, 1));
  *handle = self;
  self->layout = layout;
  self->states = options->states;
  self->kernels = variants[layout->precision][options->isa];
  KT_TRY(kt_fd_scheme_build(op, layout, (size_t)self->kernels->lanes, &self->scheme));
  size_t threads = (size_t)options->threads;
  self->tiles = (int)KT_MAX(KT_MIN(threads, (size_t)self->scheme.points / SHORTEST_TILE), 1);
  self->scratch_size = kt_fd_work_size(layout) + KT_SCRATCH_GAP;
  KT_TRY(KT_NEW(self->scratch, self->scratch_size * threads));
  KT_TRY(KT_NEW(self->norms, (size_t)self->tiles * (size_t)self->states));
  return options->sourced ? kt_forces_init(&self->forces, layout, KT_PRECISION_DOUBLE, STAGES)
                          : KT_OK;
}

static kt_fd_view view_of(const kt_state *state) {
  return (kt_fd_view){kt_state_row(state, 0), state->plane};
}

static void step_tile(void *context, int task, int thread) {
  engine *self = context;
  int state = task % self->states, tile = task / self->states;
  self->norms[task] = self->kernels->advance(
      &self->scheme, self->stages, view_of(self->step->from[state]), view_of(self->step->to[state]),
      tile_start(self, tile), tile_start(self, tile + 1),
      self->scratch + (size_t)thread * self->scratch_size);
}

static kt_fd_stage stage_for(const kt_state *layout, big tau, double sigma) {
  big per_spacing = big_div(tau, layout->grid->spacing);
  return (kt_fd_stage){
      .tau = kt_scalar_of(layout->precision, tau),
      .tau_slope = kt_scalar_of(layout->precision, big_div(per_spacing, kt_big(12))),
      .tau_sigma = kt_scalar_of(layout->precision,
                                big_mul(kt_big_parameter(sigma), big_times(1.0 / 64, per_spacing))),
      .source_plane = layout->plane};
}

/* Cubic Hermite interpolation in time, at the two Gauss nodes: fluxes come out at fourth order. */
static void prepare_trace(engine *self, big h) {
  for (int node = 0; node < TRACE_NODES; node++) {
    big t = big_plus(0.5, big_over(node ? 1 : -1, big_sqrt(kt_big(12)))), rest = big_minus(1, t);
    big rise = big_mul(big_square(t), big_minus(3, big_times(2, t))), climb = big_over(1, h);
    big weights[2][4] = {{big_minus(1, rise), rise, big_mul3(h, t, big_square(rest)),
                          big_neg(big_mul3(h, rest, big_square(t)))},
                         {big_neg(climb), climb, big_minus(0.5, t), big_plus(-0.5, t)}};
    for (int i = 0; i < 8; i++)
      self->hermite[node][i / 4][i % 4] =
          kt_scalar_of(self->layout->precision, weights[i / 4][i % 4]);
    self->trace_fractions[node] = t;
    self->trace_weights[node] = kt_scalar_of(self->layout->precision, big_times(0.5, h));
  }
}

/* The means of S at the start, middle and end that make the nested form equal classical RK4. */
static kt_status evaluate_sources(engine *self, const kt_step *step) {
  size_t size = self->forces.components * self->forces.plane;
  double *start = self->forces.values, *second = start + size, *third = second + size,
         *fourth = third + size;
  big time = step->from[0]->time;
  const big times[] = {time, big_mac(time, kt_big(0.5), step->part), big_add(time, step->part)};
  KT_TRY(kt_forcing_evaluate(&step->forcing, self->layout, times, KT_LENGTH(times), &self->forces));
  for (size_t i = 0; i < size; i++) {
    double middle = second[i], end = third[i];
    second[i] = (start[i] + middle) / 2;
    third[i] = (start[i] + 2 * middle) / 3;
    fourth[i] = (start[i] + 4 * middle + end) / 6;
  }
  for (size_t s = 0; s < STAGES; s++)
    self->stages[s].source = start + s * size;
  return KT_OK;
}

static kt_status take_step(void *handle, const kt_step *step) {
  engine *self = handle;
  if (!big_equal(step->part, self->part) || step->sigma != self->sigma) {
    self->part = step->part;
    self->sigma = step->sigma;
    for (int s = 0; s < STAGES; s++)
      self->stages[s] =
          stage_for(self->layout, big_div(step->part, kt_big(STAGES - s)), step->sigma);
    prepare_trace(self, step->part);
  }
  if (self->forces.values)
    KT_TRY(evaluate_sources(self, step));
  self->step = step;
  kt_pool_run(step->pool, self->tiles * self->states, step_tile, self);
  kt_sum_norms(step, self->states, self->norms, self->tiles);
  return KT_OK;
}

static void trace_step(void *handle, const kt_step *step, int state, const kt_probe *probe,
                       kt_trace *trace) {
  const engine *self = handle;
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(self->layout->precision);
  const kt_state *ends[2] = {step->from[state], step->to[state]};
  size_t components = self->layout->components;
  for (size_t row = 0; row < trace->modes * (size_t)kt_modes_parts(self->layout->modes); row++) {
    kt_scalar values[4], slopes[4];
    for (size_t i = 0; i < 4; i++) {
      kt_span span = kt_state_span(ends[i % 2], i / 2 * components + row, probe->first);
      values[i] = scalar->dot(probe->value, span, probe->count);
      slopes[i] = scalar->dot(probe->slope, span, probe->count);
    }
    for (size_t node = 0; node < TRACE_NODES; node++) {
      kt_scalar *sample = trace->samples + node * KT_FIELDS * components + row;
      sample[KT_FIELD_PSI * components] =
          scalar->dot(self->hermite[node][0], kt_span_of(values, 1), 4);
      sample[KT_FIELD_PSI_T * components] =
          scalar->dot(self->hermite[node][1], kt_span_of(values, 1), 4);
      sample[KT_FIELD_PSI_R * components] =
          scalar->dot(self->hermite[node][0], kt_span_of(slopes, 1), 4);
    }
  }
  trace->nodes = TRACE_NODES;
  trace->weights = self->trace_weights;
  trace->fractions = self->trace_fractions;
}

typedef struct {
  const engine *self;
  kt_fd_stage stage;
  kt_fd_view state, rate;
} rhs_job;

static void rhs_tile(void *context, int tile, int thread) {
  const rhs_job *job = context;
  const engine *self = job->self;
  self->kernels->stage(&self->scheme, &job->stage, job->state, job->rate, tile_start(self, tile),
                       tile_start(self, tile + 1),
                       self->scratch + (size_t)thread * self->scratch_size);
}

kt_status kt_fd_rhs(void *handle, const kt_step *step, const kt_state *state, kt_state *rate) {
  engine *self = handle;
  /* A stage from zero with tau = 1/M is the derivative in T. */
  rhs_job job = {self, stage_for(state, big_over(1, state->grid->background->M), step->sigma),
                 view_of(state), view_of(rate)};
  if (self->forces.values)
    KT_TRY(kt_forcing_evaluate(&step->forcing, state, &state->time, 1, &self->forces));
  job.stage.source = self->forces.values;
  memset(rate->values, 0, kt_state_rows(rate) * rate->words * rate->plane * sizeof(double));
  kt_pool_run(step->pool, self->tiles, rhs_tile, &job);
  rate->time = state->time;
  rate->revision++;
  return KT_OK;
}

const kt_engine kt_finite_difference_engine = {create, destroy, take_step, trace_step};
