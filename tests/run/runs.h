/* Short forms of the one-call layer. Each function frees the handles that it is given. */
#ifndef TESTS_RUN_RUNS_H
#define TESTS_RUN_RUNS_H

#include "harness.h"

/* An array and its length. */
#define LIST(...)                                                                                  \
  (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / sizeof(double)

/* Among radii. */
#define HORIZON 0.0

/* Zero fields are left to the library. The mass is then 1. */
typedef struct {
  double mass, spin;
  int s, m, type, lprime;
  kt_data *data;
  kt_source *source;
  bool on_t_slice;
  double t0, tolerance;
  kt_precision precision;
  int cells, modes, stages, derivative, threads;
} run_recipe;

kt_run *make_run(run_recipe wish);
#define RUN(...) make_run((run_recipe){__VA_ARGS__})

kt_data *gaussian(int l, double r, double width, kt_direction direction, double frequency);

/* A width of 0 leaves the switch to the library. */
kt_source *particle(kt_worldline *line, double t0, double width);

/* R of r/M. */
double compactified(double r);

/* An l of -1 leaves the modes to the library. */
kt_result *evolve(kt_run *run, const double *times, size_t time_count, int l, const double *radii,
                  size_t radius_count);
kt_result *tail(kt_run *run, double until, int l, const double *radii, size_t radius_count);
kt_result *balance(kt_run *run, const double *times, size_t time_count);

double complex psi_in(const kt_result *result, size_t row);

/* How far the nearest term of a ringdown is from each frequency, at the worse of horizon and scri.
 */
void miss_frequencies(kt_run *run, const double complex *omega, int count, double *misses);

/* Every row is settled on its exponent. */
void expect_exponents(kt_result *result, const double *exponents, size_t count, double tolerance);

/* Row by row, relative to the second. */
void expect_same_modes(kt_result *a, kt_result *b, double tolerance);

/* A short, coarse measurement of each kind with a point. It only returns its failures, and a missed
 * tolerance is none. */
enum { ORBIT_WAVE, ORBIT_FLUX, SCATTERED, SAMPLED, SEVERAL_M, POINT_CALLS };
kt_status call_with_point(int which);

/* The same for each use of quasinormal modes. */
enum { MODE_TABLE, NAMES_OF_TERMS, AMPLITUDES_OF_MODES, REMNANT_OF_SIGNAL, MODE_CALLS };
kt_status call_with_modes(int which);

/* A progress callback that stops past the fraction at `user`. */
int stop_past(int pass, double fraction, void *user);

#endif
