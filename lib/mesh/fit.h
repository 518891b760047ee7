/* How well a polynomial follows the data on one element. */
#ifndef KT_MESH_FIT_H
#define KT_MESH_FIT_H

#include "background/background.h"
#include "mesh/accuracy.h"
#include "mesh/profile.h"

typedef struct {
  double widening;   /* By this factor the element could be wider; below 1 it is too wide. */
  double wavenumber; /* In R, of the wave that would need the same width; 0 if there is none. */
  bool kinked;       /* The coefficients fall as those of a kink or a jump do. */
} kt_fit;

/* Tests a term from `low` to `high` against a polynomial of this degree. */
kt_status kt_fit_term(const kt_term_profile *profile, int degree, double digits, double low,
                      double high, kt_fit *fit);

/* Whether the term there sends out a wave that matters at these digits. With `scattered`, that
 * includes what the potential makes of an ingoing wave at once. */
kt_status kt_fit_sends_out(const kt_background *background, const kt_term_profile *profile,
                           double digits, bool scattered, double low, double high, bool *sends);

#endif
