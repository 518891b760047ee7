/* Which wave equation is solved. It never changes once it is made, so all share it by pointer. */
#ifndef KT_SPECTRAL_EQUATION_H
#define KT_SPECTRAL_EQUATION_H

#include "background/background.h"

/* The coordinates that the equation is written in. All zero means the paper's T, R and varphi. A
 * frame enters only through kt_operator_terms(), so its angular velocity belongs here too. */
typedef struct {
  /* Boyer-Lindquist t between walls at these r. In the place of R is a coordinate that runs evenly
   * from 0 to 1 between them. */
  big inner_wall, outer_wall;
} kt_frame;

typedef struct {
  const kt_background *background;
  int s, m;
  kt_frame frame;
} kt_equation;

static inline double kt_equation_damping(const kt_equation *equation) {
  return kt_background_damping(equation->background, equation->s, equation->m);
}

#endif
