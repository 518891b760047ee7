/* Which wave equation is solved. It never changes once it is made, so all share it by pointer. */
#ifndef KT_SPECTRAL_EQUATION_H
#define KT_SPECTRAL_EQUATION_H

#include "background/background.h"

/* The coordinates that the equation is written in. All zero means the paper's T, R and varphi. A
 * frame that rotates changes only the steps: see stepper/elements/frame.h. */
typedef struct {
  /* Between the middle two of these R the slices are those of constant Boyer-Lindquist t. Toward
   * the outer two they bend back to those of T. All four must be edges of elements. */
  big bends[4];
} kt_frame;

typedef struct {
  const kt_background *background;
  int s, m;
  kt_frame frame;
} kt_equation;

/* m times the angular velocity of the horizon, for M = 1. */
static inline double kt_horizon_frequency(const kt_equation *equation) {
  return equation->m *
         kt_big_double(big_div(equation->background->a, equation->background->r_plus)) / 2;
}

static inline double kt_equation_damping(const kt_equation *equation) {
  return kt_background_damping(equation->background, equation->s, equation->m);
}

#endif
