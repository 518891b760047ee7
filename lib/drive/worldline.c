#include "drive/worldline.h"

#include "drive/worldline/resolution.h"
#include "source/moving.h"
#include "storage/archive.h"
#include "support/environment.h"

#include <string.h>

/* Unless the caller sets one. It takes seconds, and few trajectories are better. */
static const double USUAL_TOLERANCE = 1e-6;

/* The source is in doubles, and no plan has more digits of it. */
static const double MOST_DIGITS = 13;

/* Of its relative rounding. */
static const double FINEST_TOLERANCE = 1e-11;

/* In M. The elements of a plunge grow in number as one over the surface gravity. */
static const double FASTEST_SPIN = 0.99999;

/* What samples leave open grows as this power of l: measured on geodesics that were sampled
 * coarsely, or rounded. */
static const double UNCERTAINTY_POWER = 5;

/* The field converges at a radius that stays this factor from the point. */
static const double CLEARANCE = 1.05;

/* In M: a plunge takes at most so long for the element at the horizon. */
static const double QUICK_CROSSING = 2.5;

/* In its largest r, or in widths of its switch: how long a field remembers it to the digits of its
 * peak. */
static const double MEMORY = 10;

/* In M: the last of its waves reaches scri so long after the point has reached the horizon. */
static const double LAST_WAVES = 20;

typedef struct {
  kt_source handle;
  kt_worldline *line;
  kt_switch on; /* In the caller's units. A width of 0 leaves it to the library. */
} particle;

typedef struct {
  kt_worldline *line;
  kt_switch given;
  kt_passage passage;
  kt_moving_source source;
} course;

static bool is_eternal(const course *self) {
  return self->line->orbit.p > 0 && self->given.width == 0;
}

static bool plunges(const course *self) { return isfinite(self->line->horizon_T); }

static kt_status begin(kt_drive *drive, const kt_worldline *line, kt_switch on) {
  const kt_equation *equation = drive->all->equation;
  course *self;
  KT_TRY(KT_NEW(self, 1));
  drive->own = self;
  self->line = kt_retain(line);
  self->given = on;
  kt_passage_begin(line, &self->passage);
  KT_TRY(
      kt_blame(line->kind, kt_check_same_background(line->hole.background, equation->background)));
  KT_REQUIRE_OF("spin_weight", equation->s == 0 || equation->s == -2,
                "a point on a worldline needs spin weight -2 for a mass, or 0 for a charge; the "
                "spin weight is %d",
                equation->s);
  KT_REQUIRE_OF("spin", !plunges(self) || fabs(line->hole.a) <= FASTEST_SPIN,
                "spin = %s must be from -%g to %g M for a plunge, whose waves turn ever faster "
                "beside a horizon that is nearer to extremal",
                KT_NUMBER(equation->background->spin), FASTEST_SPIN, FASTEST_SPIN);
  drive->usual_tolerance = is_eternal(self) ? 0 : USUAL_TOLERANCE;
  const char *why = "its mesh follows its path";
  drive->feature = (kt_feature){
      is_eternal(self) ? "an orbit that has always been there" : "a point on a worldline",
      line->kind,
      KT_TRAIT_FORCES | KT_TRAIT_EVERY_M | KT_TRAIT_WORLDLINE |
          (plunges(self) ? 0 : KT_TRAIT_ENDLESS) | (line->orbit.p > 0 ? KT_TRAIT_PERIODIC : 0) |
          (is_eternal(self) ? KT_TRAIT_ETERNAL : 0),
      .excludes = {{KT_TRAIT_DATA, "the equation is linear, so run the two apart and add them"}},
      .needs_elements = why,
      .needs_own_cells = why};
  return KT_OK;
}

static kt_status declare(kt_drive *drive) {
  const particle *given = drive->given;
  return begin(drive, given->line, given->on);
}

static void release(kt_drive *drive) {
  course *self = drive->own;
  if (!self)
    return;
  kt_passage_free(&self->passage);
  kt_worldline_free(self->line);
}

static double tolerance_of(const kt_drives *drives) {
  return drives->wanted.tolerance > 0 ? drives->wanted.tolerance : USUAL_TOLERANCE;
}

