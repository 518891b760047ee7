/* A charge density from the caller's callback: S = 4 pi a_Delta r Sigma rho. */
#include "background/coefficients.h"
#include "drive/drive.h"
#include "support/environment.h"

#include <float.h>
#include <stdlib.h>

/* A source is sampled at so many radii, twice in each time scale. One that never ends is looked at
 * for as long as the most looks last. */
enum { RADII = 2049, LOOKS_PER_SCALE = 2, FEWEST_LOOKS = 16, MOST_LOOKS = 2048 };

/* In time scales, from the start or the end: a kink in time shows there too. */
static const double SWITCH_LOOK = 0.1;

/* In time scales: over this its rate is measured. One that is so many times what the time scale
 * says belies it. */
static const double MOMENT = 1e-5, BELIED = 1.5;

/* Of the end: a step that is meant to end there may be rounded past it. */
static const double ROUNDED_END = 1e-14;

/* Steps of a shorter time scale could not be told apart. */
static const double SHORTEST_SCALE = 1e-9;

typedef struct {
  kt_source handle;
  double r_min, r_max, start, end, time_scale;
  kt_charge_callback charge;
  void *user;
  size_t l_count;
  int l[KT_MAX_MODES];
} density;

static kt_status declare(kt_drive *drive) {
  const density *source = drive->given;
  const kt_equation *equation = drive->all->equation;
  double mass = equation->background->mass,
         horizon = mass * kt_big_double(equation->background->r_plus);
  for (size_t i = 0; i < source->l_count; i++)
    KT_REQUIRE(source->l[i] >= abs(equation->m), "the source's l = %d must be at least |m| = %d",
               source->l[i], abs(equation->m));
  KT_REQUIRE(source->r_max > horizon && source->r_max <= KT_MAX_T * mass,
             "the source ends at r = %s, which must lie between the horizon, r = %s, and %g M",
             KT_NUMBER(source->r_max), KT_NUMBER(horizon), KT_MAX_T);
  double last = isfinite(source->end) ? source->end : source->start;
  KT_TRY(kt_blame("end", kt_check_real("the source's last time", last, 0, KT_MAX_T * mass)));
  KT_TRY(kt_check_real("time_scale", source->time_scale, SHORTEST_SCALE * fmax(last, mass),
                       KT_MAX_T * mass));
  drive->feature =
      (kt_feature){"a density of charge", "source", .scalar_only = true,
                   .traits = KT_TRAIT_FORCES | (isinf(source->end) ? KT_TRAIT_ENDLESS : 0)};
  return KT_OK;
}

typedef struct {
  const density *source;
  const kt_equation *equation;
  kt_action *action;
  int l;
  double R[RADII], r[RADII];
  double re[RADII], im[RADII], sum_re[RADII], sum_im[RADII];
} sampler;

static kt_status ask(sampler *self, double T, double *re, double *im) {
  return kt_source_call(self->source->charge, self->source->user, self->equation->m == 0,
                        T * self->equation->background->mass, self->l, "r", self->r, re, im, RADII);
}

static double span_of(const kt_action *action) {
  return isfinite(action->end) ? action->end - action->start
                               : action->time_scale * MOST_LOOKS / LOOKS_PER_SCALE;
}

static int count_looks(const kt_action *action) {
  return (int)fmin(fmax(ceil(LOOKS_PER_SCALE * span_of(action) / action->time_scale), FEWEST_LOOKS),
                   MOST_LOOKS);
}

static double time_of_look(const kt_action *action, int index) {
  return action->start + span_of(action) * (index + 0.5) / count_looks(action);
}

