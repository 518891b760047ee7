#include "evolution/samples.h"

#include "plan/source.h"

#include <math.h>

static double largest_on_slice(const kt_state *state, int mode) {
  double largest = 0;
  for (size_t part = 0; part < (size_t)kt_modes_parts(state->modes); part++) {
    const double *row = kt_state_row(state, kt_state_row_of(state, KT_FIELD_PSI, mode) + part);
    for (size_t i = 0; i < state->grid->points; i++)
      largest = fmax(largest, fabs(kt_load_double(state->precision, row + i, state->plane)));
  }
  return largest;
}

void kt_keep_mode(const kt_state *layout, const kt_scalar *rows, int mode, kt_mode_sample *out) {
  const kt_scalar *psi = rows + kt_state_row_of(layout, KT_FIELD_PSI, mode),
                  *rate = rows + kt_state_row_of(layout, KT_FIELD_PSI_T, mode);
  kt_big_to_limbs(kt_load(layout->precision, psi[0].words, 1), out->re, KT_LIMBS);
  out->rate_re = kt_load_double(layout->precision, rate[0].words, 1);
  if (kt_modes_parts(layout->modes) == 2) {
    kt_big_to_limbs(kt_load(layout->precision, psi[1].words, 1), out->im, KT_LIMBS);
    out->rate_im = kt_load_double(layout->precision, rate[1].words, 1);
  }
}

void kt_keep_burst_sizes(const kt_pass *pass, const kt_state *state, size_t first, size_t end,
                         size_t set) {
  double sizes[KT_MAX_MODES], burst = kt_plan_burst_end(pass->problem, &pass->plan.target) *
                                      pass->problem->equation->background->mass;
  if (!pass->plan.target.waveform || pass->problem->drives->action.moves ||
      pass->times[first] >= burst)
    return;
  for (int k = 0; k < pass->plan.modes.reported; k++)
    sizes[k] = largest_on_slice(state, k);
  for (size_t time = first; time < end && pass->times[time] < burst; time++)
    for (size_t r = 0; r < pass->problem->radius_count; r++)
      for (int k = 0; k < pass->plan.modes.reported; k++)
        kt_pass_mode(pass, time, set, r, k)->slice_size = sizes[k];
}
