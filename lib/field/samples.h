/* Tabulated data, and the smooth function that stands for them. */
#ifndef KT_FIELD_SAMPLES_H
#define KT_FIELD_SAMPLES_H

#include "number/spline.h"
#include "support/memory.h"
#include "support/provenance.h"

/* R or r, psi (re, im) and psi_T (re, im). */
enum { KT_SAMPLE_COLUMNS = 1 + KT_SPLINE_COLUMNS };

/* Shared between the copies of a term. */
typedef struct {
  kt_references references;
  size_t count;
  kt_provenance provenance;
  kt_spline spline;
  double uncertainty; /* How far the samples leave the function open, relative to the largest. */
  double values[];    /* Column after column. */
} kt_samples;

/* Copies checked columns, of which all but R may be NULL. */
kt_status kt_samples_create(const double *const columns[KT_SAMPLE_COLUMNS], size_t count,
                            kt_samples **samples);
void kt_samples_free(kt_samples *samples);

/* If there is a sample at exactly R, gives its values and returns true. */
bool kt_samples_find(const kt_samples *samples, double R, double values[KT_SPLINE_COLUMNS]);

/* How many of `count` increasing radii lie below R. */
size_t kt_count_below(const double *radii, size_t count, double R);

/* How many lie between two radii. */
size_t kt_samples_between(const kt_samples *samples, double low, double high);

/* The scatter of `count` values, of sizes up to `largest`, about a smooth function; 0 if none can
 * be told from the function itself. */
double kt_noise_of(const double *x, const double *y, size_t count, double largest);

#endif
