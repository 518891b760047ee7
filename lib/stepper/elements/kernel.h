/* The interface of the element kernels. */
#ifndef KT_STEPPER_ELEMENTS_KERNEL_H
#define KT_STEPPER_ELEMENTS_KERNEL_H

#include "source/forces.h"
#include "spectral/operator.h"

#include <kerrtail/stepper.h>

/* Each lane of a vector is one element, and a block is one vector of elements. For each pole the
 * modes are turned into spheroidal harmonics, which leaves one radial equation for each.
 *
 * An element is solved for given the value at its inner end and the slope at its outer end. (Two
 * values would not do: near scri the equation is almost of first order, and the integral of the
 * Legendre polynomial whose roots are the nodes then solves it with both values zero.) The
 * boundaries between elements are solved in a sweep, in which each lane is one harmonic. */

typedef struct {
  kt_scalar re, im;
} kt_complex_scalar;

/* The packs of a block that follow the KT_TERMS of each node. */
enum {
  KT_BLOCK_SCALE,      /* 1 / width. */
  KT_BLOCK_INNER_JOIN, /* 1 if there is an element further in, or 0. */
  KT_BLOCK_OUTER_JOIN, /* 1 / width if there is one further out, or 0. */
  KT_BLOCK_EXTRAS
};

/* Complex packs for each element, in the matrix of the boundaries and in their unknowns. */
enum { KT_BOUNDARY_ENTRIES = 6, KT_BOUNDARY_UNKNOWNS = 2 };

typedef struct {
  size_t nodes, elements, blocks, modes, groups, parts, stride, band, poles, stages;
  size_t pack; /* In doubles. */

  /* Set once. Terms are zero at an end node that is a boundary, and scaled to an element of
   * width 1.
   */
  kt_complex_scalar *derivatives; /* [node][node]: the first as re, the second as im. */
  kt_scalar *coupling;            /* [mode][2 band + 1]: Y, around the diagonal. */
  double laplacian[KT_MAX_MODES];
  double *terms; /* [block][node][KT_TERMS], then KT_BLOCK_EXTRAS a block. */

  /* Set for each size of step. */
  kt_complex_scalar *source_weights; /* [pole][stage] */
  kt_complex_scalar shifts[KT_MAX_STAGES];
  kt_complex_scalar *eigenvalues; /* [pole][harmonic] */
  kt_complex_scalar *harmonics;   /* [pole][harmonic][mode] */
  double *factors;                /* [block][pole][harmonic]: LU, and two homogeneous solutions. */
  unsigned char *pivots;          /* [block][pole][harmonic][node][lane] */
  double *boundaries;             /* [pole][group][element][KT_BOUNDARY_ENTRIES] */

  /* Set for each step. */
  kt_forces forces;  /* At the stages; or no values. */
  double *unknowns;  /* [state][pole][group][element][KT_BOUNDARY_UNKNOWNS] */
  double *solutions; /* [state][block][mode][node][pole] */
} kt_element_system;

/* A time within a step, as frame.h gives it. */
typedef struct {
  kt_complex_scalar psi[KT_MAX_STAGES], psi_T[KT_MAX_STAGES];
  kt_complex_scalar start[2]; /* Of Psi and Psi_T. */
  bool turns;                 /* Or else the first is 1, and the second is real. */
  bool keeps_start;           /* At the end of a step the second is zero. */
  bool with_slope;
} kt_element_output;

/* Offsets and sizes are in complex packs, each of 2 * pack doubles. */
static inline size_t kt_element_factor_size(const kt_element_system *system) {
  return system->nodes * (system->nodes + 2);
}

static inline size_t kt_element_boundary_count(const kt_element_system *system, size_t lanes) {
  return system->poles * system->groups * system->blocks * lanes;
}

static inline size_t kt_element_scratch_size(const kt_element_system *system) {
  return ((4 + (system->forces.values ? system->stages : 0)) * system->modes + 2) * system->nodes;
}

static inline double *kt_element_terms(const kt_element_system *system, size_t block) {
  return system->terms + block * (system->nodes * KT_TERMS + KT_BLOCK_EXTRAS) * system->pack;
}

static inline double *kt_element_solution(const kt_element_system *system, size_t state,
                                          size_t block, size_t mode) {
  return system->solutions + ((state * system->blocks + block) * system->modes + mode) *
                                 system->nodes * system->poles * 2 * system->pack;
}

typedef struct {
  int lanes;
  void (*factor_block)(const kt_element_system *system, size_t block, size_t pole, double *scratch);
  void (*factor_boundaries)(const kt_element_system *system, size_t pole);
  /* A step is these three in turn: each element alone, the boundaries, and the boundaries' effect.
   */
  void (*solve_block)(const kt_element_system *system, size_t state, const kt_state *from,
                      size_t block, double *scratch);
  void (*solve_boundaries)(const kt_element_system *system, size_t state, size_t pole);
  void (*complete_block)(const kt_element_system *system, size_t state, size_t block,
                         double *scratch);
  /* Writes the block's points of `to`, and returns their share of kt_state_norm(). */
  double (*emit_block)(const kt_element_system *system, const kt_element_output *output,
                       size_t state, const kt_state *from, kt_state *to, size_t block,
                       double *scratch);
} kt_element_kernels;

#endif
