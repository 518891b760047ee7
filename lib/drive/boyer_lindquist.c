/* Data on a slice of constant Boyer-Lindquist t. docs/methods.md has the two ways from there. */
#include "background/coefficients.h"
#include "background/rays.h"
#include "drive/boyer_lindquist/past.h"
#include "source/impulse.h"
#include "storage/archive.h"
#include "storage/fingerprint.h"

/* Of R from the horizon's, so that an element there has a few digits of its width. */
static const double NEAREST = 20 * KT_THINNEST;

typedef struct {
  kt_t_slice slice;
  uint32_t fingerprint;
} placement;

static kt_status declare(kt_drive *drive) {
  drive->feature = (kt_feature){
      "slice boyer-lindquist", "slice", KT_TRAIT_DATA | KT_TRAIT_LATER_SLICE,
      .excludes = {{KT_TRAIT_FORCES,
                    "it takes no source; measure the two apart, and add their fields"}},
      .needs_elements = "on T = 0 its data pile up at the horizon"};
  return KT_OK;
}

/* Programs and checkpoints of release 1.1 know the data by the t0 and the ends that it gave them.
 */
static kt_status identify(const kt_drive *drive, double tolerance, placement *self) {
  const kt_background *background = drive->all->equation->background;
  double t0 = ((const kt_given_data *)drive->given)->t0;
  kt_data *copy;
  KT_TRY(kt_data_copy(drive->all->terms, &copy));
  kt_status status = kt_t_slice_place_by_tolerance(background, tolerance, copy, &self->slice);
  KT_THEN(status, kt_data_fingerprint(copy, &self->fingerprint));
  kt_data_free(copy);
  KT_TRY(status);
  double earliest = kt_t_slice_earliest(background, self->slice.support);
  if (t0 != KT_AUTO)
    KT_TRY(kt_check_real("t0", t0, earliest * background->mass, KT_MAX_T * background->mass));
  self->slice.t0 = t0 != KT_AUTO ? big_div(kt_big_parameter(t0), background->M) : kt_big(earliest);
  self->fingerprint =
      kt_checksum_reals(self->fingerprint, &(double){kt_big_double(self->slice.t0)}, 1);
  return KT_OK;
}

static kt_status prepare(kt_drive *drive) {
  const kt_background *background = drive->all->equation->background;
  double tolerance = ((const kt_given_data *)drive->given)->tolerance;
  kt_action *action = &drive->all->action;
  placement *self;
  tolerance = tolerance != 0 ? tolerance : KT_T_SLICE_TOLERANCE;
  KT_TRY(kt_initial_data.prepare(drive));
  KT_TRY(KT_NEW(self, 1));
  drive->own = self;
  KT_TRY(identify(drive, tolerance, self));
  KT_TRY(kt_t_slice_place(background, tolerance, drive->all->terms, &self->slice));
  kt_t_slice_time(background, self->slice.t0, &self->slice);

  action->duration = self->slice.duration;
  action->burst = self->slice.burst;
  return KT_OK;
}

static uint32_t fingerprint(const kt_drive *drive, uint32_t checksum) {
  (void)checksum;
  return ((const placement *)drive->own)->fingerprint;
}

/* The distance from the horizon of the innermost radius that is wanted before the slice. */
static double innermost_in_past(const kt_background *background, double t0, kt_view view) {
  double innermost = INFINITY;
  for (size_t i = 0; i <= view.radius_count; i++) {
    big R =
        kt_background_radius(background, i < view.radius_count ? view.radii[i] : view.on_slices);
    if (!big_less(background->R_plus, R) || !big_less(R, kt_big(1)))
      continue;
    double outside = kt_outside_of(background, R);
    if (i == view.radius_count || view.from < t0 - kt_t_minus_T(background, outside))
      innermost = fmin(innermost, outside);
  }
  return innermost;
}

/* The ramp takes three of the polynomials' degrees, and so has half the length of an element. */
static kt_status place_ramp(const kt_background *background, double outside, double phase_time,
                            kt_mesh_request *request) {
  double horizon = kt_big_double(background->R_plus), R = kt_R_outside(background, outside);
  kt_speeds speed = kt_speeds_at(background, R);
  double width =
      fmin(fmin(R - horizon, 1 - R) / 3, phase_time * fmin(speed.outgoing, -speed.ingoing) / 2);
  KT_REQUIRE_OF("slice", width >= NEAREST,
                "slice boyer-lindquist cannot give the field within %.0e M of the horizon before "
                "t0; the limit is about %.0e",
                outside, 20 * NEAREST);
  request->breaks[0] = R - width;
  request->breaks[1] = R;
  return KT_OK;
}

