/* A black hole as one fit has found it. */
#ifndef KT_SPECTROSCOPY_HOLE_H
#define KT_SPECTROSCOPY_HOLE_H

#include <math.h>
#include <stdbool.h>

typedef struct {
  double mass, chi; /* chi is a / M. */
  double mass_error, chi_error;
} kt_remnant;

#define KT_NO_REMNANT ((kt_remnant){NAN, NAN, NAN, NAN})

static inline bool kt_remnants_agree(kt_remnant a, kt_remnant b) {
  return fabs(a.mass - b.mass) <= a.mass_error + b.mass_error &&
         fabs(a.chi - b.chi) <= a.chi_error + b.chi_error;
}

/* The first, with errors that hold the second and its errors too. */
static inline kt_remnant kt_remnant_covering(kt_remnant own, kt_remnant other) {
  own.mass_error = fmax(own.mass_error, fabs(own.mass - other.mass) + other.mass_error);
  own.chi_error = fmax(own.chi_error, fabs(own.chi - other.chi) + other.chi_error);
  return own;
}

#endif
