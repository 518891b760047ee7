/* Kerr is the same under (t, phi) -> (-t, -phi). That takes Psi to a mirror field Delta^-s Psi of
 * spin weight -s and azimuthal number -m, whose future is the past of the data. It is evolved on
 * slices of constant t, which bend to the horizon and to scri beyond the radii that matter.
 *
 * The whole past would pile up against the horizon. So the evolution gets chi(R) Psi, with a ramp
 * chi, and as a source what the equation leaves of that. The source ends by itself before t0, since
 * the ramp lies inside the data. From then on the field is Psi everywhere. */
#include "drive/boyer_lindquist/past.h"

#include "background/rays.h"
#include "source/playback.h"
#include "stepper/stepper.h"

/* A point of the state, as the mirror field sees it. */
typedef struct {
  big elapsed; /* The mirror's time there. */
  cbig factor; /* Psi over the mirror field. */
  bool waits;
} destination;

typedef struct {
  const kt_t_slice *slice;
  const kt_start *start;
  const kt_background *background;
  kt_state *state;
  kt_r_interval flat; /* Where the mirror's slices are those of t. */
  double reach;       /* From inside this R nothing comes back in time. */
  double length;      /* In r*, of an element. */
  kt_mesh mesh;

  kt_operator *op;
  kt_grid *grid;
  kt_state *field;
  kt_stepper *stepper;
  destination *destinations;
  kt_playback *playback;
  kt_probe *probes;   /* For each point of the ramp: the two parts of S from the mirror field. */
  kt_scalar *samples; /* Twice: at the start of a step and at its stages, one for each row. */
} mirror;

enum { INSTANTS = KT_MAX_STAGES + 1 };

static big power_of(big base, int power) {
  big product = kt_big(1);
  for (int i = 0; i < abs(power); i++)
    product = big_mul(product, base);
  return power < 0 ? big_over(1, product) : product;
}

static kt_status load_point(const mirror *self, size_t point) {
  const kt_data *data = self->start->terms;
  const kt_modes *modes = self->op->modes;
  big R = kt_grid_radius(self->grid, point), r = kt_decompactify(R);
  cbig factor =
      cbig_scale(power_of(kt_background_delta(self->background, r), modes->s),
                 kt_cbig_phase(big_times(-modes->m, kt_offsets_at(self->background, r).angle)));
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++) {
    cbig value[2];
    if (self->grid->radii[point] < term->R_min || self->grid->radii[point] > term->R_max)
      continue;
    KT_TRY(kt_term_value(term, R, KT_VALUE_FULL, value));
    KT_TRY(kt_check_data_value(kt_modes_parts(modes) == 1, R, value));
    kt_state_add_value(self->field, kt_modes_index(modes, term->l), point,
                       (cbig[]){kt_cbig_mul(factor, value[0]),
                                kt_cbig_mul(cbig_scale(kt_big(-1), factor), value[1])});
  }
  return KT_OK;
}

/* In the bends the data are negligible, and are put there as if on t too, so that they end with no
 * jump. */
static kt_status load(const mirror *self) {
  double low = fmax(self->mesh.breaks[0], kt_R_outside(self->background, self->slice->support.low)),
         high = kt_R_outside(self->background, self->slice->support.high);
  for (size_t i = 1; i + 1 < self->grid->points; i++)
    if (self->grid->radii[i] >= low && self->grid->radii[i] <= high)
      KT_TRY(load_point(self, i));
  return KT_OK;
}

/* A cubic in R, and its first two derivatives. */
static void ramp_at(const mirror *self, big R, big chi[3]) {
  big from = kt_background_radius(self->background, self->start->mesh->breaks[0]),
      rate = big_over(
          1, big_sub(kt_background_radius(self->background, self->start->mesh->breaks[1]), from)),
      x = big_mul(rate, big_sub(R, from));
  bool within = big_less(x, kt_big(1));
  chi[0] = within ? big_mul(big_square(x), big_minus(3, big_times(2, x))) : kt_big(1);
  chi[1] = within ? big_mul3(big_times(6, rate), x, big_minus(1, x)) : BIG_ZERO;
  chi[2] = within ? big_mul(big_square(rate), big_minus(6, big_times(12, x))) : BIG_ZERO;
}

