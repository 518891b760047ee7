/* The filter is an integral over the worldline, by Gauss's rule on panels that each lie in one
 * element. The forces depend on the time alone, so a resumed run has the same bits. */
#include "source/moving.h"

#include "background/coefficients.h"
#include "background/rays.h"
#include "number/complex_vectors.h"

#include <float.h>
#include <string.h>

/* A panel has so many points beyond the nodes of an element. They follow the filter over this
 * phase, to the digits of a double. */
enum { MORE_POINTS = 14 };
static const double PANEL_PHASE = 30;

typedef struct {
  double from, to;
  int element;
  int edge; /* 1 or -1 if it is only the instant at its inner or outer edge. */
} panel;

/* Counts the panels, and keeps them if there is a place. */
typedef struct {
  const kt_moving_point *point;
  const kt_grid *grid;
  double top;   /* The highest frequency of the filter. */
  int l;        /* The highest mode. */
  bool plunges; /* With derivatives in the source. */
  size_t count;
  panel *panels;
} divider;

static void add_panel(divider *self, panel own) {
  if (self->panels)
    self->panels[self->count] = own;
  self->count++;
}

static double r_of_edge(const kt_grid *grid, int edge) {
  return edge == 0 ? 0 : kt_r_of(grid->radii[(size_t)edge * (size_t)(grid->basis.count - 1)]);
}

static double crossing(const kt_track *track, double r, bool inward, double before, double after) {
  for (int i = 0; i < DBL_MANT_DIG; i++)
    *((kt_track_event(track, (before + after) / 2).r < r) == inward ? &after : &before) =
        (before + after) / 2;
  return after;
}

/* Between other elements the terms at the edge cancel. The innermost is different, since a wave
 * that is to leave it turns without end toward the horizon. */
static void cross(divider *self, panel *open, int into, double T) {
  open->to = T;
  add_panel(self, *open);
  if (self->plunges && (into == 0) != (open->element == 0)) {
    add_panel(self, (panel){T, T, open->element, into == 0 ? 1 : -1});
    add_panel(self, (panel){T, T, into, into == 0 ? -1 : 1});
  }
  *open = (panel){T, T, into, 0};
}

static void divide(divider *self) {
  const kt_moving_point *point = self->point;
  kt_moment event = kt_track_event(point->track, point->first);
  panel open = {point->first, point->first, 0, 0};
  while (r_of_edge(self->grid, open.element + 1) <= event.r)
    open.element++;
  for (double T = point->first; T < point->last;) {
    double longest = PANEL_PHASE / (self->top + self->l * event.frequency),
           next = fmin(fmin(T + kt_track_stride(&event), open.from + longest), point->last);
    if (next <= T) {
      cross(self, &open, open.element, T);
      continue;
    }
    event = kt_track_event(point->track, next);
    bool inward = event.r < r_of_edge(self->grid, open.element);
    if (inward || event.r >= r_of_edge(self->grid, open.element + 1)) {
      next = crossing(point->track, r_of_edge(self->grid, open.element + !inward), inward, T, next);
      cross(self, &open, open.element + (inward ? -1 : 1), next);
    }
    T = next;
  }
  cross(self, &open, open.element, point->last);
}

typedef struct {
  kt_emitter emitter;
  kt_low_pass filter;
  double epoch;
  size_t points, panel_count;
  double point[KT_MAX_NODES], weight[KT_MAX_NODES]; /* Of a panel, on [0, 1]. */
  double to_horizon[KT_MAX_NODES];                  /* Extrapolates from the Gauss nodes. */
  panel *panels;
  double *factors; /* At each point of the grid: S for each unit of Q dr/dR. */
  /* The emissions of the latest panels, each in the slot of its remainder. */
  size_t slots, slot_size, *held;
  double *emissions;
  double *filtered, *sums; /* [point][order in R][column], and [node][column] */
} moving;

static double time_of(const moving *self, const panel *own, size_t point) {
  return own->from + (own->to - own->from) * self->point[point];
}

static size_t points_of(const moving *self, const panel *own) {
  return own->edge ? 1 : self->points;
}

static kt_emission emission_of(const moving *self, size_t index, size_t point) {
  double *slot = self->emissions + index % self->slots * self->slot_size;
  size_t shapes = KT_ORDERS * self->emitter.nodes;
  return (kt_emission){slot + point * shapes,
                       slot + self->points * shapes + point * KT_STRENGTHS * self->emitter.columns};
}

