/* What sets the field going: initial data, and a source. Each kind is one table of functions. Past
 * the caller's own numbers, all is in units of M. */
#ifndef KT_DRIVE_DRIVE_H
#define KT_DRIVE_DRIVE_H

#include "drive/feature.h"
#include "mesh/mesh.h"
#include "source/forces.h"
#include "source/point.h"
#include "spectral/equation.h"
#include "table/result.h"
#include "worldline/orbit.h"

#include <kerrtail/source.h>
#include <stdint.h>

/* When and how the drives act. It starts as zero, which is right for data on T = 0, and each drive
 * sets its own part. */
typedef struct {
  bool has_data, has_forces;
  bool calls_back; /* The forces do, so they are asked for on the calling thread alone. */

  /* Data on a later slice lie between T = 0 and `duration`, and their light has left by `burst`.
   * Until then a part of them is yet to enter, as forces. */
  double duration, burst;

  /* Forces last from `start` to `end`, which may be infinite. Their envelope changes on
   * `time_scale` up to `steady_from`, and turns at the frequency `carrier`. */
  double start, end, time_scale, steady_from, carrier;
  double abruptness; /* Their size where they start or end, relative to their peak. */
  /* Unless 0, the r of a point. It is in every mode of its parity, with no finite energy. */
  double point;
  /* The point moves. Its forces are filtered, and while it is outside the hole errors are relative
   * to the peak of its waves. Those have risen by the time `rise`, and forget it over `memory`. */
  bool moves;
  double rise, memory;
  double uncertainty;  /* What the samples of its path leave open, relative to that peak. */
  double epoch;        /* The caller's T/M at which all these times, and those of plans, are 0. */
  double counted_from; /* Totals leave out what came before. */
  const char *slow_cause; /* Why they may converge slowly, and what the caller can do. */
} kt_action;

/* True if an evolution has forces at all. */
static inline bool kt_action_forces(const kt_action *action) {
  return action->has_forces || action->duration > 0;
}

/* What an evolution is wanted for. */
typedef struct {
  bool follows;        /* The pulses. Or else only the field that they leave behind. */
  int level;           /* Above 1, they have proved sharper than was thought. */
  int l;               /* The highest mode. */
  bool integrates;     /* From T = 0. */
  double from;         /* The first time, */
  const double *radii; /* at these radii, */
  size_t radius_count;
  double on_slices; /* and unless 0, at any from this one out. */
} kt_view;

/* What a whole call is wanted for. Its times are the caller's T/M, and infinite if it is left to
 * choose them, which it does after the drives have ended. */
typedef struct {
  double first, last;
  const double *radii;
  size_t radius_count;
  bool slices;
  bool is_steady;   /* Only the mean over an orbit. */
  int l;            /* The highest mode that it names, or has by default. */
  double tolerance; /* Or 0. */
} kt_wanted;

typedef struct kt_drives kt_drives;
typedef struct kt_drive kt_drive;

/* What an evolution starts on. */
typedef struct {
  const kt_data *terms; /* Of one state. */
  const kt_profile *profile;
  const kt_mesh *mesh;
  const kt_operator *op;
  int stages;
  kt_isa isa;
} kt_start;

/* `declare`, `prepare` and `describe` are required. */
typedef struct {
  /* Checks the drive against the equation, and sets its feature. It does not call back. */
  kt_status (*declare)(kt_drive *drive);
  /* Adds its terms, which show the planner where it acts, and sets its part of the action. */
  kt_status (*prepare)(kt_drive *drive);
  /* Adds to a checksum what tells it from other drives with the same terms. */
  uint32_t (*fingerprint)(const kt_drive *drive, uint32_t checksum);
  /* Takes the place of kt_mesh_build(). It may also put off the `origin` of the steps from 0. */
  kt_status (*mesh)(const kt_drive *drive, const kt_profile *profile, kt_mesh_request request,
                    kt_view view, kt_mesh *mesh, double *origin);
  /* Fills a state that is zero, and is at that origin. Data with a duration also give the forces
   * that bring in the rest, as `force` does. */
  kt_status (*fill)(const kt_drive *drive, const kt_start *start, kt_state *state,
                    kt_forcing *forcing);
  /* Readies its forces for states like `layout`. The caller gives `forcing->user` to kt_dealloc(),
   * after a failure too. */
  kt_status (*force)(const kt_drive *drive, const kt_mesh *planned, const kt_state *layout,
                     kt_forcing *forcing);
  /* Of a periodic drive: its orbit and, if that has one frequency, its term. */
  kt_orbit (*orbit)(const kt_drive *drive);
  kt_point_source (*steady)(const kt_drive *drive);
  /* These add to the settings of a result: the drive, and what it means for rows at these radii. */
  void (*describe)(const kt_drive *drive, kt_result *table);
  void (*describe_radii)(const kt_drive *drive, const double *radii, size_t count,
                         kt_result *table);
  /* Frees what its own part points to. */
  void (*release)(kt_drive *drive);
} kt_drive_kind;

struct kt_drive {
  const kt_drive_kind *kind;
  const void *given; /* A kt_given_data, or a kt_source. */
  kt_drives *all;
  kt_feature feature;
  double usual_tolerance; /* Unless the caller sets one, no evolution has a finer. */
  void *own;              /* The kind's, for kt_dealloc(). */
};

/* Starts as zero, but for the equation. The caller frees it, after a failure too. */
struct kt_drives {
  const kt_equation *equation;
  size_t count;
  kt_drive each[2];
  kt_wanted wanted; /* Set before they are prepared. */
  kt_data *terms;
  kt_action action;
};

kt_status kt_drives_add(kt_drives *drives, const kt_drive_kind *kind, const void *given);
void kt_drives_free(kt_drives *drives);

/* Each of these asks all drives in turn. */
kt_status kt_drives_prepare(kt_drives *drives);
kt_status kt_drives_fingerprint(const kt_drives *drives, uint32_t *checksum);
kt_status kt_drives_mesh(const kt_drives *drives, const kt_profile *profile,
                         kt_mesh_request request, kt_view view, kt_mesh *mesh, double *origin);
kt_status kt_drives_fill(const kt_drives *drives, const kt_start *start, kt_state *state,
                         kt_forcing *forcing);
kt_status kt_drives_force(const kt_drives *drives, const kt_mesh *planned, const kt_state *layout,
                          kt_forcing *forcing);
unsigned kt_drives_traits(const kt_drives *drives);
kt_orbit kt_drives_orbit(const kt_drives *drives);
kt_point_source kt_drives_steady(const kt_drives *drives);
void kt_drives_describe(const kt_drives *drives, kt_result *table);
void kt_drives_describe_radii(const kt_drives *drives, const double *radii, size_t count,
                              kt_result *table);

/* The kinds of initial data, and what they are given. */
extern const kt_drive_kind kt_initial_data, kt_boyer_lindquist_data;

typedef struct {
  const kt_data *data;  /* Or NULL. */
  double t0, tolerance; /* The caller's, or KT_AUTO. */
} kt_given_data;

/* The first member of the handle that each kind of source makes. */
struct kt_source {
  kt_references references;
  const kt_drive_kind *kind;
  void (*release)(kt_source *source); /* Unless NULL: frees what it points to. */
};

/* The `fingerprint` of a source whose terms and times say all. */
uint32_t kt_source_fingerprint(const kt_drive *drive, uint32_t checksum);

#endif