/* S = -RR (chi'' Psi + 2 chi' Psi_R) - R chi' Psi, with Psi_R at constant t. */
static void probe_source(const mirror *self, size_t point, kt_probe parts[2]) {
  const kt_modes *modes = self->state->modes;
  big R = kt_grid_radius(self->state->grid, point), r = kt_decompactify(R), chi[3], terms[KT_TERMS],
      value[KT_MAX_NODES], slope[KT_MAX_NODES];
  ramp_at(self, R, chi);
  kt_operator_terms(self->start->op, R, terms);
  big of_slope = big_mul3(kt_big(-2), terms[KT_RR], chi[1]),
      per_delta = big_div(
          of_slope, big_mul(kt_background_delta(self->background, r), kt_compactified_slope(R)));
  cbig factor = self->destinations[point].factor,
       of_value =
           cbig_sub(cbig_scale(per_delta, (cbig){big_times(2 * modes->s, big_plus(-1, r)),
                                                 big_times(-2 * modes->m, self->background->a)}),
                    (cbig){big_mac(big_mul(terms[KT_RR], chi[2]), terms[KT_R], chi[1]),
                           big_mul(terms[KT_R_IM], chi[1])});
  parts[0].first = parts[1].first = kt_grid_weights(self->grid, R, value, slope);
  parts[0].count = parts[1].count = (size_t)self->grid->basis.count;
  for (size_t i = 0; i < parts[0].count; i++) {
    cbig weight = kt_cbig_mul(
        factor, cbig_add(cbig_scale(value[i], of_value), cbig_real(big_mul(of_slope, slope[i]))));
    parts[0].value[i] = kt_scalar_of(self->field->precision, weight.re);
    parts[1].value[i] = kt_scalar_of(self->field->precision, weight.im);
  }
}

/* Gives how long the mirror field is needed. */
static double find_destinations(const mirror *self) {
  const kt_grid *grid = self->state->grid;
  const kt_modes *modes = self->state->modes;
  double longest = 0;
  for (size_t i = 0; i < grid->points; i++) {
    if (grid->radii[i] <= self->mesh.breaks[1] || grid->radii[i] >= self->mesh.breaks[2])
      continue;
    big r = kt_decompactify(kt_grid_radius(grid, i));
    kt_offsets offsets = kt_offsets_at(self->background, r);
    destination *own = &self->destinations[i];
    *own = (destination){big_sub(big_sub(self->slice->t0, offsets.time), self->state->time),
                         cbig_scale(power_of(kt_background_delta(self->background, r), modes->s),
                                    kt_cbig_phase(big_times(-2 * modes->m, offsets.angle))),
                         false};
    own->waits = !big_less(own->elapsed, BIG_ZERO);
    longest = fmax(longest, kt_big_double(own->elapsed));
  }
  return longest;
}

/* At the start of the step that was just taken, and at its stages. */
static kt_trace sample(const mirror *self, const kt_probe *probe, size_t fields,
                       kt_scalar *samples) {
  kt_trace trace = {.modes = (size_t)self->field->modes->count,
                    .fields = fields,
                    .samples = samples + kt_state_rows(self->field)};
  kt_state_sample(kt_stepper_previous(self->stepper, 0), probe, samples);
  kt_stepper_trace(self->stepper, 0, probe, &trace);
  return trace;
}

static void record_source(const mirror *self, size_t point, size_t step) {
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(self->field->precision);
  const kt_probe *parts = self->probes + 2 * (point - self->playback->first);
  size_t rows = kt_state_rows(self->field);
  bool real = kt_modes_parts(self->field->modes) == 1;
  kt_scalar *by_re = self->samples, *by_im = by_re + INSTANTS * rows;
  self->playback->times = *sample(self, parts, 1, by_re).times;
  if (!real)
    sample(self, parts + 1, 1, by_im);
  for (size_t row = 0; row < self->field->components; row++) {
    kt_scalar *out = kt_playback_samples(self->playback, point, step, row);
    for (size_t i = 0; i < (size_t)self->playback->times.count; i++) {
      kt_scalar crossed = real ? (kt_scalar){{0}} : by_im[i * rows + (row ^ 1)];
      crossed = row % 2 ? crossed : scalar->negate(&crossed);
      out[i] = scalar->add(&by_re[i * rows + row], &crossed);
    }
  }
}