/* For what the pulses leave behind, the data enter where they lie. Otherwise the mesh holds as
 * much of their past as the view needs. */
static kt_status make_mesh(const kt_drive *drive, const kt_profile *profile,
                           kt_mesh_request request, kt_view view, kt_mesh *mesh, double *origin) {
  const kt_equation *equation = drive->all->equation;
  const kt_background *background = equation->background;
  kt_r_interval extent = kt_t_slice_extent(profile, equation->s, request.digits);
  double t0 = kt_big_double(((const placement *)drive->own)->slice.t0),
         innermost = view.follows ? innermost_in_past(background, t0, view) : INFINITY;
  *origin = isinf(innermost) && !view.integrates
                ? fmax(floor(t0 - kt_t_slice_earliest(background, extent)), 0)
                : 0;
  request.breaks[0] = kt_R_outside(background, extent.low);
  if (!view.follows)
    return kt_mesh_build(background, profile, &request, mesh);
  KT_TRY(kt_mesh_build(background, profile,
                       &(kt_mesh_request){.inner_edge = request.inner_edge,
                                          .finest = 1,
                                          .digits = request.digits,
                                          .data_degree = request.degree,
                                          .degree = request.degree,
                                          .breaks = {request.breaks[0]}},
                       mesh));
  double frequency = hypot(mesh->frequency_in_t,
                           kt_background_ringing(
                               background, kt_data_modes_of(drive->all->terms).l_max, equation->m)),
         kink = mesh->kink, kink_size = mesh->kink_size;
  kt_r_interval past = kt_t_slice_past(background, extent, t0 - *origin);
  KT_TRY(place_ramp(background, fmin(extent.low, fmax(innermost, past.low)),
                    kt_phase_for(request.degree, request.digits) / frequency, &request));
  request.waves = (kt_waves){request.breaks[0], kt_R_outside(background, past.high), frequency};
  KT_TRY(kt_mesh_build(background, &(kt_profile){0}, &request, mesh));
  mesh->kink = kink;
  mesh->kink_size = kink_size;
  mesh->frequency_in_t = frequency;
  /* The ramp sends its pulse late. That is the last to leave beside the horizon. */
  mesh->steps[KT_OUTGOING].until = kt_t_slice_burst(background, extent, t0 - *origin);
  return KT_OK;
}

static kt_status fill(const kt_drive *drive, const kt_start *start, kt_state *state,
                      kt_forcing *forcing) {
  const kt_t_slice *slice = &((const placement *)drive->own)->slice;
  return start->mesh->breaks[1] > 0
             ? kt_past_fill(slice, start, state, forcing)
             : kt_impulse_create(start->op, start->terms, slice->t0, state, start->stages, forcing);
}

static void describe(const kt_drive *drive, kt_result *table) {
  const kt_background *background = drive->all->equation->background;
  const kt_data *data = drive->all->terms;
  char fades[KT_MESSAGE_SIZE] = "";
  kt_initial_data.describe(drive, table);
  kt_result_add_text(table, "slice", "boyer-lindquist");
  kt_result_add_number(
      table, "t0",
      kt_big_double(big_mul(((const placement *)drive->own)->slice.t0, background->M)));
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++)
    if (term->place.fades)
      kt_append(fades, sizeof fades, "%serfc(%s - rstar/M)/2", *fades ? "; " : "",
                KT_NUMBER(term->place.fade));
  if (*fades)
    kt_result_add_text(table, "fade", fades);
}

/* For a few radii, what turns T into t at each. */
static void describe_radii(const kt_drive *drive, const double *radii, size_t count,
                           kt_result *table) {
  enum { MOST_RADII = 10 };
  const kt_background *background = drive->all->equation->background;
  char text[KT_MESSAGE_SIZE] = "";
  if (count == 0 || count > MOST_RADII)
    return;
  for (size_t i = 0; i < count; i++) {
    big R = kt_background_radius(background, radii[i]);
    double lag = big_less(background->R_plus, R) && big_less(R, kt_big(1))
                     ? kt_big_double(big_mul(background->M,
                                             kt_offsets_at(background, kt_decompactify(R)).time))
                     : NAN;
    kt_append(text, sizeof text, "%s%s", i > 0 ? "," : "", KT_NUMBER(lag));
  }
  kt_result_add_text(table, "t_minus_T", text);
}

const kt_drive_kind kt_boyer_lindquist_data = {.declare = declare,
                                               .prepare = prepare,
                                               .fingerprint = fingerprint,
                                               .mesh = make_mesh,
                                               .fill = fill,
                                               .describe = describe,
                                               .describe_radii = describe_radii};
