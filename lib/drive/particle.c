/* A unit charge on a circular equatorial geodesic. It leaves Psi continuous, and makes dpsi/dr drop
 * by 4 pi r conj(Y_l^m(pi/2, varphi)) / (u^t Delta). At an element boundary nothing is
 * smeared. */
#include "background/geodesics.h"
#include "background/rays.h"
#include "drive/worldline.h"
#include "spectral/harmonics.h"
#include "support/environment.h"

#include <stdlib.h>

/* The charge rises as erf(STEEPNESS x / sqrt(1 - x^2)) while x runs from -1 to 1. That is 0 and 1
 * at the ends with all its derivatives, and its rate is nearly a Gaussian, which steepens on its
 * flanks to about this time scale. */
static const double SWITCH_TIME = 500, STEEPNESS = 5, SWITCH_SCALE = 25;

typedef struct {
  kt_source handle;
  double r;
} particle;

/* It lies at the radius that a grid makes of its R. */
typedef struct {
  double R;
  big r;
  kt_circular_orbit motion;
} orbit;

static double given_radius(const kt_drive *drive) { return ((const particle *)drive->given)->r; }

/* A mass has no such simple term. */
static kt_status declare_mass(kt_drive *drive) {
  kt_worldline *circle;
  KT_TRY(kt_blame("orbit", kt_worldline_create_circle(drive->all->equation->background,
                                                      given_radius(drive), 1, &circle)));
  kt_status status = kt_drive_follow(drive, circle);
  kt_worldline_free(circle);
  return status;
}

static kt_status declare(kt_drive *drive) {
  const kt_background *background = drive->all->equation->background;
  if (drive->all->equation->s != 0)
    return declare_mass(drive);
  orbit *self;
  KT_TRY(KT_NEW(self, 1));
  drive->own = self;
  KT_TRY(kt_background_compactify(background, given_radius(drive), &self->R));
  self->r = kt_decompactify(kt_background_radius(background, self->R));
  KT_REQUIRE_OF("orbit", kt_circular_orbit_at(background, self->r, &self->motion),
                "orbit r = %s must lie outside the light ring, r = %.10g",
                KT_NUMBER(given_radius(drive)),
                background->mass * kt_light_ring(kt_big_double(background->a)));
  const char *why = "it lies on an element boundary";
  drive->feature =
      (kt_feature){"the orbit of a charge", "orbit",
                   KT_TRAIT_FORCES | KT_TRAIT_ENDLESS | KT_TRAIT_PERIODIC | KT_TRAIT_EVERY_M,
                   .needs_elements = why, .needs_own_cells = why};
  return KT_OK;
}

/* Beside the charge each mode of its field is about 4 pi / (2 l + 1) times a harmonic. */
static kt_status prepare(kt_drive *drive) {
  const orbit *self = drive->own;
  const kt_equation *equation = drive->all->equation;
  kt_action *action = &drive->all->action;
  action->has_forces = true;
  action->end = INFINITY;
  action->time_scale = SWITCH_SCALE;
  action->steady_from = SWITCH_TIME;
  action->carrier = abs(equation->m) * kt_big_double(self->motion.Omega);
  action->point = given_radius(drive) / equation->background->mass;
  action->slow_cause = "of the sum over l near a particle; move away from it";
  kt_term term = {.l = abs(equation->m), .role = KT_ROLE_SHAPE, .R_min = self->R, .R_max = self->R};
  term.least_peak = sqrt(4 * M_PI) / (2 * term.l + 1) / kt_big_double(self->motion.u_t);
  return kt_data_add(drive->all->terms, &(kt_data){1, &term});
}

typedef struct {
  size_t boundary;
  big frequency, phase;    /* The drop goes as exp(-i (frequency T + phase)). */
  big drops[KT_MAX_MODES]; /* Of Psi_R. */
} on_grid;

static big charge_at(big T) {
  big x = big_plus(-1, big_div(T, kt_big(SWITCH_TIME / 2))), depth = big_minus(1, big_square(x));
  if (!big_less(BIG_ZERO, depth))
    return kt_big(big_less(BIG_ZERO, x));
  return big_times(0.5, kt_big_erfc(big_div(big_times(-STEEPNESS, x), big_sqrt(depth))));
}

