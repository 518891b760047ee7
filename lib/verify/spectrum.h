/* Amplification factors, each verified by a second resolution, on all the run's threads. */
#ifndef KT_VERIFY_SPECTRUM_H
#define KT_VERIFY_SPECTRUM_H

#include "run/run.h"

typedef struct {
  int l;
  big omega; /* M omega, not at the superradiant limit. */
  big amplification;
  double error; /* Relative. Infinite if there is no value. */
  kt_precision precision;
} kt_spectral_line;

/* `floor` is an absolute error that is always accepted. */
static inline bool kt_line_meets(const kt_spectral_line *line, double tolerance, double floor) {
  return line->error <= tolerance || line->error * fabs(kt_big_double(line->amplification)) < floor;
}

/* Fills in the lines, and reorders the pointers to them. */
kt_status kt_spectrum_measure(kt_run *run, double tolerance, kt_spectral_line **lines,
                              size_t count);

#endif
