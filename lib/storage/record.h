/* What one evolution has given. Checkpoints hold these structs field by field, in this order. */
#ifndef KT_STORAGE_RECORD_H
#define KT_STORAGE_RECORD_H

#include "flux/integrand.h"
#include "storage/archive.h"

/* What the rows of a record are. */
typedef enum { KT_ROWS_MODES = 1, KT_ROWS_DENSITIES = 2, KT_ROWS_BUDGETS = 3 } kt_row_kind;

/* One mode of one data set, at one time and radius. */
typedef struct {
  double re[KT_LIMBS], im[KT_LIMBS];
  double rate_re, rate_im; /* In T/M. */
  double slice_size;       /* In the burst, the mode's largest value on the slice; 0 after that. */
} kt_mode_sample;

/* At one time and radius. */
typedef struct {
  double density[KT_QUANTITIES], flux[KT_QUANTITIES];
} kt_density_sample;

/* Of one quantity at one time. */
typedef struct {
  double held, through_horizon, through_scri, delta;
} kt_budget;

/* At one time. Only a run with a source has the work, and its `delta` is not divided by anything.
 */
typedef struct {
  kt_budget of[KT_QUANTITIES];
  double work[KT_QUANTITIES];
} kt_balance_sample;

typedef struct {
  double re, im;
} kt_slice_sample;

/* Release 1.0 gave `edition` only the values below this. */
enum { KT_FIRST_EDITION_KEY = 2 };

/* Tells the evolutions of one call apart. */
typedef struct {
  double observed, data, radii, modes, reported, precision, is_check;
  double digits, from, until; /* 0 for finite differences, as is the next. */
  double edition;     /* A checksum of the planner's edition and of the rest of its target. */
  double slice_times; /* A checksum, or 0 for no slices. */
} kt_record_key;

/* What an evolution ran with. */
typedef struct {
  kt_precision precision; /* KT_PRECISION_AUTO until it has started. */
  int modes, cells, nodes;
  double inner_edge, step;
  int stages, per_octave;
  double dissipation;
  kt_isa isa;
  double burst;
} kt_settings;

typedef struct kt_record {
  struct kt_record *next;
  kt_record_key key;
  kt_settings settings;
  bool from_file;                /* And not taken up by any pass yet. */
  size_t row_bytes, count, done; /* Of each time; times wanted; times reached. */
  double *times;
  union {
    unsigned char *bytes;
    kt_mode_sample *modes;        /* [time][data set][radius][mode] */
    kt_density_sample *densities; /* [time][radius] */
  } rows;
  size_t slice_count;
  kt_slice_sample *slices; /* [slice][radius][mode] */
  kt_archive stepper;      /* Empty unless the evolution may be continued. */
} kt_record;

static inline bool kt_record_has_started(const kt_record *record) {
  return record->settings.precision != KT_PRECISION_AUTO;
}

#endif
