/* One evolution of the one-call layer, from its plan to a record of its outputs. */
#ifndef KT_RUN_PASS_H
#define KT_RUN_PASS_H

#include "flux/flux.h"
#include "run/run.h"

/* What is recorded at each time. These numbers are stored in checkpoints. */
typedef enum { KT_RECORD_MODES = 1, KT_RECORD_DENSITIES = 2, KT_RECORD_BALANCE = 3 } kt_record_kind;

/* For each data set, radius and mode. The rate is in T/M. */
enum {
  KT_MODE_RE = 0,
  KT_MODE_IM = KT_LIMBS,
  KT_MODE_RATE = 2 * KT_LIMBS,
  KT_MODE_SLICE_SIZE = KT_MODE_RATE + 2,
  KT_MODE_WIDTH
};

/* For each radius: E and J of the density, then of the flux. For a balance: its eight columns. */
enum { KT_DENSITY_WIDTH = 4, KT_BALANCE_WIDTH = 8, KT_MOST_SLICES = 32 };

typedef struct {
  kt_record_kind kind;
  kt_data *const *data; /* Evolved together. */
  size_t sets;
  const double *times, *radii;
  size_t time_count, radius_count;
  kt_parity parity;
  int l_min, l_step;   /* Of the mode set. */
  int modes, reported; /* How many are evolved, and how many of them recorded. */
  int lowest_checked;  /* No lower l needs to meet a tolerance. */
  kt_precision precision;
  kt_resolution wish;
  bool checking; /* The second resolution, which does not follow the caller's numerical options. */
} kt_pass;

/* Sets the mode set and what is reported, so as to cover the data and the modes up to l. */
kt_status kt_pass_choose_modes(const kt_run *run, int l, int guard_modes, kt_pass *pass);

/* The lowest of dd, td and qd with this many digits, or the caller's choice. */
kt_precision kt_pass_precision(const kt_run *run, double digits);

/* The journal owns the record. Work that it already holds is not repeated. */
kt_status kt_pass_run(kt_run *run, const kt_pass *pass, const kt_record **record);

static inline int kt_pass_l(const kt_pass *pass, int mode) {
  return pass->l_min + pass->l_step * mode;
}
static inline int kt_pass_mode(const kt_pass *pass, int l) {
  return (l - pass->l_min) / pass->l_step;
}

static inline const double *kt_record_mode(const kt_record *record, const kt_pass *pass,
                                           size_t time, size_t set, size_t radius, int mode) {
  return record->rows + time * record->width +
         ((set * pass->radius_count + radius) * (size_t)pass->reported + (size_t)mode) *
             KT_MODE_WIDTH;
}

/* Fills in the row of one time. */
typedef struct {
  const kt_run *run;
  const kt_pass *pass;
  kt_stepper *stepper;
  kt_balance *balance;
  kt_probe *probes; /* The radii, and then those of the slices. */
  kt_scalar *sample;
} kt_recorder;

size_t kt_recorder_width(const kt_pass *pass);
size_t kt_recorder_slice_size(const kt_run *run, const kt_pass *pass);
kt_status kt_recorder_prepare(kt_recorder *recorder);
kt_status kt_recorder_record(const kt_recorder *recorder, kt_record *record);
void kt_recorder_free(kt_recorder *recorder);

/* The part "slices" of a result, if the run asks for it. */
kt_status kt_record_add_slices(const kt_run *run, const kt_pass *pass, const kt_record *record,
                               kt_result *table);

/* The first six columns of kt_run_evolve(). */
void kt_record_mode_row(const kt_run *run, const kt_pass *pass, const kt_record *record,
                        size_t time, size_t radius, int mode, double row[6]);
#define KT_MODE_COLUMNS "T", "R", "l", "re", "im", "lpi"

/* The part "history" of a result: the modes and radii of `outputs`, from the time `start`. */
kt_status kt_record_add_history(const kt_run *run, const kt_pass *pass, const kt_record *record,
                                kt_outputs outputs, double start, kt_result *table);

/* One mode, or with KT_RECORD_DENSITIES the flux of the quantity `mode`, as a signal. */
kt_status kt_record_signal(const kt_run *run, const kt_pass *pass, const kt_record *record,
                           size_t set, size_t radius, int mode, kt_signal **signal);

#endif
