/* What a method of time stepping provides. An engine keeps no state of the field, only caches. */
#ifndef KT_STEPPER_ENGINE_H
#define KT_STEPPER_ENGINE_H

#include "source/forces.h"
#include "spectral/operator.h"
#include "support/pool.h"

#include <kerrtail/stepper.h>

/* In doubles, between the work spaces of two threads. A core that sweeps its own prefetches beyond
 * the end, and would keep taking the other's lines away. */
enum { KT_SCRATCH_GAP = 8192 };

/* Everything that an engine's memory and kernels depend on. */
typedef struct {
  int states, threads, stages;
  kt_isa isa;
  double rotation; /* Elements, with a complex field: the omega of elements/frame.h. */
  bool sourced;
  bool may_have_fewer; /* Threads. */
} kt_engine_options;

/* One step, in units of M. */
typedef struct {
  kt_state **from, **to;
  big size, part;       /* The full step, and how much of it `to` is to show. */
  unsigned long serial; /* Changes whenever `from` or `size` does. */
  double sigma;
  bool without_slope; /* Elements: nobody will read Psi_R of `to`. */
  kt_forcing forcing;
  kt_pool *pool;
  double *norms; /* Out: kt_state_norm() of each of `to`. */
} kt_step;

/* A quadrature in time over the latest step, of the field at one radius. With a rotation, the
 * samples are in the frame that has turned since the step began. */
typedef struct {
  size_t modes, fields; /* In: the lowest so many are wanted. An engine may give more. */
  int nodes;
  const kt_scalar *weights;
  const big *fractions;     /* Of the part of the step that was taken: where the nodes are. */
  const kt_lagrange *times; /* Elements: 0 and then the nodes, as fractions of the step. */
  kt_scalar *samples; /* For each node, one for each row of a state. Space for KT_MAX_STAGES. */
} kt_trace;

typedef struct {
  /* `layout` has the grid, modes and precision of the states, and outlives the engine. After a
   * failure the caller still destroys *engine. */
  kt_status (*create)(const kt_operator *op, const kt_state *layout,
                      const kt_engine_options *options, void **engine);
  void (*destroy)(void *engine);
  kt_status (*step)(void *engine, const kt_step *step);
  void (*trace)(void *engine, const kt_step *step, int state, const kt_probe *probe,
                kt_trace *trace);
} kt_engine;

extern const kt_engine kt_finite_difference_engine, kt_element_engine;

/* Adds up the norms that `pieces` tasks for each state have left, the states running fastest. */
static inline void kt_sum_norms(const kt_step *step, int states, const double *norms, int pieces) {
  for (int state = 0; state < states; state++) {
    step->norms[state] = 0;
    for (int piece = 0; piece < pieces; piece++)
      step->norms[state] += norms[piece * states + state];
  }
}

#endif
