/* Kerr is the same under (t, phi) -> (-t, -phi). So the conjugate of the field, back in t, is the
 * forward evolution of conjugate data with the opposite rate. The walls lie where the past of the
 * data ends on T = 0, so nothing that they reflect comes back to it. */
#include "drive/boyer_lindquist/carry.h"

#include "background/rays.h"
#include "mesh/fit.h"
#include "source/impulse.h"
#include "stepper/stepper.h"

/* A point of the state, as the evolution back in t sees it. */
typedef struct {
  big x, elapsed;
  cbig turn; /* From harmonics in phi to those in varphi. */
  bool waits;
} destination;

typedef struct {
  const kt_drive *drive;
  const kt_t_slice *slice;
  const kt_start *start;
  kt_state *state;
  kt_mesh mesh; /* Its edges run from 0 to 1 between the walls. */

  kt_operator *op;
  kt_grid *grid;
  kt_state *field;
  kt_stepper *stepper;
  destination *destinations;
  kt_scalar *samples; /* At the start of a step and at its stages, one for each row. */
} carrier;

static void reverse_time(cbig value[2]) {
  value[0].im = big_neg(value[0].im);
  value[1].re = big_neg(value[1].re);
}

static kt_status load(const carrier *self) {
  const kt_data *data = self->start->terms;
  big length = big_sub(self->op->frame.outer_wall, self->op->frame.inner_wall);
  for (size_t i = 1; i + 1 < self->grid->points; i++) {
    big R =
        kt_compactify(big_mac(self->op->frame.inner_wall, kt_grid_radius(self->grid, i), length));
    for (const kt_term *term = data->terms; term < data->terms + data->count; term++) {
      cbig value[2];
      if (kt_big_double(R) < term->R_min || kt_big_double(R) > term->R_max)
        continue;
      KT_TRY(kt_term_value(term, R, KT_VALUE_FULL, value));
      KT_TRY(kt_check_data_value(self->op->modes->m == 0, R, value));
      reverse_time(value);
      kt_state_add_value(self->field, kt_modes_index(self->field->modes, term->l), i, value);
    }
  }
  return KT_OK;
}

/* Returns how many points the past of the data reaches. */
static size_t find_destinations(const carrier *self) {
  const kt_grid *grid = self->state->grid;
  const kt_operator *op = self->op;
  size_t count = 0;
  for (size_t i = 0; i + 1 < grid->points; i++) {
    big r = kt_decompactify(kt_grid_radius(grid, i));
    if (!big_less(op->frame.inner_wall, r) || !big_less(r, op->frame.outer_wall))
      continue;
    kt_offsets offsets = kt_offsets_at(op->background, r);
    destination *own = &self->destinations[i];
    *own = (destination){big_div(big_sub(r, op->frame.inner_wall),
                                 big_sub(op->frame.outer_wall, op->frame.inner_wall)),
                         big_sub(self->slice->t0, offsets.time),
                         kt_cbig_phase(big_times(-self->op->modes->m, offsets.angle)), false};
    own->waits = !big_less(own->elapsed, BIG_ZERO);
    count += own->waits;
  }
  return count;
}

/* From the polynomials of the step that was just taken. */
static void deliver(const carrier *self, size_t point) {
  const destination *own = &self->destinations[point];
  const kt_state *start = kt_stepper_previous(self->stepper, 0);
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(start->precision);
  size_t rows = kt_state_rows(start);
  kt_trace trace = {.modes = (size_t)start->modes->count,
                    .fields = KT_FIELD_PSI_T + 1,
                    .samples = self->samples + rows};
  kt_probe probe;
  kt_grid_probe(self->grid, own->x, start->precision, &probe);
  kt_state_sample(start, &probe, self->samples);
  kt_stepper_trace(self->stepper, 0, &probe, &trace);
  big exact[KT_MAX_STAGES + 1];
  kt_scalar weights[KT_MAX_STAGES + 1];
  kt_lagrange_weights(trace.times,
                      big_div(big_sub(own->elapsed, start->time), self->stepper->step.size), exact,
                      NULL);
  for (int i = 0; i <= trace.nodes; i++)
    weights[i] = kt_scalar_of(start->precision, exact[i]);
  for (int k = 0; k < start->modes->count; k++) {
    cbig value[2] = {{BIG_ZERO, BIG_ZERO}, {BIG_ZERO, BIG_ZERO}};
    for (int field = KT_FIELD_PSI; field <= KT_FIELD_PSI_T; field++)
      for (int part = 0; part < kt_modes_parts(start->modes); part++) {
        const kt_scalar *first = self->samples + kt_state_row_of(start, (kt_field)field, k) + part;
        kt_scalar sum = scalar->dot(weights, kt_span_of(first, rows), (size_t)trace.nodes + 1);
        *(part ? &value[field].im : &value[field].re) = kt_load(start->precision, sum.words, 1);
      }
    reverse_time(value);
    kt_state_add_value(
        self->state, k, point,
        (cbig[]){kt_cbig_mul(own->turn, value[0]), kt_cbig_mul(own->turn, value[1])});
  }
}