static void deliver(const mirror *self, size_t point) {
  const destination *own = &self->destinations[point];
  const kt_state *start = kt_stepper_previous(self->stepper, 0);
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(start->precision);
  big R = kt_grid_radius(self->state->grid, point), exact[INSTANTS], chi[3];
  kt_scalar weights[INSTANTS];
  kt_probe probe;
  kt_grid_probe(self->grid, R, start->precision, &probe);
  kt_trace trace = sample(self, &probe, KT_FIELD_PSI_T + 1, self->samples);
  kt_lagrange_weights(trace.times,
                      big_div(big_sub(own->elapsed, start->time), self->stepper->step.size), exact,
                      NULL);
  for (int i = 0; i <= trace.nodes; i++)
    weights[i] = kt_scalar_of(start->precision, exact[i]);
  ramp_at(self, R, chi);
  const cbig factors[2] = {cbig_scale(chi[0], own->factor),
                           cbig_scale(big_neg(chi[0]), own->factor)};
  for (int k = 0; k < start->modes->count; k++) {
    cbig value[2] = {{BIG_ZERO, BIG_ZERO}, {BIG_ZERO, BIG_ZERO}};
    for (int field = KT_FIELD_PSI; field <= KT_FIELD_PSI_T; field++) {
      for (int part = 0; part < kt_modes_parts(start->modes); part++) {
        const kt_scalar *first = self->samples + kt_state_row_of(start, (kt_field)field, k) + part;
        kt_scalar sum =
            scalar->dot(weights, kt_span_of(first, kt_state_rows(start)), (size_t)trace.nodes + 1);
        *(part ? &value[field].im : &value[field].re) = kt_load(start->precision, sum.words, 1);
      }
      value[field] = kt_cbig_mul(factors[field], value[field]);
    }
    kt_state_add_value(self->state, k, point, value);
  }
}

static kt_status prepare_ramp(mirror *self, kt_forcing *forcing) {
  const kt_grid *grid = self->state->grid;
  const double *breaks = self->start->mesh->breaks;
  double step = self->grid->default_steps.first;
  size_t steps = (size_t)(find_destinations(self) / step) + 1,
         first = kt_count_below(grid->radii, grid->points, nextafter(breaks[0], 1)),
         end = kt_count_below(grid->radii, grid->points, breaks[1]);
  KT_TRY(kt_playback_create(self->state, first, end, steps, self->start->stages, forcing));
  self->playback = forcing->user;
  self->playback->step = kt_big_parameter(step);
  KT_TRY(KT_NEW(self->probes, 2 * (end - first)));
  for (size_t point = first; point < end; point++) {
    self->playback->starts[point - first] =
        big_add(self->destinations[point].elapsed, self->state->time);
    probe_source(self, point, self->probes + 2 * (point - first));
  }
  return KT_OK;
}

static kt_status evolve(const mirror *self) {
  const kt_playback *playback = self->playback;
  self->stepper->step.without_slope = true;
  for (size_t step = 0; step < playback->steps; step++) {
    KT_TRY(kt_stepper_step(self->stepper));
    for (size_t i = playback->first; i < playback->end; i++)
      if (self->destinations[i].waits)
        record_source(self, i, step);
    for (size_t i = 0; i < self->state->grid->points; i++)
      if (self->destinations[i].waits &&
          !big_less(self->field->time, self->destinations[i].elapsed)) {
        deliver(self, i);
        self->destinations[i].waits = false;
      }
  }
  return KT_OK;
}

/* Inside the flat part only what falls into the hole needs following, and it goes with v. */
static double widening(const void *context, double low, double high) {
  const mirror *self = context;
  if (high <= self->reach || low >= self->mesh.breaks[2])
    return INFINITY;
  double from = kt_r_of(low), to = kt_r_of(high), extent = 0;
  if (low < self->mesh.breaks[1])
    extent = to + kt_height(to) - from - kt_height(from);
  if (low >= self->mesh.breaks[0])
    extent = fmax(extent,
                  kt_tortoise(self->background, kt_outside_of(self->background, kt_big(high))) -
                      kt_tortoise(self->background, kt_outside_of(self->background, kt_big(low))));
  return self->length / extent;
}

