/* A pass: one evolution of the one-call layer, with its plan, its times and its record. */
#ifndef KT_EVOLUTION_PASS_H
#define KT_EVOLUTION_PASS_H

#include "plan/plan.h"
#include "storage/record.h"

#include <complex.h>
#include <kerrtail/signal.h>

/* Slices are taken at times spread over a whole call, of which a pass may have only a part. */
typedef struct {
  int radii; /* 0 for no slices. */
  size_t earlier_times, all_times;
} kt_slicing;

typedef struct kt_meter kt_meter;

typedef struct {
  const kt_problem *problem;
  const kt_meter *meter;
  kt_plan plan;
  const double *times;        /* From the epoch of the drives. */
  const double *caller_times; /* The same as the caller gave them, or NULL. */
  size_t time_count;
  bool own_times; /* The library chose them, so another release may have chosen others. */
  kt_slicing slicing;
  kt_record *record; /* The journal's, once the pass has run. */
} kt_pass;

/* A pass, and the second resolution that verifies it. */
typedef struct kt_pair {
  kt_pass result, check;
  const struct kt_pair *other_branch; /* Unless NULL, the field is the sum with that. */
} kt_pair;

static inline kt_mode_sample *kt_pass_mode(const kt_pass *pass, size_t time, size_t set,
                                           size_t radius, int mode) {
  const kt_problem *problem = pass->problem;
  size_t place = (time * problem->sets + set) * problem->radius_count + radius;
  return &pass->record->rows.modes[place * (size_t)pass->plan.modes.reported + (size_t)mode];
}

static inline kt_density_sample *kt_pass_density(const kt_pass *pass, size_t time, size_t radius) {
  return &pass->record->rows.densities[time * pass->problem->radius_count + radius];
}

static inline kt_budget *kt_pass_budget(const kt_pass *pass, size_t time, int quantity) {
  return (kt_budget *)(pass->record->rows.bytes + time * pass->record->row_bytes) + quantity;
}

static inline double complex kt_sample_value(const kt_mode_sample *sample) {
  return sample->re[0] + I * sample->im[0];
}

static inline double complex kt_sample_rate(const kt_mode_sample *sample) {
  return sample->rate_re + I * sample->rate_im;
}

/* T/M of one of its times. */
static inline big kt_pass_time(const kt_pass *pass, size_t time) {
  return big_div(kt_big_parameter(pass->times[time]), pass->problem->equation->background->M);
}

static inline double kt_pass_caller_time(const kt_pass *pass, size_t time) {
  return pass->caller_times ? pass->caller_times[time]
                            : pass->times[time] + kt_problem_epoch(pass->problem);
}

/* How many of the pass's times before `time` have a slice, and whether that one has. */
size_t kt_pass_slices_before(const kt_pass *pass, size_t time);
bool kt_pass_has_slice(const kt_pass *pass, size_t time);

/* The samples in one slice. */
size_t kt_pass_slice_size(const kt_pass *pass);
double kt_pass_slice_radius(const kt_pass *pass, int index);

/* What its meter reads in one channel, as a signal. */
kt_status kt_pass_signal(const kt_pass *pass, size_t set, size_t radius, int channel,
                         kt_signal **signal);

/* Multiplies such a signal of a mode by exp(i omega T), with the frequency of the pass's branch. */
void kt_pass_remove_rotation(const kt_pass *pass, kt_signal *signal);

#endif
