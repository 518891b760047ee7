/* What a pass records at each time, and how far two such records are apart. */
#ifndef KT_EVOLUTION_METER_H
#define KT_EVOLUTION_METER_H

#include "evolution/pass.h"
#include "plan/refine.h"

struct kt_recorder;

/* What errors are relative to. */
typedef struct {
  double tolerance;
  double floor; /* An absolute error that is always accepted. */
  const int *l; /* The modes that count. */
  size_t l_count;
  /* The meter raises these from zero, over all the times of a call. */
  double size;                /* Of a sum over modes. */
  double peaks[KT_MAX_MODES]; /* Of each mode, on the slices of the burst. */
  double *row_peaks;          /* Or, if the source is a moving point, in its rows: [l][radius]. */
} kt_error_norm;

static inline size_t kt_row_peak_count(const kt_problem *problem) {
  return (size_t)(kt_problem_top_l(problem) + 1) * problem->radius_count + 1;
}

/* The rate is in T/M, and a sum over modes has none. */
typedef struct {
  double complex value, rate;
} kt_reading;

struct kt_meter {
  kt_row_kind rows;
  kt_demands demands;
  bool traced; /* The tracer may fill its rows, in the place of `record`. */
  size_t (*row_bytes)(const kt_pass *pass);
  bool radiates; /* It needs the recorder's radiation. */
  /* Unless NULL: hooks its integrals to a new stepper, and finds them on one from a checkpoint. */
  kt_status (*attach)(struct kt_recorder *recorder);
  bool (*is_attached)(const struct kt_recorder *recorder);
  /* From the states that the stepper shows. */
  kt_status (*record)(const struct kt_recorder *recorder, size_t time);

  /* To meet a tolerance: these two. `compare` gives the worst at one time. */
  void (*raise_norm)(kt_error_norm *norm, const kt_pass *pass);
  kt_miss (*compare)(const kt_pair *pair, const kt_error_norm *norm, size_t time);
  /* To be fitted: this one. A channel is a mode of the pass, or a quantity of a sum over modes. */
  kt_reading (*read)(const kt_pass *pass, size_t time, size_t set, size_t radius, int channel);
};

#endif