static kt_status make_grid(mirror *self, kt_frame *frame) {
  const kt_background *background = self->background;
  const kt_mesh *own = self->start->mesh;
  int nodes = self->state->grid->basis.count;
  double horizon = kt_big_double(background->R_plus), inner = own->breaks[0],
         outer = kt_R_outside(background, self->flat.high),
         time = kt_big_double(big_sub(self->slice->t0, self->state->time)) -
                kt_t_minus_T(background, self->flat.low);
  kt_mesh_request request = {.inner_edge = horizon,
                             .finest = (1 - outer) / 2,
                             .breaks = {(horizon + inner) / 2, inner, outer, (outer + 1) / 2},
                             .finest_at_horizon = (inner - horizon) / 2,
                             .steady = {widening, self}};
  self->length = kt_phase_for(nodes - 1, own->digits) / own->frequency_in_t;
  self->reach =
      kt_R_outside(background, kt_outside_where(kt_tortoise, background,
                                                kt_tortoise(background, self->flat.low) - time));
  KT_TRY(kt_mesh_build(background, &(kt_profile){0}, &request, &self->mesh));
  for (int i = 0; i < KT_MOST_BREAKS; i++)
    frame->bends[i] = kt_background_radius(background, request.breaks[i]);
  KT_TRY(kt_grid_create_elements(background, self->mesh.edges, (size_t)self->mesh.count + 1, nodes,
                                 &self->grid));
  self->grid->default_steps = (kt_schedule){
      .stages = self->start->stages,
      .first = kt_phase_for(self->start->stages, own->digits - KT_MARGIN) / own->frequency_in_t};
  return KT_OK;
}

/* Its rounding is only an error of the data, which needs no limbs for the decay to come. */
static kt_precision precision_for(const mirror *self) {
  double digits = self->start->mesh->digits + self->start->stages * KT_LOSS_PER_STAGE;
  kt_precision own = self->state->precision, least = KT_PRECISION_DOUBLE;
  while (least < own && kt_precision_epsilon(least) > pow(10, -digits))
    least++;
  return own == KT_PRECISION_QUAD ? own : least;
}

static kt_status fill(mirror *self, kt_forcing *forcing) {
  const kt_modes *modes = self->state->modes;
  kt_equation equation = {self->background, -modes->s, .m = -modes->m};
  KT_TRY(make_grid(self, &equation.frame));
  KT_TRY(
      kt_operator_make(&equation, modes->parity, kt_modes_l(modes, modes->count - 1), &self->op));
  KT_TRY(kt_state_create(self->grid, self->op->modes, precision_for(self), &self->field));
  KT_TRY(load(self));
  KT_TRY(kt_stepper_create(self->op, self->field, &self->stepper));
  KT_TRY(kt_stepper_set_isa(self->stepper, self->start->isa));
  KT_TRY(KT_NEW(self->destinations, self->state->grid->points));
  KT_TRY(KT_NEW(self->samples, kt_state_rows(self->field) * 2 * INSTANTS));
  KT_TRY(prepare_ramp(self, forcing));
  return evolve(self);
}

kt_status kt_past_fill(const kt_t_slice *slice, const kt_start *start, kt_state *state,
                       kt_forcing *forcing) {
  const kt_background *background = state->grid->background;
  mirror *self;
  KT_TRY(KT_NEW(self, 1));
  self->slice = slice;
  self->start = start;
  self->background = background;
  self->state = state;
  kt_r_interval extent = kt_t_slice_extent(start->profile, state->modes->s, start->mesh->digits);
  self->flat = (kt_r_interval){
      kt_outside_of(background, kt_big(start->mesh->breaks[0])),
      kt_t_slice_past(background, extent, kt_big_double(big_sub(slice->t0, state->time))).high};
  kt_status status = fill(self, forcing);
  kt_dealloc(self->samples);
  kt_dealloc(self->probes);
  kt_dealloc(self->destinations);
  kt_stepper_free(self->stepper);
  kt_state_free(self->field);
  kt_grid_free(self->grid);
  kt_operator_free(self->op);
  kt_dealloc(self);
  return status;
}
