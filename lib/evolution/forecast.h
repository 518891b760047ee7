/* What a batch of jobs will cost, before it runs. */
#ifndef KT_EVOLUTION_FORECAST_H
#define KT_EVOLUTION_FORECAST_H

#include "evolution/job.h"

typedef struct {
  double seconds;   /* Of a nominal core, for what is not yet spent. */
  double bytes;     /* With the largest jobs side by side. */
  kt_advice advice; /* For the costliest job. */
} kt_forecast;

kt_forecast kt_forecast_of(const kt_jobs *jobs, int threads);

/* The same in seconds of this processor with such kernels. It times the processor for a moment. */
double kt_forecast_seconds(const kt_forecast *forecast, kt_isa isa);

#endif