/* Shortens a time scale that the source's own rate belies. */
static kt_status check_time_scale(sampler *self) {
  kt_action *action = self->action;
  double moment = MOMENT * action->time_scale, peak = 0, change = 0;
  for (int index = 0; index < count_looks(action); index++) {
    KT_TRY(ask(self, time_of_look(action, index) + moment, self->re, self->im));
    KT_TRY(ask(self, time_of_look(action, index) + 2 * moment, self->sum_re, self->sum_im));
    for (size_t i = 0; i < RADII; i++) {
      peak = fmax(peak, fabs(self->re[i]) + fabs(self->im[i]));
      change =
          fmax(change, fabs(self->re[i] - self->sum_re[i]) + fabs(self->im[i] - self->sum_im[i]));
      self->sum_re[i] = self->sum_im[i] = 0;
    }
  }
  if (change > BELIED * MOMENT * peak)
    action->time_scale = moment * peak / change;
  return KT_OK;
}

/* Adds one time to the sums, and gives about the size of the field that it makes: that of a static
 * charge, or less if it has too little time. The weights are irregular, so that no shape cancels.
 */
static kt_status look(sampler *self, double T, int index, double *size) {
  KT_TRY(ask(self, T, self->re, self->im));
  double weight = cos((double)index * index), charge = 0, pull = 0,
         time = self->action->time_scale * self->equation->background->mass;
  for (size_t i = 1; i < RADII; i++) {
    double shell = 4 * M_PI * hypot(self->re[i], self->im[i]);
    charge += shell * (self->r[i] - self->r[i - 1]);
    pull = fmax(pull, shell / self->r[i]);
  }
  for (size_t i = 0; i < RADII; i++) {
    self->sum_re[i] += weight * self->re[i];
    self->sum_im[i] += weight * self->im[i];
  }
  *size = fmax(*size, fmin(charge / (2 * self->l + 1), pull * time * time));
  return KT_OK;
}

/* Makes a term of this size of the sums, and clears them. */
static kt_status add_sums(sampler *self, kt_role role, double size, double peak, kt_data *data) {
  double largest = 0;
  for (size_t i = 0; i < RADII; i++)
    largest = fmax(largest, hypot(self->sum_re[i], self->sum_im[i]));
  for (size_t i = 0; i < RADII; i++) {
    self->re[i] = largest > 0 ? self->sum_re[i] / largest * size : 0;
    self->im[i] = largest > 0 ? self->sum_im[i] / largest * size : 0;
    self->sum_re[i] = self->sum_im[i] = 0;
  }
  kt_data *term = NULL;
  kt_status status = kt_data_create_sampled(
      self->l, false, (const double *[]){self->R, NULL, NULL, self->re, self->im}, RADII, &term);
  if (status == KT_OK) {
    term->terms->role = role;
    term->terms->least_peak = peak;
  }
  KT_THEN(status, kt_data_add(data, term));
  kt_data_free(term);
  return status;
}

static kt_status sample_mode(sampler *self, kt_data *data) {
  kt_action *action = self->action;
  /* A shorter time scale brings more looks, which may find a shorter one again. */
  for (double before = INFINITY; action->time_scale < before && before > SHORTEST_SCALE;) {
    before = action->time_scale;
    KT_TRY(check_time_scale(self));
  }
  double margin = SWITCH_LOOK * action->time_scale, peak = 0, at_switch = 0;
  for (int i = 0; i < count_looks(action); i++)
    KT_TRY(look(self, time_of_look(action, i), i, &peak));
  KT_TRY(add_sums(self, KT_ROLE_SHAPE, peak, peak, data));
  KT_TRY(look(self, action->start + margin, 0, &at_switch));
  if (isfinite(action->end))
    KT_TRY(look(self, action->end - margin, 1, &at_switch));
  peak = fmax(peak, at_switch);
  action->abruptness = fmax(action->abruptness, peak > 0 ? at_switch / peak : 0);
  return add_sums(self, KT_ROLE_SWITCH, at_switch, peak, data);
}