/* Within this time of a row, the point counts as being there. */
static double nearness(const kt_drive *drive) {
  const course *self = drive->own;
  return kt_moving_filter(&self->source, drive->all->wanted.l,
                          KT_MARGIN - log10(tolerance_of(drive->all)))
      .reach;
}

static kt_status check_radii(const kt_drive *drive) {
  const course *self = drive->own;
  const kt_wanted *wanted = &drive->all->wanted;
  kt_extent near = self->source.near_rows;
  double mass = drive->all->equation->background->mass;
  KT_REQUIRE_OF("slices", !wanted->slices,
                "slices cannot go with a point on a worldline, near which no field converges");
  for (const double *R = wanted->radii; R < wanted->radii + wanted->radius_count; R++) {
    double r = kt_r_of(*R);
    KT_REQUIRE_OF("R",
                  r < near.low / CLEARANCE || r > near.high * CLEARANCE || near.low > near.high,
                  "r = %.6g must be below %.6g or above %.6g: around the times asked for the point "
                  "is between these, and no field converges near it%s",
                  mass * r, mass * near.low / CLEARANCE, mass * near.high * CLEARANCE,
                  plunges(self) ? "; or ask for times before or after it passes" : "");
  }
  return KT_OK;
}

static kt_status check_accuracy(const kt_drive *drive) {
  const kt_worldline *line = ((const course *)drive->own)->line;
  const kt_drives *drives = drive->all;
  double tolerance = drives->wanted.tolerance, mass = drives->equation->background->mass;
  KT_REQUIRE_OF("tolerance", tolerance == 0 || tolerance >= FINEST_TOLERANCE,
                "tolerance = %s must be at least %g for a point on a worldline, whose source is in "
                "doubles",
                KT_NUMBER(tolerance), FINEST_TOLERANCE);
  if (!line->samples.count)
    return KT_OK;
  double allowed = drive->all->action.uncertainty =
      line->samples.accuracy * pow(fmax(drives->wanted.l / 2.0, 1), UNCERTAINTY_POWER);
  KT_REQUIRE_OF("trajectory", tolerance == 0 || allowed <= tolerance,
                "the samples allow a tolerance of %.1e up to l = %d, and %s is asked for. They are "
                "coarsest, or "
                "have the fewest digits, at %s; give more, or widen the tolerance",
                1.05 * allowed, drives->wanted.l, KT_NUMBER(tolerance), line->worst);
  double latest = line->samples.last - nearness(drive);
  KT_REQUIRE_OF("T", isfinite(line->horizon_T) || drives->wanted.last <= latest,
                "T = %s must be at most %.6g: the samples end without a plunge at T = %.6g, and a "
                "wave depends on the path around its time",
                KT_NUMBER(mass * drives->wanted.last), mass * latest, mass * line->samples.last);
  return KT_OK;
}

/* The longest that any plan's filter reaches while the point is outside. */
static double longest_reach(const kt_drive *drive) {
  const course *self = drive->own;
  return kt_moving_filter(&self->source, 0, MOST_DIGITS).reach;
}

static kt_status follow(kt_drive *drive) {
  course *self = drive->own;
  const kt_wanted *wanted = &drive->all->wanted;
  kt_passage *passage = &self->passage;
  kt_moving_source *source = &self->source;
  double mass = drive->all->equation->background->mass;
  KT_TRY(self->given.width > 0
             ? kt_passage_switch_on(
                   passage, (kt_switch){self->given.centre / mass, self->given.width / mass})
             : kt_blame("T", kt_passage_choose_switch(passage, wanted->first)));
  *source = (kt_moving_source){drive->all->equation, .passage = passage};
  /* A filter only shortens when it sees more of the path. */
  for (int round = 0; round < 2; round++) {
    double last = fmax(wanted->last, passage->point.first) + (round ? longest_reach(drive) : 0);
    KT_TRY(kt_blame("T", kt_passage_end_at(passage, plunges(self) ? INFINITY : last)));
    source->whole = kt_passage_extent(passage, -INFINITY, INFINITY);
  }
  source->near_rows =
      kt_passage_extent(passage, wanted->first - nearness(drive), wanted->last + nearness(drive));
  source->first_element =
      kt_passage_extent(passage, passage->point.last - QUICK_CROSSING, INFINITY).high;
  return KT_OK;
}

