#include "evolution/forecast.h"

#include <math.h>
#include <time.h>

/* What refinements and fits add to the first jobs of a typical call. */
static const double FURTHER_WORK = 1.25;

/* The nominal core takes so many seconds for so many products of set-up numbers. */
static const double NOMINAL_SECONDS = 2.2e-4;
enum { PRODUCTS = 2000, TRIALS = 3 };

kt_forecast kt_forecast_of(const kt_jobs *jobs, int threads) {
  kt_forecast sum = {0};
  double costliest = -1, largest = 0;
  for (const kt_job *job = jobs->each; job < jobs->each + jobs->count; job++) {
    double left = job->cost - job->spent;
    sum.seconds += left;
    sum.bytes += job->bytes;
    sum.advice = left > costliest ? job->advice : sum.advice;
    costliest = fmax(costliest, left);
    largest = fmax(largest, job->bytes);
  }
  sum.bytes = fmin(sum.bytes, largest * threads);
  return sum;
}

static double seconds_used(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Over that of the nominal core. A clock too coarse to tell gives 1. */
static double slowness(void) {
  big factor = big_ratio(1, 3), sum = factor;
  double least = INFINITY;
  for (int trial = 0; trial < TRIALS; trial++) {
    double start = seconds_used();
    for (int i = 0; i < PRODUCTS; i++)
      sum = big_mac(factor, sum, factor);
    least = fmin(least, seconds_used() - start);
  }
  return least > 0 ? least / NOMINAL_SECONDS : 1;
}

double kt_forecast_seconds(const kt_forecast *forecast, kt_isa isa) {
  static const double of_kernels[] = {
      [KT_ISA_BASELINE] = 4, [KT_ISA_NEON] = 1.6, [KT_ISA_AVX2] = 1, [KT_ISA_AVX512] = 0.7};
  return FURTHER_WORK * forecast->seconds * of_kernels[kt_isa_best(isa)] * slowness();
}
