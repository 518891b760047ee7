/* One term of initial data, in one mode, and its values. */
#ifndef KT_FIELD_TERM_H
#define KT_FIELD_TERM_H

#include "field/samples.h"
#include "number/big.h"

#include <kerrtail/data.h>

typedef struct {
  int type; /* The paper's 1 to 8, or 0 for the caller's own. */
  int l;
  double centre, width, amplitude[2];
  double R_min, R_max; /* The support. */
  kt_data_callback callback;
  void *user;
  kt_samples *samples;
} kt_term;

bool kt_term_has_bump(const kt_term *term);

/* The widest spacing of points that holds a bump. */
double kt_term_bump_spacing(const kt_term *term);

typedef enum {
  KT_VALUE_FULL,
  KT_VALUE_ROUGH,   /* Good to a double only, and far cheaper. */
  KT_VALUE_AS_GIVEN /* Full, but at the radius of a sample that sample, scatter and all. */
} kt_value_kind;

/* psi and its derivative in T/M. */
kt_status kt_term_value(const kt_term *term, big R, kt_value_kind kind, cbig value[2]);

#endif