/* The planner takes the size of the waves, and their parities, from terms. By the quadrupole
 * formula psi_4 goes as r^2 omega^4. */
static kt_status add_terms(kt_drive *drive) {
  const course *self = drive->own;
  const kt_equation *equation = drive->all->equation;
  const kt_worldline *line = self->line;
  bool on_equator = line->past.Q == 0 && line->future.Q == 0 && line->future.y[KT_N + 2] == 0;
  double r = drive->all->action.point;
  for (int odd = 0; odd <= (equation->s == 0 && !on_equator); odd++) {
    kt_term term = {.l = kt_lowest_l(equation->s, equation->m) + odd,
                    .role = KT_ROLE_SHAPE,
                    .R_min = kt_R_of(r),
                    .R_max = kt_R_of(r),
                    .least_peak = pow(equation->background->mass * r * r / 4, equation->s)};
    KT_TRY(kt_data_add(drive->all->terms, &(kt_data){1, &term}));
  }
  return KT_OK;
}

static void set_times(kt_drive *drive) {
  const course *self = drive->own;
  const kt_moving_point *point = &self->passage.point;
  const kt_wanted *wanted = &drive->all->wanted;
  kt_action *action = &drive->all->action;
  double lead = fmax(longest_reach(drive), plunges(self) ? point->last - point->first : 0);
  action->epoch = floor(fmin(point->first - lead, wanted->first) - 1);
  action->start = point->first - action->epoch;
  action->end = action->steady_from = self->line->horizon_T - action->epoch;
  action->burst = plunges(self) ? action->end + LAST_WAVES : action->start;
  action->time_scale = point->on.width;
  action->memory = MEMORY * fmax(point->on.width, self->source.whole.high);
  action->rise = self->passage.false_burst_end - action->epoch;
  if (self->given.width == 0 && self->passage.false_burst_end < wanted->first)
    action->counted_from = action->rise;
}

static kt_status prepare(kt_drive *drive) {
  course *self = drive->own;
  const kt_orbit *orbit = &self->line->orbit;
  kt_action *action = &drive->all->action;
  action->has_forces = action->moves = true;
  action->slow_cause =
      self->line->samples.count
          ? "of a trajectory that is not smooth, or that ends under a force outside "
            "the light ring; mend that"
          : "of a point that is fast, or near an extremal horizon; set a floor";
  if (is_eternal(self) || drive->all->wanted.is_steady)
    self->source.whole = self->source.near_rows =
        (kt_extent){kt_orbit_r(orbit, 0), kt_orbit_r(orbit, M_PI), 0};
  else
    KT_TRY(follow(drive));
  action->point = fmax(self->source.whole.low, 2);
  if (self->source.passage) {
    KT_TRY(check_accuracy(drive));
    set_times(drive);
  }
  KT_TRY(drive->all->wanted.is_steady ? KT_OK : check_radii(drive));
  return add_terms(drive);
}

/* Without the times that a call asks for, which it may change. */
static uint32_t fingerprint(const kt_drive *drive, uint32_t checksum) {
  const course *self = drive->own;
  const kt_worldline *line = self->line;
  checksum = kt_checksum_reals(checksum, (double[]){self->given.centre, self->given.width}, 2);
  checksum = kt_checksum(checksum, line->text, strlen(line->text));
  for (const kt_sample *own = line->samples.each; own < line->samples.each + line->samples.count;
       own++)
    checksum = kt_checksum_reals(
        checksum, (double[]){own->T, own->place.r, own->place.n[2], own->place.turn + own->azimuth},
        4);
  return checksum;
}

