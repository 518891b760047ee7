/* What the observables share that sum the harmonics of a bound orbit, and evolve nothing. */
#ifndef KT_OBSERVABLE_HARMONICS_H
#define KT_OBSERVABLE_HARMONICS_H

#include "radial/orbit_sum.h"
#include "run/observable.h"

/* Two sums in doubles may well agree to all digits, and be wrong by this. */
#define KT_LEAST_SUM_ERROR 1e-13

/* A sum and its job. It is the first member of the job's work, which is the context of `add`. */
typedef struct {
  kt_orbit_sum sum;
  kt_job *job;
} kt_harmonics_work;

/* Refuses the options of an evolution. */
kt_status kt_harmonics_check(const kt_request *request);

/* The digits of a first check, and of the next after an error. That is false if none would help. */
double kt_harmonics_first_digits(const kt_request *request);
bool kt_harmonics_refine(const kt_request *request, double error, double *digits);

/* `more` is the time in seconds that `add` takes for each harmonic. */
kt_status kt_jobs_add_harmonics(kt_jobs *jobs, kt_harmonics_work *work, double more);

/* For `add` to end with. */
kt_status kt_harmonics_pace(kt_harmonics_work *work);

/* Adds the settings, and gives the status of a table with this error. */
kt_status kt_harmonics_finish(const kt_request *request, size_t count, double error,
                              kt_result *table);

#define KT_STEADY_FLUX_FEATURE                                                                     \
  {                                                                                                \
    "a steady flux", "orbit", .needs = {KT_TRAIT_PERIODIC, "an orbit as the source of the run"},   \
                              .excludes = {                                                        \
                                {KT_TRAIT_DATA, "the run must have an orbit, and no data"}         \
                              }                                                                    \
  }

extern const kt_observable kt_orbit_flux_observable, kt_orbit_wave_observable;

#endif