static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  const on_grid *self = forcing->user;
  forces->boundary = self->boundary;
  forces->modes = (size_t)layout->modes->count;
  for (size_t instant = 0; instant < count; instant++) {
    cbig turn =
        cbig_scale(charge_at(times[instant]),
                   kt_cbig_phase(big_neg(big_mac(self->phase, self->frequency, times[instant]))));
    for (int k = 0; k < layout->modes->count; k++) {
      kt_scalar *drop =
          forces->drops + instant * forces->components + kt_state_row_of(layout, KT_FIELD_PSI, k);
      for (int part = 0; part < kt_modes_parts(layout->modes); part++)
        drop[part] =
            kt_scalar_of(forces->precision, big_mul(self->drops[k], part ? turn.im : turn.re));
    }
  }
  return KT_OK;
}

static void find_drops(const kt_point_source *source, const kt_modes *modes,
                       big drops[KT_MAX_MODES]) {
  const kt_drive *drive = source->context;
  const orbit *path = drive->own;
  big delta = kt_background_delta(drive->all->equation->background, path->r),
      drop =
          big_div(big_mul3(kt_big(4), kt_big_pi(), path->r),
                  big_mul3(path->motion.u_t, delta, kt_compactified_slope(kt_compactify(path->r))));
  kt_harmonics(modes, M_PI / 2, drops);
  for (int k = 0; k < modes->count; k++)
    drops[k] = (kt_modes_l(modes, k) + modes->m) % 2 ? BIG_ZERO : big_mul(drop, drops[k]);
}

static kt_point_source steady(const kt_drive *drive) {
  const orbit *path = drive->own;
  return (kt_point_source){path->R, big_times(drive->all->equation->m, path->motion.Omega),
                           find_drops, drive};
}

static kt_orbit orbit_of(const kt_drive *drive) {
  kt_hole hole = kt_hole_of(drive->all->equation->background);
  kt_orbit circle;
  kt_orbit_find(&hole, drive->all->action.point, 0, 1, &circle);
  return circle;
}

static kt_status force(const kt_drive *drive, const kt_mesh *planned, const kt_state *layout,
                       kt_forcing *forcing) {
  (void)planned;
  const kt_grid *grid = layout->grid;
  const kt_background *background = grid->background;
  const orbit *path = drive->own;
  big r = path->r, m = kt_big(layout->modes->m);
  on_grid *self;
  KT_TRY(KT_NEW(self, 1));
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  self->boundary = kt_count_below(grid->radii, grid->points, path->R);
  KT_REQUIRE_OF("orbit",
                grid->edges && grid->radii[self->boundary] == path->R &&
                    self->boundary % (size_t)(grid->basis.count - 1) == 0,
                "orbit r = %s is too near another element boundary to have its own; move it",
                KT_NUMBER(given_radius(drive)));
  kt_offsets offsets = kt_offsets_at(background, r);
  self->frequency = big_mul(m, path->motion.Omega);
  self->phase = big_mac(big_mul(m, offsets.angle), self->frequency, offsets.time);
  kt_point_source point = steady(drive);
  point.drops(&point, layout->modes, self->drops);
  return KT_OK;
}

static void describe(const kt_drive *drive, kt_result *table) {
  char text[KT_MESSAGE_SIZE];
  kt_format(text, sizeof text, "r=%s", KT_NUMBER(given_radius(drive)));
  kt_result_add_text(table, "orbit", text);
  kt_result_add_number(table, "steady_from", SWITCH_TIME * drive->all->equation->background->mass);
}

static const kt_drive_kind kind = {.declare = declare,
                                   .prepare = prepare,
                                   .fingerprint = kt_source_fingerprint,
                                   .force = force,
                                   .orbit = orbit_of,
                                   .steady = steady,
                                   .describe = describe};

kt_status kt_source_create_orbit(double r, kt_source **source) {
  KT_ENTER();
  KT_OUTPUT(source);
  KT_REQUIRE_OF("orbit", r > 0 && isfinite(r), "orbit r = %s must be finite and greater than 0",
                KT_NUMBER(r));
  particle *self;
  KT_TRY(KT_NEW(self, 1));
  *self = (particle){{.kind = &kind}, r};
  *source = &self->handle;
  return KT_OK;
}