static kt_status mesh(const kt_drive *drive, const kt_profile *profile, kt_mesh_request request,
                      kt_view view, kt_mesh *out, double *origin) {
  const course *self = drive->own;
  const kt_action *action = &drive->all->action;
  double digits = fmin(request.digits, MOST_DIGITS);
  (void)profile;
  out->filter = view.follows ? kt_moving_filter(&self->source, view.l, digits)
                             : kt_moving_late_filter(&self->source, view.l, digits,
                                                     view.from + action->epoch);
  /* Each level is for a spectrum that has proved wider than was thought. */
  out->filter =
      kt_low_pass_make(out->filter.band * pow(M_SQRT2, KT_MAX(view.level - 1, 0)), digits);
  *origin = fmax(floor(action->start - (view.follows ? 0 : out->filter.reach)), 0);
  return kt_blame(self->line->kind, kt_moving_mesh(&self->source, request, view, out));
}

static kt_status force(const kt_drive *drive, const kt_mesh *planned, const kt_state *layout,
                       kt_forcing *forcing) {
  const course *self = drive->own;
  return kt_moving_forces(&self->passage.point, planned->filter, drive->all->action.epoch, layout,
                          forcing);
}

static kt_orbit orbit_of(const kt_drive *drive) {
  return ((const course *)drive->own)->line->orbit;
}

static void describe(const kt_drive *drive, kt_result *table) {
  const course *self = drive->own;
  const kt_worldline *line = self->line;
  kt_switch on = self->passage.point.on;
  double mass = drive->all->equation->background->mass;
  char text[KT_MESSAGE_SIZE];
  kt_result_add_text(table, line->samples.count ? "samples" : line->kind, line->text);
  kt_result_add_provenance(table, &line->provenance, false);
  if (!self->source.passage)
    return;
  kt_format(text, sizeof text, "%s,%s",
            KT_NUMBER(self->given.width ? self->given.centre : mass * on.centre),
            KT_NUMBER(self->given.width ? self->given.width : mass * on.width));
  kt_result_add_text(table, "switch_on", text);
  kt_result_add_number(table, "false_burst_until", mass * self->passage.false_burst_end);
  if (plunges(self))
    kt_result_add_number(table, "horizon_crossing", mass * line->horizon_T);
  if (line->samples.count) {
    kt_format(text, sizeof text, "T = %.6g, and again from %.6g", mass * line->samples.first,
              mass * line->samples.last);
    kt_result_add_text(table, "geodesic_until", text);
    kt_format(text, sizeof text, "%.1e", drive->all->action.uncertainty);
    kt_result_add_text(table, "samples_allow", text);
  }
}

static const kt_drive_kind kind = {.declare = declare,
                                   .prepare = prepare,
                                   .fingerprint = fingerprint,
                                   .mesh = mesh,
                                   .force = force,
                                   .orbit = orbit_of,
                                   .describe = describe,
                                   .release = release};

kt_status kt_drive_follow(kt_drive *drive, const kt_worldline *line) {
  drive->kind = &kind;
  return begin(drive, line, (kt_switch){0});
}

static void free_particle(kt_source *source) { kt_worldline_free(((particle *)source)->line); }

static kt_status create(const kt_worldline *worldline, kt_switch on, kt_source **source) {
  particle *self;
  KT_TRY(KT_NEW(self, 1));
  *self = (particle){{.kind = &kind, .release = free_particle}, kt_retain(worldline), on};
  *source = &self->handle;
  return KT_OK;
}

kt_status kt_source_create_particle(const kt_worldline *worldline, kt_source **source) {
  KT_OUTPUT(source);
  KT_NOT_NULL(worldline);
  return create(worldline, (kt_switch){0}, source);
}

kt_status kt_source_create_switched_particle(const kt_worldline *worldline, double t0, double width,
                                             kt_source **source) {
  KT_ENTER();
  KT_OUTPUT(source);
  KT_NOT_NULL(worldline);
  double most = KT_MAX_T * worldline->hole.background->mass;
  KT_TRY(kt_blame("switch_on", kt_check_real("the time of the switch", t0, -most, most)));
  KT_REQUIRE_OF("switch_on", width > 0 && width <= most,
                "the width %s of the switch must be greater than 0, and at most %g M",
                KT_NUMBER(width), KT_MAX_T);
  return create(worldline, (kt_switch){t0, width}, source);
}