static void hold(moving *self, size_t index) {
  const panel *own = &self->panels[index];
  if (self->held[index % self->slots] == index + 1)
    return;
  self->held[index % self->slots] = index + 1;
  kt_element_span element = kt_element_span_of(self->emitter.grid, own->element);
  if (own->edge)
    kt_emit_at_edge(&self->emitter, element, own->from, own->edge, emission_of(self, index, 0));
  for (size_t i = 0; i < self->points && !own->edge; i++)
    kt_emit(&self->emitter, element, time_of(self, own, i), (own->to - own->from) * self->weight[i],
            emission_of(self, index, i));
}

/* Adds what a panel gives at the time T to the sums. */
static void add_panel_at(moving *self, size_t index, double T) {
  const panel *own = &self->panels[index];
  size_t columns = self->emitter.columns, points = points_of(self, own);
  hold(self, index);
  for (size_t i = 0; i < points; i++) {
    const double *g = emission_of(self, index, i).strengths;
    double *h = self->filtered + i * KT_ORDERS * columns, G[KT_ORDERS];
    kt_low_pass_at(&self->filter, time_of(self, own, i) - T, G);
    for (size_t c = 0; c < columns; c++, g++, h++) {
      h[0] = G[0] * g[KT_T0_R0 * columns] + G[1] * g[KT_T1_R0 * columns] +
             G[2] * g[KT_T2_R0 * columns];
      h[columns] = G[0] * g[KT_T0_R1 * columns] + G[1] * g[KT_T1_R1 * columns];
      h[2 * columns] = G[0] * g[KT_T0_R2 * columns];
    }
  }
  kt_complex_vectors()->add_products(emission_of(self, index, 0).shapes, self->filtered,
                                     KT_ORDERS * points, self->emitter.nodes, columns, self->sums);
}

static void add_force(kt_forces *forces, size_t instant, size_t row, size_t point, double value) {
  double *place = kt_forces_row(forces, instant, row) + point;
  kt_store_double(forces->precision,
                  kt_load_double(forces->precision, place, forces->plane) + value, place,
                  forces->plane);
}

/* Moves the sums into the forces on an element. */
static void deliver(moving *self, int element, size_t instant, kt_forces *forces) {
  const kt_emitter *emitter = &self->emitter;
  size_t first = (size_t)element * (emitter->nodes + 1),
         parts = (size_t)kt_modes_parts(emitter->modes);
  for (size_t row = 0; row < forces->components; row++) {
    double on_horizon = 0;
    for (size_t i = 0; i < emitter->nodes; i++) {
      double force = self->factors[first + 1 + i] *
                     self->sums[i * emitter->columns + row / parts * 2 + row % parts];
      add_force(forces, instant, row, first + 1 + i, force);
      on_horizon += self->to_horizon[i] * force;
    }
    if (element == 0)
      add_force(forces, instant, row, 0, on_horizon);
  }
  memset(self->sums, 0, emitter->nodes * emitter->columns * sizeof *self->sums);
  forces->first = forces->end > 0 ? KT_MIN(forces->first, first) : first;
  forces->end = KT_MAX(forces->end, first + emitter->nodes + 1);
  forces->modes = (size_t)emitter->modes->count;
}

static size_t first_panel_after(const moving *self, double T) {
  size_t low = 0, high = self->panel_count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (self->panels[middle].to < T)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  moving *self = forcing->user;
  (void)layout;
  for (size_t instant = 0; instant < count; instant++) {
    double T = kt_big_double(big_plus(self->epoch, times[instant]));
    size_t end = first_panel_after(self, T + self->filter.reach);
    end = KT_MIN(end + 1, self->panel_count);
    for (size_t i = first_panel_after(self, T - self->filter.reach);
         i < end && self->panels[0].from < T + self->filter.reach; i++) {
      add_panel_at(self, i, T);
      if (i + 1 == end || self->panels[i + 1].element != self->panels[i].element)
        deliver(self, self->panels[i].element, instant, forces);
    }
  }
  return KT_OK;
}

/* The most panels that one time reaches. */
static size_t count_slots(const panel *panels, size_t count, double reach) {
  size_t most = 1;
  for (size_t first = 0, end = 0; first < count; first++) {
    while (end < count && panels[end].from <= panels[first].to + 2 * reach)
      end++;
    most = KT_MAX(most, end - first);
  }
  return most;
}

