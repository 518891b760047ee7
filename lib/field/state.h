/* States inside the library. Psi_T is the derivative in T/M. */
#ifndef KT_FIELD_STATE_H
#define KT_FIELD_STATE_H

#include "field/grid.h"
#include "number/scalar.h"
#include "spectral/modes.h"

#include <kerrtail/state.h>

enum { KT_FIELDS = 3 };

/* A row is one real part of one mode of one field. It is `words` planes, each a run of doubles
 * along R with KT_MAX_LANES zeros before it and at least as many after, so that stencils read in
 * bounds. */
struct kt_state {
  kt_references references;
  kt_grid *grid;
  kt_modes *modes;
  kt_precision precision;
  size_t words, plane;
  size_t components; /* The rows of one field: modes times real parts. */
  double *values;
  big time;
  unsigned long revision; /* Counts the writes, so that a stepper notices those of others. */
};

static inline size_t kt_state_rows(const kt_state *state) { return KT_FIELDS * state->components; }

/* The first point of a row, counted through all fields. */
static inline double *kt_state_row(const kt_state *state, size_t row) {
  return state->values + row * state->words * state->plane + KT_MAX_LANES;
}

static inline size_t kt_state_row_of(const kt_state *state, kt_field field, int mode) {
  return field * state->components + (size_t)(mode * kt_modes_parts(state->modes));
}

static inline kt_span kt_state_span(const kt_state *state, size_t row, size_t first) {
  return (kt_span){kt_state_row(state, row) + first, 1, state->plane};
}

double kt_state_bytes(size_t points, const kt_modes *modes, kt_precision precision);
/* A copy without the last limbs. Neither precision is binary128. */
kt_status kt_state_create_narrower(const kt_state *source, kt_precision precision,
                                   kt_state **state);
void kt_state_assign(kt_state *state, const kt_state *source);
kt_status kt_check_same_layout(const kt_state *a, const kt_state *b);

/* Checks a field and an l of the caller's, and gives the row of the real part. */
kt_status kt_state_find_row(const kt_state *state, kt_field field, int l, size_t *row);

/* Adds to Psi and Psi_T of one mode at one point. */
void kt_state_add_value(kt_state *state, int mode, size_t point, const cbig value[2]);

/* The sum of the squares of Psi and Psi_T. */
double kt_state_norm(const kt_state *state);

/* Interpolates every row. */
void kt_state_sample(const kt_state *state, const kt_probe *probe, kt_scalar *values);

#endif
