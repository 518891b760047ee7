/* A unit charge on a circular equatorial geodesic. It leaves Psi continuous, and makes dpsi/dr drop
 * by 4 pi r conj(Y_l^m(pi/2, varphi)) / (u^t Delta). At an element boundary nothing is
 * smeared. */
#include "background/geodesics.h"
#include "background/rays.h"
#include "drive/drive.h"
#include "spectral/harmonics.h"

#include <stdlib.h>

/* The charge rises as erf(STEEPNESS x / sqrt(1 - x^2)) while x runs from -1 to 1. That is 0 and 1
 * at the ends with all its derivatives, and its rate is nearly a Gaussian, which steepens on its
 * flanks to about this time scale. */
static const double SWITCH_TIME = 500, STEEPNESS = 5, SWITCH_SCALE = 25;

/* The orbit lies at the radius that a grid makes of its R. */
static kt_status find_orbit(const kt_source_outline *outline, double *R, big *r,
                            kt_circular_orbit *orbit) {
  const kt_background *background = outline->background;
  double given = outline->source->r_min;
  KT_TRY(kt_background_compactify(background, given, R));
  *r = kt_decompactify(kt_background_radius(background, *R));
  KT_REQUIRE_OF("orbit", kt_circular_orbit_at(background, *r, orbit),
                "orbit r = %s must lie outside the light ring, r = %.10g", KT_NUMBER(given),
                background->mass * kt_light_ring(kt_big_double(background->a)));
  return KT_OK;
}

static kt_status outline_orbit(kt_source_outline *self) {
  double R;
  big r;
  kt_circular_orbit orbit;
  KT_TRY(find_orbit(self, &R, &r, &orbit));
  self->end = INFINITY;
  self->time_scale = SWITCH_SCALE;
  self->steady_from = SWITCH_TIME;
  self->carrier = abs(self->m) * kt_big_double(orbit.Omega);
  self->is_particle = true;
  return KT_OK;
}

/* Beside the charge each mode of its field is about 4 pi / (2 l + 1) times a harmonic. */
static kt_status sketch_orbit(kt_source_outline *outline, kt_data *data) {
  double R;
  big r;
  kt_circular_orbit orbit;
  KT_TRY(find_orbit(outline, &R, &r, &orbit));
  kt_term term = {.l = abs(outline->m), .role = KT_ROLE_SHAPE, .R_min = R, .R_max = R};
  term.least_peak = sqrt(4 * M_PI) / (2 * term.l + 1) / kt_big_double(orbit.u_t);
  return kt_data_add(data, &(kt_data){1, &term});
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

static kt_status open_orbit(const kt_source_outline *outline, const kt_state *layout,
                            kt_forcing *forcing) {
  const kt_background *background = outline->background;
  const kt_grid *grid = layout->grid;
  double R;
  big r, m = kt_big(outline->m);
  kt_circular_orbit orbit;
  on_grid *self;
  KT_TRY(find_orbit(outline, &R, &r, &orbit));
  KT_TRY(KT_NEW(self, 1));
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  self->boundary = kt_count_below(grid->radii, grid->points, R);
  KT_REQUIRE_OF("orbit",
                grid->edges && grid->radii[self->boundary] == R &&
                    self->boundary % (size_t)(grid->basis.count - 1) == 0,
                "orbit r = %s needs an element boundary there; leave the method and the cells to "
                "the library",
                KT_NUMBER(outline->source->r_min));
  kt_offsets offsets = kt_offsets_at(background, r);
  self->frequency = big_mul(m, orbit.Omega);
  self->phase = big_mac(big_mul(m, offsets.angle), self->frequency, offsets.time);
  big delta = kt_background_delta(background, r),
      drop = big_div(big_mul3(kt_big(4), kt_big_pi(), r),
                     big_mul3(orbit.u_t, delta, kt_compactified_slope(kt_compactify(r))));
  kt_harmonics(layout->modes, M_PI / 2, self->drops);
  for (int k = 0; k < layout->modes->count; k++)
    self->drops[k] =
        (kt_modes_l(layout->modes, k) + outline->m) % 2 ? BIG_ZERO : big_mul(drop, self->drops[k]);
  return KT_OK;
}

const kt_source_kind kt_orbit = {outline_orbit, sketch_orbit, open_orbit};
