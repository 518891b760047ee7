/* One term of initial data, in one mode, and its values. */
#ifndef KT_FIELD_TERM_H
#define KT_FIELD_TERM_H

#include "background/background.h"
#include "field/samples.h"

#include <kerrtail/data.h>

/* Beside the paper's types, 1 to 8. */
enum { KT_TYPE_OWN = 0, KT_TYPE_GAUSSIAN = 9 };

/* Where data are put. Terms that are given in r have no values without it. */
typedef struct {
  const kt_background *background; /* NULL until then. It outlives the term. */
  bool real;                       /* The field is, so a packet takes its real part. */
  bool boyer_lindquist;            /* The slice has constant t, and the rate is in t/M. */
  bool fades; /* There, toward the horizon, the data take the factor erfc(fade - r*) / 2. */
  double fade;
  big centre; /* r/M of the centre of a Gaussian in r*. */
} kt_placement;

/* A source is shown to the planner as terms too. No state takes those. */
typedef enum {
  KT_ROLE_DATA,
  KT_ROLE_SHAPE, /* The shape of a source, at the size of the field that it makes. */
  KT_ROLE_SWITCH /* What is left of that where it starts and ends, which acts as data do. */
} kt_role;

typedef struct {
  int type, l;
  kt_role role;
  double least_peak; /* Its errors are compared with no less. A term of no width is this large. */
  double centre, width; /* Of a bump in R, or of a Gaussian in r. */
  bool in_tortoise;     /* That Gaussian is in r* instead. */
  double amplitude[2];
  kt_direction direction;
  double frequency;
  double r_min, r_max; /* The support of a term that is given in r, in the caller's units; or 0. */
  double R_min, R_max; /* The support. */
  kt_placement place;
  kt_data_callback callback;
  void *user;
  kt_samples *samples;
} kt_term;

bool kt_term_has_bump(const kt_term *term);

static inline bool kt_term_is_in_r(const kt_term *term) {
  return term->r_max > 0 || term->in_tortoise;
}

/* Where R lies among the samples of a term. */
double kt_term_abscissa(const kt_term *term, big R);

/* Where a grid could miss a bump or a Gaussian altogether, and the widest spacing of points that
 * holds it. The spacing is infinite for other terms. */
typedef struct {
  double R, spacing;
} kt_hump;

kt_hump kt_term_hump(const kt_term *term);

/* The digits by which the phases of a packet cancel in its slow waves; 0 for other terms. */
double kt_term_cancellation(const kt_term *term);

typedef enum {
  KT_VALUE_FULL,
  KT_VALUE_ROUGH,   /* Good to a double only, and far cheaper. */
  KT_VALUE_AS_GIVEN /* Full, but at the radius of a sample that sample, scatter and all. */
} kt_value_kind;

/* Refuses an imaginary part for a field that is real. */
kt_status kt_check_data_value(bool real, big R, const cbig value[2]);

/* psi and its derivative in T/M. */
kt_status kt_term_value(const kt_term *term, big R, kt_value_kind kind, cbig value[2]);

#endif