static kt_status evolve_back(const carrier *self) {
  self->stepper->step.without_slope = true;
  for (size_t left = find_destinations(self); left > 0;) {
    KT_TRY(kt_stepper_step(self->stepper));
    for (size_t i = 0; i < self->state->grid->points; i++)
      if (self->destinations[i].waits &&
          !big_less(self->field->time, self->destinations[i].elapsed)) {
        deliver(self, i);
        self->destinations[i].waits = false;
        left--;
      }
  }
  return KT_OK;
}

kt_status kt_carry_frequency(const kt_drive *drive, const kt_profile *profile,
                             kt_mesh_request request, kt_mesh *scratch, double *frequency) {
  const kt_equation *equation = drive->all->equation;
  const kt_t_slice *slice = drive->own;
  request =
      (kt_mesh_request){.inner_edge = request.inner_edge,
                        .finest = 1,
                        .digits = request.digits,
                        .data_degree = request.data_degree,
                        .degree = request.data_degree,
                        .from_t_slice = kt_R_outside(equation->background, slice->support.low)};
  KT_TRY(kt_mesh_build(equation->background, profile, &request, scratch));
  *frequency = hypot(scratch->frequency_in_t,
                     kt_background_ringing(equation->background,
                                           kt_data_modes_of(drive->all->terms).l_max, equation->m));
  return KT_OK;
}

/* Each element spans that phase, and at most doubles the distance from the horizon. */
static kt_status place_edges(carrier *self, double phase_length, kt_frame *walls) {
  const kt_background *background = self->state->grid->background;
  kt_r_interval past = self->slice->past;
  kt_mesh *mesh = &self->mesh;
  double outside = past.low;
  for (mesh->count = 0; outside < past.high; mesh->count++) {
    KT_REQUIRE_OF("slice", mesh->count < KT_MAX_ELEMENTS,
                  "slice boyer-lindquist needs more than the limit of %d elements for these data; "
                  "smooth them, or widen the tolerance",
                  KT_MAX_ELEMENTS);
    mesh->edges[mesh->count] = outside - past.low;
    double speed =
        kt_big_double(kt_ray_speed(background, true, true, big_plus(outside, background->r_plus)));
    outside += fmin(outside, phase_length * speed);
  }
  for (int e = 0; e < mesh->count; e++)
    mesh->edges[e] /= outside - past.low;
  mesh->edges[mesh->count] = 1;
  *walls =
      (kt_frame){big_plus(past.low, background->r_plus), big_plus(outside, background->r_plus)};
  return KT_OK;
}

static kt_status make_operator(carrier *self, const kt_equation *equation) {
  const kt_modes *modes = self->state->modes;
  return kt_operator_make(equation, modes->parity, kt_modes_l(modes, modes->count - 1), &self->op);
}

static kt_status carry_back(carrier *self) {
  const kt_start *start = self->start;
  kt_equation equation = *self->drive->all->equation;
  double digits = start->mesh->digits + KT_MARGIN, frequency;
  int nodes = kt_nodes_for(digits, 0);
  kt_mesh_request request = {
      .inner_edge = start->mesh->edges[0], .digits = digits, .data_degree = nodes - 1};
  KT_TRY(kt_carry_frequency(self->drive, start->profile, request, &self->mesh, &frequency));
  KT_TRY(place_edges(self, kt_phase_for(nodes - 1, digits) / frequency, &equation.frame));
  KT_TRY(make_operator(self, &equation));
  KT_TRY(kt_grid_create_on_edges(equation.background, self->mesh.edges,
                                 (size_t)self->mesh.count + 1, nodes, &self->grid));
  self->grid->default_steps = (kt_schedule){
      .stages = start->stages, .first = kt_phase_for(start->stages, digits) / frequency};
  KT_TRY(kt_state_create(self->grid, self->state->modes, self->state->precision, &self->field));
  KT_TRY(load(self));
  KT_TRY(kt_stepper_create(self->op, self->field, &self->stepper));
  KT_TRY(kt_stepper_set_isa(self->stepper, self->start->isa));
  KT_TRY(KT_NEW(self->destinations, self->state->grid->points));
  KT_TRY(KT_NEW(self->samples, (KT_MAX_STAGES + 1) * kt_state_rows(self->field)));
  return evolve_back(self);
}

static kt_status enter_at_once(carrier *self) {
  KT_TRY(make_operator(self, self->drive->all->equation));
  kt_impulse impulse = {self->op, self->start->terms, self->slice->t0};
  KT_TRY(kt_stepper_create(self->op, self->state, &self->stepper));
  self->stepper->schedule.first = self->start->origin;
  KT_TRY(kt_stepper_set_isa(self->stepper, self->start->isa));
  KT_TRY(kt_stepper_set_forcing(self->stepper, kt_impulse_forcing(&impulse)));
  return kt_stepper_step(self->stepper);
}

kt_status kt_carry_fill(const kt_drive *drive, const kt_start *start, kt_state *state) {
  carrier *self;
  KT_TRY(KT_NEW(self, 1));
  self->drive = drive;
  self->slice = drive->own;
  self->start = start;
  self->state = state;
  kt_status status = start->origin > 0 ? enter_at_once(self) : carry_back(self);
  kt_dealloc(self->samples);
  kt_dealloc(self->destinations);
  kt_stepper_free(self->stepper);
  kt_state_free(self->field);
  kt_grid_free(self->grid);
  kt_operator_free(self->op);
  kt_dealloc(self);
  return status;
}
