#include "drive/drive.h"

#include "storage/archive.h"
#include "storage/fingerprint.h"

kt_status kt_drives_add(kt_drives *drives, const kt_drive_kind *kind, const void *given) {
  kt_drive *drive = &drives->each[drives->count++];
  *drive = (kt_drive){.kind = kind, .given = given, .all = drives};
  return kind->declare(drive);
}

void kt_drives_free(kt_drives *drives) {
  for (kt_drive *each = drives->each; each < drives->each + drives->count; each++) {
    if (each->kind->release)
      each->kind->release(each);
    kt_dealloc(each->own);
  }
  kt_data_free(drives->terms);
}

kt_status kt_drives_prepare(kt_drives *drives) {
  KT_TRY(kt_data_create_empty(&drives->terms));
  for (kt_drive *each = drives->each; each < drives->each + drives->count; each++)
    KT_TRY(each->kind->prepare(each));
  return KT_OK;
}

/* The drives whose kind has this function. */
#define FOR_THOSE_THAT(function, drive, drives)                                                    \
  for (const kt_drive *(drive) = (drives)->each; (drive) < (drives)->each + (drives)->count;       \
       (drive)++)                                                                                  \
    if ((drive)->kind->function)

kt_status kt_drives_fingerprint(const kt_drives *drives, uint32_t *checksum) {
  /* The terms of a moving point depend on the times that are wanted. */
  if (!drives->action.moves)
    KT_TRY(kt_data_fingerprint(drives->terms, checksum));
  FOR_THOSE_THAT(fingerprint, each, drives) {
    *checksum = each->kind->fingerprint(each, *checksum);
  }
  return KT_OK;
}

kt_status kt_drives_mesh(const kt_drives *drives, const kt_profile *profile,
                         kt_mesh_request request, kt_view view, kt_mesh *mesh, double *origin) {
  FOR_THOSE_THAT(mesh, each, drives) {
    return each->kind->mesh(each, profile, request, view, mesh, origin);
  }
  return kt_mesh_build(drives->equation->background, profile, &request, mesh);
}

kt_status kt_drives_fill(const kt_drives *drives, const kt_start *start, kt_state *state,
                         kt_forcing *forcing) {
  FOR_THOSE_THAT(fill, each, drives) { KT_TRY(each->kind->fill(each, start, state, forcing)); }
  return KT_OK;
}

kt_status kt_drives_force(const kt_drives *drives, const kt_mesh *planned, const kt_state *layout,
                          kt_forcing *forcing) {
  FOR_THOSE_THAT(force, each, drives) { KT_TRY(each->kind->force(each, planned, layout, forcing)); }
  return KT_OK;
}

unsigned kt_drives_traits(const kt_drives *drives) {
  unsigned traits = 0;
  for (size_t i = 0; i < drives->count; i++)
    traits |= drives->each[i].feature.traits;
  return traits;
}

kt_orbit kt_drives_orbit(const kt_drives *drives) {
  FOR_THOSE_THAT(orbit, each, drives) { return each->kind->orbit(each); }
  return (kt_orbit){0};
}

kt_point_source kt_drives_steady(const kt_drives *drives) {
  FOR_THOSE_THAT(steady, each, drives) { return each->kind->steady(each); }
  return (kt_point_source){0};
}

void kt_drives_describe(const kt_drives *drives, kt_result *table) {
  FOR_THOSE_THAT(describe, each, drives) { each->kind->describe(each, table); }
}

void kt_drives_describe_radii(const kt_drives *drives, const double *radii, size_t count,
                              kt_result *table) {
  FOR_THOSE_THAT(describe_radii, each, drives) {
    each->kind->describe_radii(each, radii, count, table);
  }
}

uint32_t kt_source_fingerprint(const kt_drive *drive, uint32_t checksum) {
  const kt_action *action = &drive->all->action;
  return kt_checksum_reals(checksum, (double[]){action->start, action->end, action->time_scale}, 3);
}

void kt_source_free(kt_source *source) {
  if (!kt_release(source))
    return;
  if (source->release)
    source->release(source);
  kt_dealloc(source);
}
