/* Data on a slice of constant Boyer-Lindquist t. docs/engines.md has the two ways from there. */
#include "background/rays.h"
#include "drive/boyer_lindquist/carry.h"
#include "storage/archive.h"

/* What counts as zero on the horizon, for all measurements alike unless the caller sets a
 * tolerance. */
static const double USUAL_TOLERANCE = 1e-8;

/* Of R from the horizon's, so that an element there has a few digits of its width. */
static const double NEAREST = 10 * KT_THINNEST;

static kt_status declare(kt_drive *drive) {
  drive->feature = (kt_feature){
      "slice boyer-lindquist",
      "slice",
      KT_TRAIT_DATA | KT_TRAIT_LATER_SLICE,
      .excludes = {{KT_TRAIT_FORCES,
                    "it takes no source; measure the two apart, and add their fields"}},
      .scalar_only = true,
      .needs_elements = "on T = 0 its data pile up at the horizon"};
  return KT_OK;
}

static kt_status prepare(kt_drive *drive) {
  const kt_given_data *given = drive->given;
  kt_action *action = &drive->all->action;
  kt_t_slice *slice;
  KT_TRY(kt_initial_data.prepare(drive));
  KT_TRY(KT_NEW(slice, 1));
  drive->own = slice;
  KT_TRY(kt_t_slice_place(drive->all->equation->background,
                          given->tolerance != 0 ? given->tolerance : USUAL_TOLERANCE, given->t0,
                          drive->all->terms, slice));
  action->bound_to_hole = true;
  action->duration = slice->duration;
  action->burst = slice->burst;
  return KT_OK;
}

static uint32_t fingerprint(const kt_drive *drive, uint32_t checksum) {
  const kt_t_slice *slice = drive->own;
  return kt_checksum_reals(checksum, &(double){kt_big_double(slice->t0)}, 1);
}

/* For the late field the data enter where they lie. Otherwise the mesh holds their past on T = 0.
 */
static kt_status make_mesh(const kt_drive *drive, const kt_profile *profile,
                           kt_mesh_request request, bool late, kt_mesh *mesh) {
  const kt_background *background = drive->all->equation->background;
  const kt_t_slice *slice = drive->own;
  request.from_t_slice = kt_R_outside(background, slice->support.low);
  if (late)
    return kt_mesh_build(background, profile, &request, mesh);
  kt_waves *waves = &request.waves;
  *waves = (kt_waves){kt_R_outside(background, slice->past.low),
                      kt_R_outside(background, slice->past.high), 0};
  KT_REQUIRE_OF(
      "slice", waves->low - kt_big_double(background->R_plus) >= NEAREST,
      "slice boyer-lindquist cannot give the waveform of data from r = %.3g to %.3g at t0 = "
      "%.6g: on T = 0 their past comes within %.0e M of the horizon, "
      "and the limit is about %.0e; narrow them to about 100 M, or measure only their tail",
      background->mass * (kt_big_double(background->r_plus) + slice->support.low),
      background->mass * (kt_big_double(background->r_plus) + slice->support.high),
      kt_big_double(big_mul(slice->t0, background->M)), slice->past.low, 5 * NEAREST);
  KT_TRY(kt_carry_frequency(drive, profile, request, mesh, &waves->frequency));
  double kink = mesh->kink, kink_size = mesh->kink_size;
  request.from_t_slice = waves->low;
  KT_TRY(kt_mesh_build(background, &(kt_profile){0}, &request, mesh));
  mesh->kink = kink;
  mesh->kink_size = kink_size;
  return KT_OK;
}

static void describe(const kt_drive *drive, kt_result *table) {
  const kt_t_slice *slice = drive->own;
  kt_initial_data.describe(drive, table);
  kt_result_add_text(table, "slice", "boyer-lindquist");
  kt_result_add_number(table, "t0",
                       kt_big_double(big_mul(slice->t0, drive->all->equation->background->M)));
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
                                               .fill = kt_carry_fill,
                                               .describe = describe,
                                               .describe_radii = describe_radii};
