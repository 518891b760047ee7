/* The interface of the finite-difference kernels. */
#ifndef KT_STEPPER_FINITE_DIFFERENCE_KERNEL_H
#define KT_STEPPER_FINITE_DIFFERENCE_KERNEL_H

#include "field/state.h"
#include "spectral/operator.h"

enum {
  KT_FD_STAGES = 4,
  KT_FD_REACH = 4,                     /* Of the widest stencil. */
  KT_FD_GROUP = KT_MAX_LANES,          /* The points that a stage takes at a time. */
  KT_FD_EDGE_POINTS = 3 * KT_FD_GROUP, /* The first group of points, and the last two. */
  /* A stage keeps only its latest groups, in a ring, with a copy of the two at its ends. */
  KT_FD_RING_SLOTS = 7,
  KT_FD_RING_PLANE = (KT_FD_RING_SLOTS + 2) * KT_FD_GROUP
};

/* Rows of planes, as in a state. */
typedef struct {
  double *values;
  size_t plane;
} kt_fd_view;

/* Groups of KT_MAX_LANES points at the two edges take their stencils from these tables. */
typedef struct {
  double slope[2 * KT_FD_REACH + 1][KT_FD_EDGE_POINTS]; /* Times 12 spacings. */
  double damped[KT_FD_EDGE_POINTS];                     /* 1 or 0. */
} kt_fd_edges;

/* -L between a mode and the one below it in its chain, 1 / D, and for a wide band -L to the next.
 */
typedef enum { KT_FD_NEAR, KT_FD_PIVOT, KT_FD_FAR } kt_fd_factor;

/* The paper inverts A by its series. Taken to the working precision, the series equals the solution
 * by A = L D L^T, which costs three or five operations a mode; only a shorter series is summed. */
typedef struct {
  size_t modes, parts, stride, band;
  ptrdiff_t points;     /* Rounded up to KT_MAX_LANES. */
  ptrdiff_t outer_edge; /* The first point of the groups at scri. */
  int series_terms;     /* 0: solve. */
  /* [vector][terms]: the radial terms up to KT_WEIGHT or KT_ONE_IM, with KT_RR and KT_TR over 12
   * spacings. */
  double *radial;
  size_t terms;
  /* [vector][mode][band + 1], by kt_fd_factor. For the series, the first two are -BETA / ALPHA and
   * 1 / ALPHA. */
  double *inverse;
  double eigenvalue[KT_MAX_MODES]; /* Of the Laplacian on the sphere: -l (l + 1). */
  /* Y and X around the diagonal, which is in the middle. */
  kt_scalar Y[KT_MAX_MODES][2 * KT_MAX_BAND + 1], X[KT_MAX_MODES][3];
  kt_fd_edges edges;
  kt_scalar per_12_spacings;
} kt_fd_scheme;

/* out = u + tau (L v + A^-1 source), where L is the right-hand side with dissipation. */
typedef struct {
  kt_scalar tau, tau_slope, tau_sigma; /* tau, tau / (12 dR) and tau sigma / (64 dR). */
  const double *source;                /* Plain doubles, `source_plane` apart; or NULL. */
  size_t source_plane;
} kt_fd_stage;

/* In doubles: the rings, and two numbers for each component at a vector of points. */
static inline size_t kt_fd_work_size(const kt_state *layout) {
  return (KT_FD_STAGES * KT_FIELDS * KT_FD_RING_PLANE + 2 * KT_MAX_LANES) * layout->components *
         layout->words;
}

/* Both work on the groups of points from `first` to `end`. */
typedef struct {
  int lanes;
  /* One stage, with `out` for u. */
  void (*stage)(const kt_fd_scheme *scheme, const kt_fd_stage *stage, kt_fd_view v, kt_fd_view out,
                ptrdiff_t first, ptrdiff_t end, double *work);
  /* A whole step, after which Psi_R is set from Psi. Returns the points' share of kt_state_norm().
   */
  double (*advance)(const kt_fd_scheme *scheme, const kt_fd_stage stages[KT_FD_STAGES],
                    kt_fd_view u, kt_fd_view out, ptrdiff_t first, ptrdiff_t end, double *work);
} kt_fd_kernels;

#endif
