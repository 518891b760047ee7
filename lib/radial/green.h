/* The Green function of one spheroidal harmonic at one frequency, by the element engine's solves.
 */
#ifndef KT_RADIAL_GREEN_H
#define KT_RADIAL_GREEN_H

#include "background/scattering.h"
#include "field/grid.h"
#include "spectral/operator.h"

typedef struct kt_green kt_green;

/* On a grid of elements from the horizon on. The caller frees it, after a failure too. */
kt_status kt_green_create(const kt_operator *op, const kt_grid *grid, kt_precision precision,
                          kt_isa isa, kt_green **green);
void kt_green_free(kt_green *green);

/* For exp(-i omega T) and that `eigenvalue` of the operator, with a `drop` of the slope at the
 * inner end of an `element` after the first. A value that is too small for the working numbers is
 * NaN. */
void kt_green_solve(kt_green *green, cbig omega, cbig eigenvalue, int element, cbig drop,
                    kt_green_values *values);

#endif