/* Even in the root of 1 - R, as a profile is. */
static kt_status place_points(sampler *self) {
  const kt_background *background = self->equation->background;
  const density *source = self->source;
  double edge, low = 0, high;
  KT_TRY(kt_background_inner_edge(background, KT_AUTO, &edge));
  if (source->r_min > 0)
    KT_TRY(kt_background_compactify(background, source->r_min, &low));
  KT_TRY(kt_background_compactify(background, source->r_max, &high));
  low = fmax(low, edge);
  KT_REQUIRE(high - low > 4 * RADII * DBL_EPSILON,
             "the source from r = %s to %s is too thin to resolve; widen it",
             KT_NUMBER(source->r_min), KT_NUMBER(source->r_max));
  for (size_t i = 0; i < RADII; i++) {
    double root = sqrt(1 - low) + (sqrt(1 - high) - sqrt(1 - low)) * (double)i / (RADII - 1);
    self->R[i] = i == 0 ? low : i + 1 == RADII ? high : 1 - root * root;
    self->r[i] = fmin(fmax(background->mass * kt_r_of(self->R[i]), source->r_min), source->r_max);
  }
  return KT_OK;
}

static kt_status prepare(kt_drive *drive) {
  const density *source = drive->given;
  kt_action *action = &drive->all->action;
  double mass = drive->all->equation->background->mass;
  action->has_forces = action->calls_back = true;
  action->start = source->start / mass;
  action->end = action->steady_from = source->end / mass;
  action->time_scale = fmin(source->time_scale, source->end - source->start) / mass;
  action->slow_cause =
      "of a source that is not smooth, or changes faster than its time scale; mend that";
  sampler *self;
  KT_TRY(KT_NEW(self, 1));
  self->source = source;
  self->equation = drive->all->equation;
  self->action = action;
  kt_status status = place_points(self);
  for (size_t i = 0; i < source->l_count; i++) {
    self->l = source->l[i];
    KT_THEN(status, sample_mode(self, drive->all->terms));
  }
  kt_dealloc(self);
  return status;
}

typedef struct {
  const kt_drive *drive;
  size_t first, end;   /* The points in the support. */
  double *r, *factors; /* At each point: r, and S for each unit of Sigma rho. */
  double storage[];
} on_grid;

/* Finite differences look at the start of a step too, and elements only past it. */
static bool is_on(const kt_action *action, const kt_state *layout, double T) {
  bool started = layout->grid->edges ? T > action->start * (1 + ROUNDED_END) : T >= action->start;
  return started && T <= action->end * (1 + ROUNDED_END);
}

static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  const on_grid *self = forcing->user;
  const density *source = self->drive->given;
  for (size_t instant = 0; instant < count; instant++) {
    if (!is_on(&self->drive->all->action, layout, kt_big_double(times[instant])))
      continue;
    double T =
        fmin(kt_big_double(big_mul(times[instant], layout->grid->background->M)), source->end);
    forces->first = self->first;
    forces->end = self->end;
    for (const int *l = source->l; l < source->l + source->l_count; l++) {
      KT_TRY(kt_source_call(source->charge, source->user, layout->modes->m == 0, T, *l, "r",
                            self->r + self->first, forces->re + self->first,
                            forces->im + self->first, self->end - self->first));
      for (size_t i = self->first; i < self->end; i++) {
        forces->re[i] *= self->factors[i];
        forces->im[i] *= self->factors[i];
      }
      kt_forces_keep(forces, layout, instant, kt_modes_index(layout->modes, *l));
    }
  }
  return KT_OK;
}

