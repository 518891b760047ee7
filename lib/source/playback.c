#include "source/playback.h"

#include <math.h>

static void force_point(const kt_playback *self, size_t point, size_t instant, big T,
                        kt_forces *forces) {
  const kt_scalar_kernels *scalar = kt_scalar_kernels_for(forces->precision);
  big steps = big_div(big_sub(self->starts[point - self->first], T), self->step),
      exact[KT_MAX_STAGES + 1];
  if (big_less(steps, BIG_ZERO))
    return;
  double step = fmin(floor(kt_big_double(steps)), (double)self->steps - 1);
  kt_scalar weights[KT_MAX_STAGES + 1];
  kt_lagrange_weights(&self->times, big_plus(-step, steps), exact, NULL);
  for (int i = 0; i < self->times.count; i++)
    weights[i] = kt_scalar_of(forces->precision, exact[i]);
  for (size_t row = 0; row < self->components; row++) {
    kt_scalar force =
        scalar->dot(weights, kt_span_of(kt_playback_samples(self, point, (size_t)step, row), 1),
                    (size_t)self->times.count);
    kt_copy_number(forces->words, force.words, 1, kt_forces_row(forces, instant, row) + point,
                   forces->plane);
  }
  forces->first = self->first;
  forces->end = self->end;
}

static kt_status evaluate(const kt_forcing *forcing, const kt_state *layout, const big *times,
                          size_t count, kt_forces *forces) {
  const kt_playback *self = forcing->user;
  for (size_t point = self->first; point < self->end; point++)
    for (size_t instant = 0; instant < count; instant++)
      force_point(self, point, instant, times[instant], forces);
  forces->modes = forces->end > 0 ? (size_t)layout->modes->count : 0;
  return KT_OK;
}

kt_status kt_playback_create(const kt_state *layout, size_t first, size_t end, size_t steps,
                             int stages, kt_forcing *forcing) {
  size_t points = end - first, samples = steps * points * layout->components * (size_t)(stages + 1);
  kt_playback *self =
      kt_alloc(1, sizeof *self + samples * sizeof(kt_scalar) + points * sizeof(big));
  *forcing = (kt_forcing){.evaluate = evaluate, .user = self};
  if (!self)
    return KT_ERROR_MEMORY;
  self->first = first;
  self->end = end;
  self->components = layout->components;
  self->steps = steps;
  self->times.count = stages + 1;
  self->starts = (big *)(self->samples + samples);
  return KT_OK;
}
