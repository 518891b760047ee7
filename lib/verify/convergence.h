/* Evolves each window of a waveform twice, and refines it until the two agree to a tolerance. */
#ifndef KT_VERIFY_CONVERGENCE_H
#define KT_VERIFY_CONVERGENCE_H

#include "plan/windows.h"
#include "run/run.h"
#include "verify/compare.h"

typedef struct {
  kt_window_kind kind;
  kt_pair pair; /* Finite differences have a check only for a fit. */
  kt_refinement refinement;
  kt_miss worst;
  kt_cause cause; /* Of a miss that is final. */
} kt_verified_window;

/* A fit has one window with a check, whatever the method and the data's accuracy. */
typedef struct {
  bool wanted;
  double step; /* In M, if the times are the ends of equal steps. */
  size_t lead; /* So many times at the start are left to the fit's own check. */
} kt_waveform_fit;

typedef struct {
  /* In. */
  kt_problem problem;
  const double *times;
  size_t time_count;
  kt_outputs outputs; /* With the modes that must meet the tolerance. */
  double tolerance;
  int digits; /* As kt_run_shown_digits(). */
  kt_waveform_fit fit;

  /* Out. */
  kt_error_norm norm;
  double least_error; /* What the samples leave open, if that is more than the tolerance. */
  size_t window_count;
  kt_verified_window windows[KT_WINDOWS];
} kt_waveform;

/* Makes one with the run's case and tolerance, or else `tolerance`, and the data's profile. The
 * caller frees it, after a failure too. */
kt_status kt_waveform_create(const kt_run *run, kt_observable observed, kt_outputs outputs,
                             double tolerance, kt_waveform **waveform);
void kt_waveform_free(kt_waveform *waveform);

/* A missed tolerance is not yet an error. */
kt_status kt_waveform_converge(kt_run *run, kt_waveform *waveform);

/* Of one row; NaN if there is no check. */
double kt_waveform_error(const kt_waveform *waveform, const kt_pair *pair, size_t time,
                         size_t radius, int l);

/* Lets "re" and "im" of an empty table keep more digits than a double, if the caller wants them. */
kt_status kt_waveform_keep_digits(const kt_waveform *waveform, size_t rows, kt_result *table);

/* Adds the settings and slices to a finished table, and reports a missed tolerance. */
kt_status kt_waveform_finish(const kt_run *run, const kt_waveform *waveform, kt_result *table);

#endif
