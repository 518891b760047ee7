/* Amplification factors in bands of frequencies, each verified by a second resolution. */
#ifndef KT_VERIFY_BANDS_H
#define KT_VERIFY_BANDS_H

#include "radial/plan.h"
#include "run/observable.h"

typedef struct {
  int l;
  big omega; /* M omega, not at the superradiant limit. */
  big amplification;
  double error; /* Relative. Infinite if there is no value. */
  kt_precision precision;
  big latest[2]; /* Of the latest attempt: the result, and the check. */
} kt_spectral_line;

static inline bool kt_line_meets(const kt_spectral_line *line, const kt_options *options) {
  return line->error <= options->tolerance ||
         line->error * fabs(kt_big_double(line->amplification)) < options->floor;
}

/* The first member of the state of an observable that has KT_BY_BANDS. */
typedef struct {
  const kt_request *request;
  kt_equation equation;
  size_t count;
  struct kt_group *groups;
} kt_bands;

/* The lines are filled in as the loop goes, and the pointers to them are reordered. */
kt_status kt_bands_open(kt_bands *self, const kt_request *request, kt_spectral_line **lines,
                        size_t count);

kt_status kt_bands_plan(void *state, kt_jobs *jobs);
kt_status kt_bands_compare(void *state);
kt_status kt_bands_refine(void *state);
void kt_bands_close(void *state);

#define KT_BY_BANDS .plan = kt_bands_plan, .compare = kt_bands_compare, .refine = kt_bands_refine

#endif