static kt_status force(const kt_drive *drive, const kt_mesh *planned, const kt_state *layout,
                       kt_forcing *forcing) {
  enum { FEWEST_POINTS = 4 };
  (void)planned;
  const kt_grid *grid = layout->grid;
  const density *source = drive->given;
  on_grid *self = kt_alloc(1, sizeof *self + 2 * grid->points * sizeof(double));
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  if (!self)
    return KT_ERROR_MEMORY;
  *self = (on_grid){.drive = drive, .r = self->storage, .factors = self->storage + grid->points};
  /* A grid on another hole may reach in to where the caller has defined nothing. */
  double edge;
  KT_TRY(kt_background_inner_edge(drive->all->equation->background, KT_AUTO, &edge));
  for (size_t i = 0; i + 1 < grid->points; i++) {
    big R = kt_grid_radius(grid, i), a[KT_COEFFICIENTS];
    self->r[i] = kt_big_double(big_mul(grid->background->M, kt_decompactify(R)));
    if (self->r[i] > source->r_max)
      break;
    self->first += self->r[i] < source->r_min || grid->radii[i] < edge - 2 * DBL_EPSILON;
    self->end++;
    kt_appendix_a(grid->background, R, a);
    self->factors[i] = 4 * M_PI * kt_big_double(a[KT_A_DELTA]) * self->r[i];
  }
  KT_REQUIRE_OF(
      "cells", self->end >= self->first + FEWEST_POINTS,
      "the grid cannot resolve the source from r = %s to %s: it has %zu points there, and "
      "needs %d; use more cells",
      KT_NUMBER(source->r_min), KT_NUMBER(source->r_max), self->end - self->first, FEWEST_POINTS);
  return KT_OK;
}

static void describe(const kt_drive *drive, kt_result *table) {
  const density *source = drive->given;
  char text[KT_MESSAGE_SIZE];
  kt_format(text, sizeof text, "r from %s to %s; T from %s to %s; time scale %.3g",
            KT_NUMBER(source->r_min), KT_NUMBER(source->r_max), KT_NUMBER(source->start),
            KT_NUMBER(source->end),
            drive->all->action.time_scale * drive->all->equation->background->mass);
  kt_result_add_text(table, "source", text);
}

static const kt_drive_kind kind = {.declare = declare,
                                   .prepare = prepare,
                                   .fingerprint = kt_source_fingerprint,
                                   .force = force,
                                   .describe = describe};

static kt_status check_modes(const int *l, size_t l_count) {
  KT_NOT_NULL(l);
  KT_CHECK_INT_AS("l_count", "the number of l", l_count, 1, KT_MAX_MODES);
  for (size_t i = 0; i < l_count; i++) {
    KT_CHECK_INT("l", l[i], 0, KT_MAX_L);
    for (size_t j = 0; j < i; j++)
      KT_REQUIRE_OF("l", l[j] != l[i], "l = %d is given twice; a source names each mode once",
                    l[i]);
  }
  return KT_OK;
}

kt_status kt_source_create(const int *l, size_t l_count, double r_min, double r_max, double start,
                           double end, double time_scale, kt_charge_callback charge, void *user,
                           kt_source **source) {
  KT_ENTER();
  KT_OUTPUT(source);
  KT_NOT_NULL(charge);
  KT_TRY(check_modes(l, l_count));
  KT_REQUIRE_OF(r_min >= 0 && isfinite(r_min) ? "r_max" : "r_min",
                r_min >= 0 && r_min < r_max && isfinite(r_max),
                "a source from r = %s to %s must cover a finite interval, from r = 0 on",
                KT_NUMBER(r_min), KT_NUMBER(r_max));
  KT_REQUIRE_OF(start >= 0 && isfinite(start) ? "end" : "start",
                start >= 0 && isfinite(start) && isfinite(end) && (end > start || end == KT_AUTO),
                "a source from T = %s to %s must start at 0 or later, and end after that or never",
                KT_NUMBER(start), KT_NUMBER(end));
  KT_REQUIRE_OF("time_scale", time_scale > 0 && isfinite(time_scale),
                "time_scale = %s must be finite and greater than 0", KT_NUMBER(time_scale));
  density *self;
  KT_TRY(KT_NEW(self, 1));
  *self = (density){{.kind = &kind},
                    r_min,
                    r_max,
                    start,
                    end == KT_AUTO ? INFINITY : end,
                    time_scale,
                    charge,
                    user,
                    .l_count = l_count};
  for (size_t i = 0; i < l_count; i++)
    self->l[i] = l[i];
  *source = &self->handle;
  return KT_OK;
}
