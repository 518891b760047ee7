/* Forces on a few points that another evolution has recorded, with its time running backward. */
#ifndef KT_SOURCE_PLAYBACK_H
#define KT_SOURCE_PLAYBACK_H

#include "source/forces.h"

typedef struct {
  size_t first, end; /* The points. */
  size_t components, steps;
  big step;
  kt_lagrange times; /* Of the samples in a step, as parts of it. */
  big *starts;       /* For each point, the T at which its record starts. Later it has no force. */
  kt_scalar samples[];
} kt_playback;

/* With zero samples, and no times yet. The caller gives `forcing->user`, which is the playback, to
 * kt_dealloc(). */
kt_status kt_playback_create(const kt_state *layout, size_t first, size_t end, size_t steps,
                             int stages, kt_forcing *forcing);

/* One component's samples in one step. */
static inline kt_scalar *kt_playback_samples(const kt_playback *self, size_t point, size_t step,
                                             size_t component) {
  size_t series = (step * (self->end - self->first) + point - self->first) * self->components;
  return (kt_scalar *)self->samples + (series + component) * (size_t)self->times.count;
}

#endif
