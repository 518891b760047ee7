/* What an engine sees of any source: S of A psi_TT = B psi + C psi_T + S, on its grid. */
#ifndef KT_SOURCE_FORCES_H
#define KT_SOURCE_FORCES_H

#include "field/state.h"

#include <kerrtail/stepper.h>

/* S at a few instants. Only the lowest `modes`, at the points from `first` to `end`, are not zero.
 */
typedef struct {
  kt_precision precision;
  size_t instants, words, plane, components, points;
  double *values; /* [instant][component][word][plane] */
  size_t modes, first, end;
  /* A particle makes Psi_R drop, going outward, at an element boundary. */
  size_t boundary;  /* The point, or 0. */
  kt_scalar *drops; /* [instant][component] */
  double *re, *im;  /* Space for one mode in doubles. */
} kt_forces;

/* The caller frees them, after a failure too. */
kt_status kt_forces_init(kt_forces *forces, const kt_state *layout, kt_precision precision,
                         size_t instants);
void kt_forces_free(kt_forces *forces);

static inline double *kt_forces_row(const kt_forces *forces, size_t instant, size_t component) {
  return forces->values +
         (instant * forces->components + component) * forces->words * forces->plane;
}

/* Gives forces, which start as zero, at `count` times T/M. */
typedef struct kt_forcing {
  kt_status (*evaluate)(const struct kt_forcing *forcing, const kt_state *layout, const big *times,
                        size_t count, kt_forces *forces);
  kt_source_callback callback; /* Of kt_stepper_set_source(). */
  void *user;
  bool spares_scri; /* It must vanish there, where radiation is being measured. */
} kt_forcing;

kt_status kt_forcing_evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                              size_t count, kt_forces *forces);

/* None for a NULL callback. */
kt_forcing kt_forcing_of_callback(kt_source_callback callback, void *user);

/* Asks a callback for one mode at `count` places, into `re` and `im`, and checks what it gives.
 * `name` is that of the places. */
kt_status kt_source_call(kt_source_callback callback, void *user, bool real, double T, int l,
                         const char *name, const double *places, double *re, double *im,
                         size_t count);

/* Moves `re` and `im`, from the first point to the end, into one mode of the forces. */
void kt_forces_keep(kt_forces *forces, const kt_state *layout, size_t instant, int mode);

#endif
