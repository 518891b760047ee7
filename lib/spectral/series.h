/* The series for 1/(1+x) inside the library. */
#ifndef KT_SPECTRAL_SERIES_H
#define KT_SPECTRAL_SERIES_H

#include "support/memory.h"

#include <kerrtail/series.h>

struct kt_series {
  kt_references references;
  double bound, tolerance, error;
  int terms;
};

kt_status kt_series_length(double bound, double tolerance, int *terms, double *error);

#endif