static void fill_weights(moving *self) {
  const kt_emitter *emitter = &self->emitter;
  const kt_grid *grid = emitter->grid;
  const kt_background *background = grid->background;
  big points[KT_MAX_NODES], weights[KT_MAX_NODES];
  int s = emitter->modes->s;
  kt_quadrature((int)self->points, false, points, weights);
  for (size_t i = 0; i < self->points; i++) {
    self->point[i] = kt_big_double(points[i]);
    self->weight[i] = kt_big_double(weights[i]);
  }
  for (size_t i = 0; i < emitter->nodes; i++) {
    self->to_horizon[i] = 1;
    for (size_t j = 0; j < emitter->nodes; j++)
      self->to_horizon[i] *= j == i ? 1 : emitter->node[j] / (emitter->node[j] - emitter->node[i]);
  }
  for (size_t i = 1; i + 1 < grid->points; i++) {
    big R = kt_grid_radius(grid, i), r = kt_decompactify(R), a[KT_COEFFICIENTS];
    kt_appendix_a(background, R, a);
    self->factors[i] = kt_big_double(big_mul3(a[KT_A_DELTA], r, kt_compactified_slope(R))) *
                       pow(kt_big_double(kt_background_delta(background, r)), s) *
                       pow(background->mass, s);
  }
}

/* Lays the arrays out after the structure, and returns the size of it all. */
static size_t lay_out(const moving *sizes, moving *self) {
  const kt_emitter *emitter = &sizes->emitter;
  const size_t doubles[] = {emitter->grid->points, sizes->slots * sizes->slot_size,
                            sizes->points * KT_ORDERS * emitter->columns,
                            emitter->nodes * emitter->columns};
  size_t size = sizeof *self + sizes->panel_count * sizeof(panel) + sizes->slots * sizeof(size_t);
  for (size_t i = 0; i < KT_LENGTH(doubles); i++)
    size += doubles[i] * sizeof(double);
  if (self) {
    *self = *sizes;
    self->panels = (panel *)(self + 1);
    self->held = (size_t *)(self->panels + self->panel_count);
    self->factors = (double *)(self->held + self->slots);
    self->emissions = self->factors + doubles[0];
    self->filtered = self->emissions + doubles[1];
    self->sums = self->filtered + doubles[2];
  }
  return size;
}

static kt_status assemble(moving *sizes, const divider *parts, kt_forcing *forcing) {
  sizes->panel_count = parts->count;
  sizes->points = KT_MIN(sizes->emitter.nodes + MORE_POINTS, KT_MAX_NODES);
  sizes->slots = count_slots(parts->panels, parts->count, sizes->filter.reach) + 1;
  sizes->slot_size =
      sizes->points * (KT_ORDERS * sizes->emitter.nodes + KT_STRENGTHS * sizes->emitter.columns);
  KT_TRY(kt_check_memory((double)lay_out(sizes, NULL)));
  moving *self = kt_alloc(1, lay_out(sizes, NULL));
  if (!self)
    return KT_ERROR_MEMORY;
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  lay_out(sizes, self);
  memcpy(self->panels, parts->panels, parts->count * sizeof(panel));
  fill_weights(self);
  return KT_OK;
}

kt_status kt_moving_forces(const kt_moving_point *point, kt_low_pass filter, double epoch,
                           const kt_state *layout, kt_forcing *forcing) {
  const kt_modes *modes = layout->modes;
  divider parts = {point, layout->grid, kt_low_pass_top(&filter),
                   kt_modes_l(modes, modes->count - 1),
                   .plunges = modes->s != 0 && isfinite(point->track->line->horizon_T)};
  moving *sizes;
  KT_TRY(KT_NEW(sizes, 1));
  kt_emitter_make(point, layout->grid, modes, &sizes->emitter);
  sizes->filter = filter;
  sizes->epoch = epoch;
  divide(&parts);
  kt_status status = KT_NEW(parts.panels, parts.count);
  if (status == KT_OK) {
    parts.count = 0;
    divide(&parts);
    status = assemble(sizes, &parts, forcing);
  }
  kt_dealloc(parts.panels);
  kt_dealloc(sizes);
  return status;
}
