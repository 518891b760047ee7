/* Evolves each window of the times twice, and refines it until the two agree to a tolerance. */
#ifndef KT_VERIFY_CONVERGENCE_H
#define KT_VERIFY_CONVERGENCE_H

#include "plan/windows.h"
#include "run/observable.h"
#include "verify/compare.h"

typedef struct {
  kt_window_kind kind;
  kt_problem problem; /* The call's, for the window's branch. */
  bool due;           /* It needs another attempt, */
  kt_target target;   /* whose check has this. */
  kt_pair pair;       /* Finite differences have a check only for a fit. */
  kt_refinement refinement;
  kt_miss worst;
  kt_cause cause; /* Of a miss that is final. */
} kt_verified_window;

/* A fit has one window with a check, whatever the method and the data's accuracy. */
typedef struct {
  bool wanted;
  double step,
      rotation; /* In M, if the times are the ends of equal steps: those, and their frame. */
  size_t lead;  /* So many times at the start are left to the fit's own check. */
} kt_waveform_fit;

/* The first member of the state of an observable that has KT_BY_CONVERGENCE. */
typedef struct {
  /* Set on opening. The observable may change them while there are no windows. */
  const kt_request *request;
  const kt_meter *meter;
  kt_problem problem;
  const double *times;
  size_t time_count;
  kt_outputs outputs; /* With the modes that must meet the tolerance. */
  double floor;       /* As the settings give it. */
  kt_waveform_fit fit;

  kt_error_norm norm;
  double least_error; /* What the samples leave open, if that is more than the tolerance. */
  size_t window_count;
  kt_verified_window windows[KT_WINDOWS];
} kt_convergence;

static inline double kt_convergence_least_error(const kt_convergence *self) {
  return fmax(self->least_error, self->problem.drives->action.uncertainty);
}

/* Measures the profile of the drives too. */
kt_status kt_convergence_open(kt_convergence *self, const kt_request *request,
                              const kt_meter *meter, kt_outputs outputs);

kt_status kt_convergence_plan(void *state, kt_jobs *jobs);
kt_status kt_convergence_compare(void *state);
kt_status kt_convergence_refine(void *state);
void kt_convergence_close(void *state);

#define KT_BY_CONVERGENCE                                                                          \
  .plan = kt_convergence_plan, .compare = kt_convergence_compare, .refine = kt_convergence_refine

#endif
